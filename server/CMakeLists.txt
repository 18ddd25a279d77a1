find_package(SQLite3 3.37 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)

include(${PROJECT_SOURCE_DIR}/cmake/embed_migrations.cmake)
nqueens_embed_migrations(${CMAKE_CURRENT_BINARY_DIR}/migrations.cc)

nqueens_room(nqueens_server
  books.cc inquiry.cc limits.cc roster.cc scheduler_campaigns.cc scheduler_checks.cc
  scheduler_leases.cc scheduler_reports.cc scheduler_time.cc
  database_file.cc sqlite.cc store.cc store_rows.cc
  access.cc coordinator.cc listener.cc rpc_server.cc services.cc
  ${CMAKE_CURRENT_BINARY_DIR}/migrations.cc)
target_link_libraries(nqueens_server
  PUBLIC nqueens_proto absl::flat_hash_map absl::synchronization
  PRIVATE OpenSSL::SSL SQLite::SQLite3 spdlog::spdlog ${GRPC_REFLECTION})
