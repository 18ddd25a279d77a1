find_package(ZLIB REQUIRED)
find_package(spdlog REQUIRED)

nqueens_room(nqueens_disk file.cc home.cc input.cc new_file.cc ownership.cc)
target_link_libraries(nqueens_disk
  PUBLIC absl::statusor absl::synchronization Threads::Threads PRIVATE spdlog::spdlog ZLIB::ZLIB)
