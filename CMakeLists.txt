cmake_minimum_required(VERSION 3.24)
project(nqueens VERSION 0.3.0 DESCRIPTION "Exact N-Queens counter for one machine or a fleet"
  LANGUAGES C CXX)

# Another project that fetches this one gets the CPU kernels alone.
option(NQUEENS_PROGRAM "Build the program, not only kernels/" ${PROJECT_IS_TOP_LEVEL})
option(NQUEENS_CUDA "Build for GPUs if nvcc is found" ${PROJECT_IS_TOP_LEVEL})
option(NQUEENS_TESTS "Build the tests and benchmarks" OFF)
option(NQUEENS_WERROR "Treat warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/cuda.cmake)

add_subdirectory(kernels)
if(NQUEENS_PROGRAM)
  add_subdirectory(disk)
  add_subdirectory(proto)
  add_subdirectory(server)
  add_subdirectory(worker)
  add_subdirectory(ledger)
  add_subdirectory(client)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()

if(NQUEENS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
