# What `cmake --install` and CPack deliver. All of it works under any prefix.
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH command_to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(wend_command PROPERTIES INSTALL_RPATH $ORIGIN/${command_to_library})
install(TARGETS wend EXPORT wend INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS wend_command)
if(TARGET wend_mpi)
    install(TARGETS wend_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)

install(EXPORT wend NAMESPACE wend:: FILE wend-config.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/wend)
write_basic_package_version_file(wend-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wend-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/wend)
file(RELATIVE_PATH library_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(wend.pc.in wend.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wend.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_custom_command(OUTPUT wend.1 DEPENDS wend_command manual.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DWEND=$<TARGET_FILE:wend_command> -DVERSION=${PROJECT_VERSION}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake)
add_custom_target(wend_manual ALL DEPENDS wend.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wend.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES wend.bash RENAME wend DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/maps DESTINATION ${CMAKE_INSTALL_DATADIR}/wend PATTERN *.py EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

# dpkg-shlibdeps finds what is linked. GDAL is loaded only when a file needs it, so it is named here.
string(REPLACE ".so." "" gdal_package ${gdal_name})
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The wend project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${gdal_package}, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pocl-opencl-icd | opencl-icd")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
include(CPack)
