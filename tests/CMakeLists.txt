find_package(GTest REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)
include(GoogleTest)

# One program for each folder. RapidCheck's seed is fixed, so that every run tries the same cases.
function(nqueens_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_test ${sources})
  target_link_libraries(${folder}_test PRIVATE ${ARGN} GTest::gmock_main ${RAPIDCHECK})
  nqueens_warnings(${folder}_test)
  gtest_discover_tests(${folder}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES TIMEOUT 300 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

nqueens_tests(kernels nqueens_kernels)
add_executable(bare_kernel bench/bare_kernel.cc)
target_link_libraries(bare_kernel PRIVATE nqueens_kernels)
if(NQUEENS_KERNELS_ONLY)
  return()
endif()
nqueens_tests(server nqueens_server nqueens_kernels)
nqueens_tests(worker nqueens_worker)
nqueens_tests(client nqueens_client)

# Debian's own Python is the one that sees python3-grpcio.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
foreach(test IN LISTS system_tests)
  cmake_path(GET test STEM name)
  add_test(NAME system.${name} COMMAND ${SYSTEM_PYTHON} -B -m unittest -v ${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/system)
  set_tests_properties(system.${name} PROPERTIES TIMEOUT 300 ENVIRONMENT NQUEENS=$<TARGET_FILE:nqueens>)
endforeach()
