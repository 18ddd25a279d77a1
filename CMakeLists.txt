cmake_minimum_required(VERSION 3.24)
project(nqueens VERSION 0.1.0 LANGUAGES C CXX)

option(NQUEENS_TESTS "Build the tests and benchmarks" OFF)
option(NQUEENS_KERNELS_ONLY "Build only kernels/, which needs no gRPC or SQLite" OFF)
option(NQUEENS_CUDA "Build for GPUs if nvcc is found" ON)
option(NQUEENS_WERROR "Treat warnings as errors" OFF)

include(cmake/compiler.cmake)
include(cmake/cuda.cmake)

add_subdirectory(kernels)
if(NOT NQUEENS_KERNELS_ONLY)
  add_subdirectory(proto)
  add_subdirectory(server)
  add_subdirectory(worker)
  add_subdirectory(client)
endif()

if(NQUEENS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
