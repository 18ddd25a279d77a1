find_package(hwy REQUIRED)
find_package(Boost CONFIG REQUIRED COMPONENTS context)

# Adds the files of one folder to a list.
function(list_sources list folder)
  list(TRANSFORM ARGN PREPEND ${folder}/)
  list(TRANSFORM ARGN APPEND .cc)
  set(${list} ${${list}} ${ARGN} PARENT_SCOPE)
endfunction()

# All that the coordinator needs to know of queens.
list_sources(planners . answer count device planner problem span)
list_sources(planners board board published)
list_sources(planners color line_sets obstacles term)
list_sources(planners color/clusters cluster_planner cluster_unit clustering twins)
list_sources(planners color/frames frame frame_planner frame_unit ranking)
list_sources(planners color/tiles tile unit)
list_sources(planners color/families family family_planner term_cost)
list_sources(planners completion completion_tree)
list_sources(planners runtime choice methods sections)
list_sources(planners search propagation search_tree)
list_sources(planners stack layers stack_tree)
list_sources(planners tree ladder tree tree_planner lines/residue)
list_sources(planners turn turn_tree)

# Highway compiles these once for each target, by including them again.
list_sources(vectors color/stems color_counter line_sums tally/unit_tally)
list_sources(vectors color/families join/dense_block join/placement join/sparse_block table tally/tally)
list_sources(vectors . search/bitmask stack/cover tree/lines/tightest_line)
set_source_files_properties(${vectors} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
  # It warns of its own <immintrin.h>, and Highway cannot silence a precompiled header.
  set_source_files_properties(${vectors} PROPERTIES COMPILE_OPTIONS "-Wno-uninitialized;-Wno-maybe-uninitialized")
endif()

list_sources(kernels . constraints solve color/spot_check)
list_sources(kernels color/stems excerpt_walk plan stations stems tile_kernel tile_sum wanted_columns
  cover/cover cover/lanes cover/prices cover/stem_search cover/trie
  gpu/filler gpu/gpu_stems gpu/layout gpu/wave)
list_sources(kernels color/families term_kernel gpu/gpu_color gpu/step_plan
  join/class_join join/class_pair join/fresh_lister join/join join/placement_cache join/slot_plan)
list_sources(kernels completion completion_kernels solutions)
list_sources(kernels runtime card_tuner devices emulated_programs estimate executor host local_run probe self_test solutions)
list_sources(kernels search cpu_kernels doublesweep monte_carlo oracles solutions gpu/gpu_search)
list_sources(kernels simt gpu emulator/emulator emulator/grid)
list_sources(kernels stack frozen_board stack_kernels gpu/gpu_cover gpu/sieve)
list_sources(kernels . tree/tree_kernel tree/lines/line_layout turn/turn_kernels)

function(nqueens_fast_room name)
  nqueens_room(${name} ${ARGN})
  target_link_libraries(${name} PUBLIC absl::int128 absl::statusor absl::str_format Threads::Threads)
  target_compile_options(${name} PRIVATE $<$<AND:$<NOT:$<CONFIG:Debug>>,$<COMPILE_LANGUAGE:CXX>>:-O3>)
  # Every x86-64 processor since 2008 has it; vector instructions are chosen at run time.
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_options(${name} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-mpopcnt>)
  endif()
endfunction()

function(nqueens_kernel_room name)
  nqueens_fast_room(${name} ${vectors} ${kernels} ${ARGN})
  target_precompile_headers(${name} REUSE_FROM nqueens_planners)
  target_link_libraries(${name} PUBLIC hwy::hwy absl::flat_hash_map absl::synchronization PRIVATE Boost::context)
  # The kernels need vectors of 16 bytes or more, whose size is known when compiling. So the fallback
  # is Highway's emulated vector, not its scalar, and SVE is left to NEON. Later releases of Highway
  # have more targets, which would only take time to compile.
  set(targets HWY_EMU128 HWY_SCALAR HWY_SSE4 HWY_AVX2 HWY_AVX3 HWY_AVX3_DL HWY_NEON)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64" AND hwy_VERSION VERSION_GREATER 1.0.4)
    list(APPEND targets HWY_NEON_WITHOUT_AES)
  endif()
  list(JOIN targets | targets)
  target_compile_definitions(${name} PUBLIC
    HWY_WANT_AVX3_DL HWY_BROKEN_EMU128=0 "HWY_DISABLED_TARGETS=(~(${targets}))")
endfunction()

nqueens_fast_room(nqueens_planners ${planners})
target_precompile_headers(nqueens_planners PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${CMAKE_CURRENT_SOURCE_DIR}/base/precompiled.h>)
nqueens_kernel_room(nqueens_kernels)
target_link_libraries(nqueens_kernels PUBLIC nqueens_planners)
add_library(nqueens::kernels ALIAS nqueens_kernels)

if(CMAKE_CUDA_COMPILER)
  target_sources(nqueens_kernels PRIVATE runtime/gpu_programs.cu simt/cuda_gpu.cc)
  set_source_files_properties(runtime/gpu_programs.cu PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${NQUEENS_CARD_FLAGS}")
  target_compile_definitions(nqueens_kernels PRIVATE NQUEENS_HAS_CUDA)
  target_link_libraries(nqueens_kernels PRIVATE CUDA::cudart_static)
else()
  target_sources(nqueens_kernels PRIVATE simt/no_cuda.cc)
  target_compile_definitions(nqueens_kernels PRIVATE $<$<BOOL:${NQUEENS_OLD_NVCC}>:NQUEENS_OLD_NVCC>)
endif()

# For the kernels' tests: all of the above with its assertions, and the plain versions.
if(NQUEENS_TESTS)
  nqueens_kernel_room(nqueens_checked ${planners} simt/no_cuda.cc
    color/reference.cc color/stems/plain_stems.cc)
  target_compile_definitions(nqueens_checked PUBLIC NQUEENS_CHECKED)
endif()
