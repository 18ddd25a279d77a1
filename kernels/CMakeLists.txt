find_package(hwy REQUIRED)
find_package(Boost REQUIRED COMPONENTS context)

# All that the coordinator needs to know of queens.
nqueens_room(nqueens_planners
  answer.cc board.cc count.cc methods.cc planner.cc problem.cc published.cc span.cc
  color/color_planner.cc color/family.cc color/line_sets.cc color/obstacles.cc
  color/term.cc color/term_cost.cc
  color/clusters/cluster_planner.cc color/clusters/clustering.cc color/clusters/unit_cost.cc
  color/clusters/unit_walk.cc
  completion/completion_tree.cc completion/residue.cc
  search/propagation.cc search/search_tree.cc stack/layers.cc stack/stack_tree.cc
  tree/ladder.cc tree/tree.cc tree/tree_planner.cc turn/turn_tree.cc)
target_link_libraries(nqueens_planners
  PUBLIC absl::int128 absl::statusor absl::str_format Threads::Threads)

# Highway compiles these once for each target, by including them again.
set(vector_sources color/tally.cc search/bitmask.cc stack/cover.cc completion/tightest_line.cc
  color/join/dense_block.cc color/join/placement.cc color/join/sparse_block.cc color/table.cc
  color/stems/color_counter.cc)
set_source_files_properties(${vector_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

nqueens_room(nqueens_kernels ${vector_sources}
  color/spot_check.cc color/term_kernel.cc color/join/class_pair.cc color/join/class_join.cc color/join/join.cc
  color/join/fresh_lister.cc color/join/placement_cache.cc color/join/slot_plan.cc
  color/clusters/excerpt_walk.cc color/clusters/pairing.cc color/clusters/tile_kernel.cc color/clusters/unit_tally.cc
  color/stems/cover.cc color/stems/plan.cc color/stems/stems.cc color/stems/tile_sum.cc
  color/stems/trie.cc
  completion/completion_kernels.cc completion/line_layout.cc completion/solutions.cc
  search/cpu_kernels.cc search/doublesweep.cc search/oracles.cc
  executor.cc local_run.cc solutions.cc solve.cc stack/stack_kernels.cc tree/tree_kernel.cc turn/turn_kernels.cc
  color/gpu/gpu_color.cc color/gpu/step_plan.cc search/gpu/gpu_search.cc
  color/stems/gpu/filler.cc color/stems/gpu/gpu_stems.cc color/stems/gpu/layout.cc
  color/stems/gpu/wave.cc
  simt/emulator.cc simt/gpu.cc simt/grid.cc simt/traffic.cc emulated_programs.cc device.cc)
target_link_libraries(nqueens_kernels
  PUBLIC nqueens_planners hwy::hwy absl::flat_hash_map absl::synchronization
  PRIVATE Boost::context)
add_library(nqueens::kernels ALIAS nqueens_kernels)

# The kernels need vectors of 16 bytes or more, whose size is known when compiling. So the fallback
# is Highway's emulated vector, not its scalar, and SVE is left to NEON.
target_compile_definitions(nqueens_kernels PUBLIC
  HWY_WANT_AVX3_DL HWY_BROKEN_EMU128=0
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

if(CMAKE_CUDA_COMPILER)
  target_sources(nqueens_kernels PRIVATE programs.cu simt/cuda_gpu.cc)
  set_source_files_properties(programs.cu PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_definitions(nqueens_kernels PRIVATE NQUEENS_HAS_CUDA)
  target_link_libraries(nqueens_kernels PRIVATE CUDA::cudart_static)
else()
  target_sources(nqueens_kernels PRIVATE simt/no_cuda.cc)
endif()

foreach(room nqueens_planners nqueens_kernels)
  target_compile_options(${room} PRIVATE $<$<AND:$<NOT:$<CONFIG:Debug>>,$<COMPILE_LANGUAGE:CXX>>:-O3>)
  # Every x86-64 processor since 2008 has it; vector instructions are chosen at run time.
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_options(${room} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-mpopcnt>)
  endif()
endforeach()
