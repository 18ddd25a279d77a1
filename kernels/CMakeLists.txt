find_package(hwy REQUIRED)

# All that the coordinator needs to know of queens.
nqueens_room(nqueens_planners
  count.cc methods.cc planner.cc problem.cc span.cc
  color/color_planner.cc color/line_sets.cc color/term.cc color/term_cost.cc)
target_link_libraries(nqueens_planners PUBLIC absl::int128 absl::statusor absl::str_format)

nqueens_room(nqueens_kernels
  device.cc
  color/tally.cc color/term_kernel.cc
  color/join/class_pair.cc color/join/dense_block.cc color/join/dense_join.cc color/join/join.cc
  color/join/placement.cc color/join/placement_cache.cc color/join/run_order.cc
  color/join/sparse_block.cc color/join/sparse_join.cc color/join/table.cc)
target_link_libraries(nqueens_kernels PUBLIC nqueens_planners hwy::hwy absl::flat_hash_map Threads::Threads)

# The kernels need vectors of 16 bytes or more, whose size is known when compiling. So the fallback
# is Highway's emulated vector, not its scalar, and SVE is left to NEON.
target_compile_definitions(nqueens_kernels PUBLIC
  HWY_WANT_AVX3_DL HWY_BROKEN_EMU128=0
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

# Highway compiles these once for each target, by including them again.
set_source_files_properties(
  color/join/dense_block.cc color/join/placement.cc color/join/sparse_block.cc color/join/table.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

foreach(room nqueens_planners nqueens_kernels)
  target_compile_options(${room} PRIVATE $<$<AND:$<CONFIG:Release>,$<COMPILE_LANGUAGE:CXX>>:-O3>)
  # Every x86-64 processor since 2008 has it; vector instructions are chosen at run time.
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_options(${room} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-mpopcnt>)
  endif()
endforeach()
