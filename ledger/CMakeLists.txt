find_package(ZLIB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
nqueens_room(nqueens_ledger ${sources})
target_link_libraries(nqueens_ledger PUBLIC nqueens_disk nqueens_kernels nqueens_proto PRIVATE ZLIB::ZLIB)
nqueens_share_headers(nqueens_ledger)
