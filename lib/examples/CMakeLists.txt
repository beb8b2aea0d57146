# Each example must print its exact or published value, to all the digits that it shows.
set(heat "is 0.0958273") # exp(-2) sin(1)^2
set(swing "is 1.080605.*is -0.832294.*is -1.979985") # 2 cos t
set(helmholtz "is 0.3765304962") # from the tests of ultraSEM
set(bar "is 0.3095599") # exp(-1) sin(1)
set(bratu "is 0.1405392144") # 2 log cosh a, where 4 a = sqrt(2) cosh a
set(layer "is 0.367879441") # exp(-1)
set(wave "is 0.6183698031") # sin(2/3)

function(example source pattern)
  string(REPLACE . _ name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE steklov_shared m ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
  steklov_output_test(example.${source} example 0 ${pattern} $<TARGET_FILE:${name}>)
endfunction()

example(heat.c ${heat})
example(schrodinger.c ${swing})
example(problem.c ${bar} steklov_problem_shared)
example(bratu.c ${bratu})
example(plain_hps.c ${wave})
example(adapt.c ${layer})
steklov_warnings(adapt_c)
steklov_warnings(bratu_c)
steklov_warnings(heat_c)
steklov_warnings(problem_c)
steklov_warnings(plain_hps_c)
steklov_warnings(schrodinger_c)

add_test(NAME example.readme COMMAND ${CMAKE_COMMAND} -DPAGE=${PROJECT_SOURCE_DIR}/README.md
         -DPART=${CMAKE_CURRENT_SOURCE_DIR}/heat.c -P ${PROJECT_SOURCE_DIR}/lib/cmake/Contains.cmake)
set_tests_properties(example.readme PROPERTIES LABELS example)

if(CMAKE_C_FLAGS MATCHES -fsanitize) # programs in other languages would lack its run-time
  return()
endif()
include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
  example(helmholtz.cpp ${helmholtz})
endif()
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  example(helmholtz.f90 ${helmholtz})
endif()
if(STEKLOV_PYTHON)
  steklov_output_test(example.heat.py example 0 ${heat}
                      ${STEKLOV_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/heat.py $<TARGET_FILE:steklov_shared>)
endif()
