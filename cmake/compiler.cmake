if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Only the kernels are hot, and they ask for more; the rest builds far sooner at this level.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")

# gRPC's and GoogleTest's headers take longer to compile than our code, so files share them.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 30)
# Rooms can share a precompiled header only where their flags differ in nothing that matters to it.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU OR CMAKE_CXX_FLAGS MATCHES sanitize)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

find_package(Threads REQUIRED)
find_package(absl REQUIRED)

# Each room is a library, so that including a room that it may not use fails to link.
function(nqueens_room name)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${name} INTERFACE cxx_std_20)
  nqueens_warnings(${name})
endfunction()

function(nqueens_warnings target)
  set(flags -Wall -Wextra -Wno-missing-field-initializers -Wno-psabi
      $<$<CXX_COMPILER_ID:Clang>:-Wthread-safety> $<$<BOOL:${NQUEENS_WERROR}>:-Werror>)
  # Current Abseil deprecates the only spelling of its locks that Debian's has.
  if(absl_VERSION GREATER_EQUAL 20250800)
    list(APPEND flags -Wno-deprecated-declarations)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()
