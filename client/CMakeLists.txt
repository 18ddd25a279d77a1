find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Libraries REQUIRED IMPORTED_TARGET prometheus-cpp-core re2)
find_package(spdlog REQUIRED)

set(build_name ${CMAKE_CURRENT_BINARY_DIR}/build_name.cc)
add_custom_target(nqueens_build_name BYPRODUCTS ${build_name}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${build_name} -P ${PROJECT_SOURCE_DIR}/cmake/build_name.cmake)

file(GLOB boards CONFIGURE_DEPENDS boards/*.cc)
nqueens_room(nqueens_boards ${boards})
target_link_libraries(nqueens_boards
  PUBLIC nqueens_kernels nlohmann_json::nlohmann_json PkgConfig::Libraries PRIVATE absl::hash)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM sources ${boards} ${CMAKE_CURRENT_SOURCE_DIR}/main.cc)
nqueens_room(nqueens_client ${sources} ${build_name})
target_link_libraries(nqueens_client
  PUBLIC nqueens_boards nqueens_ledger nqueens_server nqueens_worker spdlog::spdlog
  PRIVATE CLI11::CLI11 OpenSSL::SSL)
nqueens_share_headers(nqueens_client)
set_source_files_properties(${build_name} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Debian compiles cpp-httplib into a library; others have only its header.
pkg_check_modules(Http QUIET IMPORTED_TARGET cpp-httplib)
if(Http_FOUND)
  target_link_libraries(nqueens_client PRIVATE PkgConfig::Http)
else()
  find_path(HTTPLIB_FOLDER httplib.h REQUIRED)
  target_include_directories(nqueens_client SYSTEM PRIVATE ${HTTPLIB_FOLDER})
  target_compile_definitions(nqueens_client PRIVATE CPPHTTPLIB_OPENSSL_SUPPORT)
endif()

add_library(nqueens_main OBJECT main.cc)
target_link_libraries(nqueens_main PUBLIC nqueens_client)
nqueens_warnings(nqueens_main)
nqueens_share_headers(nqueens_main)
add_executable(nqueens)
target_link_libraries(nqueens PRIVATE nqueens_main)
set_target_properties(nqueens PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
