find_package(spdlog REQUIRED)

nqueens_room(nqueens_worker session.cc worker.cc)
target_link_libraries(nqueens_worker
  PUBLIC nqueens_kernels nqueens_proto absl::random_random absl::synchronization
  PRIVATE spdlog::spdlog)
nqueens_share_headers(nqueens_worker)
