find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Web REQUIRED IMPORTED_TARGET cpp-httplib prometheus-cpp-core)

set(build_name ${CMAKE_CURRENT_BINARY_DIR}/build_name.cc)
add_custom_target(nqueens_build_name BYPRODUCTS ${build_name}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${build_name} -P ${PROJECT_SOURCE_DIR}/cmake/build_name.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
nqueens_room(nqueens_client ${sources} ${build_name})
target_link_libraries(nqueens_client
  PUBLIC nqueens_server nqueens_worker spdlog::spdlog
  PRIVATE CLI11::CLI11 OpenSSL::SSL PkgConfig::Web)
set_source_files_properties(command_line.cc ${build_name} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(nqueens main.cc)
target_link_libraries(nqueens PRIVATE nqueens_client)
set_target_properties(nqueens PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
nqueens_warnings(nqueens)
