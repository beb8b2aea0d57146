# The target `package` makes a .deb, and `package_source` an archive of the source.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Steklov maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "A C library for elliptic, parabolic and Schrodinger equations in one and two\n"
    "dimensions, the steklov command, and the experiments that verify them.")
string(CONCAT CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core")

set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME steklov-${PROJECT_VERSION})
foreach(folder SOURCE BINARY)
  string(REGEX REPLACE "[][.+*?^$()|\\]" "\\\\\\0" ${folder}_pattern "${PROJECT_${folder}_DIR}")
endforeach()
set(CPACK_SOURCE_IGNORE_FILES
    "^${SOURCE_pattern}/(\\.git|build[^/]*|results[^/]*)(/|$)" "^${BINARY_pattern}/" /__pycache__)
include(CPack)
