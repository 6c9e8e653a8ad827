# The headers, and the package that find_package(vlbm) reads.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/vlbm)

configure_package_config_file(cmake/vlbm-config.cmake.in vlbm-config.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(vlbm-config-version.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)

install(DIRECTORY include/vlbm DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/vlbm)
install(TARGETS vlbm EXPORT vlbm-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT vlbm-targets NAMESPACE vlbm:: DESTINATION ${package_dir})
install(
  FILES ${PROJECT_BINARY_DIR}/vlbm-config.cmake ${PROJECT_BINARY_DIR}/vlbm-config-version.cmake
        cmake/compiled.cmake
  DESTINATION ${package_dir})
