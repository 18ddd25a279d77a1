find_package(PkgConfig REQUIRED)
pkg_check_modules(Metrics REQUIRED IMPORTED_TARGET prometheus-cpp-core)

nqueens_room(nqueens_web metrics.cc page.cc site.cc)
target_link_libraries(nqueens_web PUBLIC nqueens_remote PRIVATE PkgConfig::Metrics)

# Debian compiles cpp-httplib into a library; others have only its header.
pkg_check_modules(Http QUIET IMPORTED_TARGET cpp-httplib)
if(Http_FOUND)
  target_link_libraries(nqueens_web PRIVATE PkgConfig::Http)
else()
  find_path(HTTPLIB_FOLDER httplib.h REQUIRED)
  target_include_directories(nqueens_web SYSTEM PRIVATE ${HTTPLIB_FOLDER})
  target_compile_definitions(nqueens_web PRIVATE CPPHTTPLIB_OPENSSL_SUPPORT)
endif()
