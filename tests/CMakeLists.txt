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
    PROPERTIES TIMEOUT 300 PROCESSORS 2 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

nqueens_tests(kernels nqueens_checked)
nqueens_tests(shipped nqueens_kernels)

# Only `ninja benchmarks` builds these. Clang-tidy reads them all the same.
add_custom_target(benchmarks)
function(nqueens_benchmark name)
  add_executable(${name} EXCLUDE_FROM_ALL bench/${name}.cc)
  target_link_libraries(${name} PRIVATE ${ARGN})
  add_dependencies(benchmarks ${name})
endfunction()
foreach(program bare_kernel bit_flips card_pace shared_blocks stem_cost time_tables)
  nqueens_benchmark(${program} nqueens_kernels)
endforeach()
target_sources(bare_kernel PRIVATE ../kernels/color/reference.cc)
target_compile_options(bare_kernel PRIVATE -O3)
nqueens_benchmark(plain_counter)
target_compile_options(plain_counter PRIVATE -O3 -march=native)
if(NOT NQUEENS_PROGRAM)
  return()
endif()
nqueens_benchmark(load nqueens_proto nqueens_kernels GTest::gtest)
nqueens_tests(server nqueens_server nqueens_kernels)
nqueens_tests(client nqueens_client)
nqueens_share_headers(server_test)
nqueens_share_headers(client_test)

# These need Clang; tests/extra/sanitize builds them.
foreach(fuzzer board_file ledger report)
  add_executable(fuzz_${fuzzer} EXCLUDE_FROM_ALL fuzz/${fuzzer}.cc)
  target_link_libraries(fuzz_${fuzzer} PRIVATE nqueens_client GTest::gtest -fsanitize=fuzzer)
endforeach()

# Debian's own Python is the one that sees python3-grpcio. The private toolchain's comes before it.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
execute_process(COMMAND ${SYSTEM_PYTHON} -c "import grpc, google.protobuf, unittest; unittest.enterModuleContext"
  COMMAND_ERROR_IS_FATAL ANY)
file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
foreach(test IN LISTS system_tests)
  cmake_path(GET test STEM name)
  add_test(NAME system.${name} COMMAND ${SYSTEM_PYTHON} -B -m unittest -v ${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/system)
  # The longer a file, the sooner it starts.
  file(SIZE ${test} cost)
  set_tests_properties(system.${name} PROPERTIES TIMEOUT 600 COST ${cost} ENVIRONMENT NQUEENS=$<TARGET_FILE:nqueens>)
endforeach()

foreach(preloaded clock_step faulty_calls)
  add_library(${preloaded} MODULE support/${preloaded}.cc)
  target_compile_options(${preloaded} PRIVATE -fno-sanitize=all)
endforeach()

# The program once more, with a stand-in in place of the CUDA runtime.
if(CMAKE_CUDA_COMPILER)
  # What nvcc makes of the kernels for the oldest and the newest cards, and an interpreter for it.
  list(GET NQUEENS_PTX_GENERATIONS 0 oldest)
  list(GET NQUEENS_PTX_GENERATIONS -1 newest)
  separate_arguments(cuda_flags UNIX_COMMAND "${CMAKE_CUDA_FLAGS}")
  if(CMAKE_CUDA_HOST_COMPILER)
    list(APPEND cuda_flags -ccbin ${CMAKE_CUDA_HOST_COMPILER})
  endif()
  foreach(name oldest newest)
    add_custom_command(OUTPUT ${name}.ptx DEPFILE ${name}.d
      COMMAND ${CMAKE_CUDA_COMPILER} ${cuda_flags} -std=c++17 -O3 -DNDEBUG -ptx -arch=compute_${${name}} -MD -MF ${name}.d
              -I ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/kernels/runtime/gpu_programs.cu -o ${name}.ptx)
  endforeach()
  file(GLOB sources CONFIGURE_DEPENDS support/ptx/*.cc)
  nqueens_fast_room(ptx ${sources} oldest.ptx newest.ptx)
  target_link_libraries(ptx PUBLIC nqueens_kernels)
  target_compile_definitions(ptx PRIVATE NQUEENS_PTX_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")

  file(STRINGS support/cuda_stand_in/runtime.cc calls REGEX "^cudaError_t STAND_IN")
  list(TRANSFORM calls REPLACE ".*STAND_IN\\(([A-Za-z]+)\\).*" "\\1")
  list(APPEND calls cudaGetDeviceProperties_v2)
  list(TRANSFORM calls PREPEND "LINKER:--wrap=")
  add_library(cuda_stand_in OBJECT support/cuda_stand_in/card.cc support/cuda_stand_in/runtime.cc)
  target_link_libraries(cuda_stand_in PUBLIC ptx CUDA::toolkit)
  target_link_options(cuda_stand_in INTERFACE ${calls})
  nqueens_warnings(cuda_stand_in)
  add_executable(nqueens_on_stand_in)
  target_link_libraries(nqueens_on_stand_in PRIVATE cuda_stand_in nqueens_main)
  set_property(TEST system.test_cuda APPEND PROPERTY
    ENVIRONMENT NQUEENS_ON_STAND_IN=$<TARGET_FILE:nqueens_on_stand_in>)
  nqueens_tests(cuda cuda_stand_in)
endif()

add_library(tsan_abseil OBJECT EXCLUDE_FROM_ALL extra/tsan_abseil.cc)
if(CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  foreach(program nqueens client_test kernels_test server_test)
    target_link_libraries(${program} PRIVATE tsan_abseil)
  endforeach()
  # A kernel has one thread, and would run twenty times slower.
  target_compile_options(nqueens_kernels PRIVATE -fno-sanitize=thread)
  target_compile_options(nqueens_checked PRIVATE -fno-sanitize=thread)
  set_source_files_properties(../kernels/runtime/executor.cc TARGET_DIRECTORY nqueens_kernels
    PROPERTIES COMPILE_OPTIONS -fsanitize=thread)
endif()
if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  foreach(room nqueens_planners nqueens_proto nqueens_server nqueens_ledger nqueens_client)
    target_compile_options(${room} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  # Unrolled and checked, they would compile for ten minutes.
  set_source_files_properties(../kernels/color/families/join/dense_block.cc
    ../kernels/color/stems/color_counter.cc TARGET_DIRECTORY nqueens_kernels
    PROPERTIES COMPILE_OPTIONS -fno-sanitize=alignment,null,object-size,pointer-overflow,vptr)
endif()
