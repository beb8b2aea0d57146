# The headers, the libraries, and the files by which CMake and pkg-config find them from any prefix.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/steklov)

install(TARGETS steklov_shared steklov_static steklov_problem_shared steklov_problem_static EXPORT steklov)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT steklov NAMESPACE steklov:: FILE steklovLibraries.cmake DESTINATION ${package_folder})
install(FILES cmake/steklovConfig.cmake cmake/OrderTest.cmake DESTINATION ${package_folder})
write_basic_package_version_file(steklovConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/steklovConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
# By folder and name rather than by file, so that a static link can take the archives.
function(as_link_flags variable)
  list(TRANSFORM ARGN REPLACE "^m$" -lm)
  list(TRANSFORM ARGN REPLACE "^(.*)/lib([^/]+)\\.(so|a)$" "-L\\1 -l\\2")
  list(JOIN ARGN " " flags)
  set(${variable} "${flags}" PARENT_SCOPE)
endfunction()
as_link_flags(private_libraries ${dependencies})
as_link_flags(eigen_libraries ${STEKLOV_EIGEN_LIBRARIES})
file(CONFIGURE OUTPUT steklov.pc @ONLY CONTENT [[
libdir=${pcfiledir}/..
includedir=${libdir}/@include_from_library@

Name: steklov
Description: @PROJECT_DESCRIPTION@
Version: @PROJECT_VERSION@
Cflags: -I${includedir}
Libs: -L${libdir} -lsteklov
Libs.private: @private_libraries@
]])
file(CONFIGURE OUTPUT steklov-problem.pc @ONLY CONTENT [[
libdir=${pcfiledir}/..

Name: steklov-problem
Description: Steklov's solver for problems that are given as text
Version: @PROJECT_VERSION@
Requires: steklov = @PROJECT_VERSION@
Libs: -L${libdir} -lsteklov_problem
Libs.private: @eigen_libraries@
]])
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/steklov.pc ${CMAKE_CURRENT_BINARY_DIR}/steklov-problem.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
