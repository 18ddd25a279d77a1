find_package(PkgConfig REQUIRED)
pkg_check_modules(Web REQUIRED IMPORTED_TARGET cpp-httplib prometheus-cpp-core)

nqueens_room(nqueens_web metrics.cc page.cc site.cc)
target_link_libraries(nqueens_web PUBLIC nqueens_remote PRIVATE PkgConfig::Web)
