find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Re2 REQUIRED IMPORTED_TARGET re2)
find_package(spdlog REQUIRED)

# Most of the time goes to headers.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 20)

set(build_name ${CMAKE_CURRENT_BINARY_DIR}/build_name.cc)
add_custom_target(nqueens_build_name BYPRODUCTS ${build_name}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${build_name} -P ${PROJECT_SOURCE_DIR}/cmake/build_name.cmake)

# What the status page shares with the commands: reaching a coordinator, and showing what it says.
file(GLOB shared CONFIGURE_DEPENDS machine.cc shortages.cc options/numbers.cc output/*.cc remote/*.cc)
nqueens_room(nqueens_remote ${shared} ${build_name})
target_link_libraries(nqueens_remote PUBLIC nqueens_server nqueens_kernels spdlog::spdlog OpenSSL::SSL)

file(GLOB boards CONFIGURE_DEPENDS boards/*.cc)
nqueens_room(nqueens_boards ${boards})
target_link_libraries(nqueens_boards PUBLIC nqueens_kernels PRIVATE absl::hash nlohmann_json::nlohmann_json PkgConfig::Re2)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM sources ${shared} ${boards} ${CMAKE_CURRENT_SOURCE_DIR}/main.cc)
nqueens_room(nqueens_client ${sources})
target_link_libraries(nqueens_client PUBLIC nqueens_boards nqueens_web nqueens_worker PRIVATE CLI11::CLI11)
set_source_files_properties(options/command_line.cc ${build_name} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(nqueens_main OBJECT main.cc)
target_link_libraries(nqueens_main PUBLIC nqueens_client)
nqueens_warnings(nqueens_main)
add_executable(nqueens)
target_link_libraries(nqueens PRIVATE nqueens_main)
set_target_properties(nqueens PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
