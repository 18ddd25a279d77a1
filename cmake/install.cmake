# The "library" component is the kernels' CMake package. The "program" component is also the .deb.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nqueens)
set_target_properties(nqueens_kernels PROPERTIES EXPORT_NAME kernels)
set_target_properties(nqueens_planners PROPERTIES EXPORT_NAME planners)
configure_file(cmake/nqueens-config.cmake.in nqueens-config.cmake @ONLY)
write_basic_package_version_file(nqueens-config-version.cmake COMPATIBILITY AnyNewerVersion)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
install(TARGETS nqueens_kernels nqueens_planners EXPORT nqueens-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nqueens)
install(EXPORT nqueens-targets NAMESPACE nqueens:: DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/nqueens-config.cmake
  ${PROJECT_BINARY_DIR}/nqueens-config-version.cmake DESTINATION ${package_folder})
foreach(header answer constraints count kernel problem solutions solve span subtotals)
  install(FILES kernels/${header}.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nqueens/kernels)
endforeach()

if(NOT NQUEENS_PROGRAM)
  return()
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
set(shared ${CMAKE_INSTALL_DATADIR})
install(TARGETS nqueens)
install(PROGRAMS deploy/make-credentials TYPE BIN RENAME nqueens-credentials)
# Made now, so that the program is all that must have been built.
install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND
  [[${PROJECT_SOURCE_DIR}/cmake/make-manual]] [[$<TARGET_FILE:nqueens>]] [[${PROJECT_BINARY_DIR}/nqueens.1.gz]])")
install(FILES ${PROJECT_BINARY_DIR}/nqueens.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES deploy/completion.bash DESTINATION ${shared}/bash-completion/completions RENAME nqueens)
install(DIRECTORY proto/nqueens DESTINATION ${shared}/nqueens/proto)
install(DIRECTORY deploy DESTINATION ${shared}/nqueens USE_SOURCE_PERMISSIONS)
install(FILES CHANGELOG.md README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} nqueens program /)
set(CPACK_PACKAGE_CONTACT "The nqueens project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A coordinator, CPU and GPU workers, and a command line for counts that take seconds or months.")
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openssl)
include(CPack)
