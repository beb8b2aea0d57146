# Strict warnings, for everything but tests.
function(steklov_warnings target)
  target_compile_definitions(${target} PRIVATE STEKLOV_WARN_UNUSED)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
      -Wcast-qual -Wvla -Wformat=2 $<$<BOOL:${STEKLOV_WERROR}>:-Werror>)
  endif()
endfunction()

if(STEKLOV_TESTS)
  find_path(CMOCKA_INCLUDE_DIR cmocka.h)
  find_library(CMOCKA_LIBRARY cmocka)
  if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
    message(STATUS "cmocka was not found (Debian: libcmocka-dev), so the unit tests are left out.")
  endif()

  # The first Python on the PATH may not be the one that the system's packages are for.
  foreach(python IN ITEMS python3 /usr/bin/python3)
    if(NOT STEKLOV_PYTHON)
      execute_process(COMMAND ${python} -c "import meshio, numpy, scipy" RESULT_VARIABLE failed ERROR_QUIET)
      if(NOT failed)
        set(STEKLOV_PYTHON ${python} CACHE STRING "A Python with NumPy, SciPy and meshio, for the tests")
      endif()
    endif()
  endforeach()
  if(NOT STEKLOV_PYTHON)
    message(STATUS "No Python has NumPy, SciPy and meshio (Debian: python3-scipy, python3-meshio), "
                   "so some tests are left out.")
  endif()

  find_program(STEKLOV_GMSH gmsh)
  if(NOT STEKLOV_GMSH)
    message(STATUS "Gmsh was not found (Debian: gmsh), so the tests on its files are left out.")
  endif()
endif()

# steklov_test_program(NAME LIBRARY...) builds test_NAME.c with cmocka.
function(steklov_test_program name)
  add_executable(test_${name} test_${name}.c)
  target_include_directories(test_${name} PRIVATE ${CMOCKA_INCLUDE_DIR})
  target_link_libraries(test_${name} PRIVATE ${ARGN} ${CMOCKA_LIBRARY} m)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endfunction()

# steklov_unit_test(NAME LIBRARY...) also makes that the CTest test unit.NAME.
function(steklov_unit_test name)
  if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
    return()
  endif()
  steklov_test_program(${name} ${ARGN})
  add_test(NAME unit.${name} COMMAND test_${name})
  set_tests_properties(unit.${name} PROPERTIES LABELS unit)
endfunction()

# Programs look for their data in ../share/steklov, so these two folders are not for choosing.
function(steklov_install_program target)
  if(STEKLOV_INSTALL)
    install(TARGETS ${target} ${ARGN} DESTINATION bin)
  endif()
endfunction()

# steklov_output_test(NAME LABEL CODE PATTERN PROGRAM ARGUMENT...): it must exit with CODE and print PATTERN.
function(steklov_output_test name label code pattern program)
  add_test(NAME ${name}
           COMMAND ${CMAKE_COMMAND} -DPROGRAM=${program} "-DARGUMENTS=${ARGN}" -DCODE=${code}
                   "-DPATTERN=${pattern}" -P ${PROJECT_SOURCE_DIR}/lib/cmake/Expect.cmake)
  set_tests_properties(${name} PROPERTIES LABELS ${label})
endfunction()
