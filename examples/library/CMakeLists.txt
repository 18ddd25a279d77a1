# Uses an installed nqueens; or, with -DNQUEENS_GIT_URL=..., fetches it.
cmake_minimum_required(VERSION 3.24)
project(count_board LANGUAGES CXX)

if(NQUEENS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(nqueens GIT_REPOSITORY ${NQUEENS_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(nqueens)
else()
  find_package(nqueens REQUIRED)
endif()

add_executable(count_board count_board.cc)
target_link_libraries(count_board PRIVATE nqueens::kernels)
