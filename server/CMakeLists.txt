find_package(SQLite3 3.37 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)

include(${PROJECT_SOURCE_DIR}/cmake/embed_migrations.cmake)
nqueens_embed_migrations(${CMAKE_CURRENT_BINARY_DIR}/migrations.cc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
nqueens_room(nqueens_server ${sources} ${CMAKE_CURRENT_BINARY_DIR}/migrations.cc)
target_link_libraries(nqueens_server
  PUBLIC nqueens_disk nqueens_proto absl::flat_hash_map absl::synchronization
  PRIVATE absl::leak_check OpenSSL::SSL $<IF:$<TARGET_EXISTS:SQLite3::SQLite3>,SQLite3::SQLite3,SQLite::SQLite3> spdlog::spdlog ${GRPC_REFLECTION})
nqueens_share_headers(nqueens_server)
