# python/ in the build folder is the package as pip would install it, but made of links.
set(package ${PROJECT_BINARY_DIR}/python/steklov)
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/steklov steklov/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/steklov/${module} ${package}/${module} SYMBOLIC)
endforeach()
foreach(name steklov steklov_problem)
  set(library lib${name}.so.${PROJECT_VERSION_MAJOR})
  if(APPLE)
    set(library lib${name}.${PROJECT_VERSION_MAJOR}.dylib)
  endif()
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/lib/${library} ${package}/${library} SYMBOLIC)
endforeach()

# Python cannot load a library that was built with a sanitizer.
if(STEKLOV_PYTHON AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
  foreach(name package layout manual)
    add_test(NAME python.${name} COMMAND ${STEKLOV_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/tests/test_${name}.py)
    set_tests_properties(python.${name} PROPERTIES LABELS python
                         ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;CC=${CMAKE_C_COMPILER}")
  endforeach()
  add_test(NAME python.install CONFIGURATIONS install
           COMMAND ${STEKLOV_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/tests/test_install.py)
  set_tests_properties(python.install PROPERTIES LABELS install TIMEOUT 1800)
endif()
