# With the library's own objects, because these tests reach inside it.
set(insides steklov_problem_objects steklov_support)
steklov_unit_test(formula ${insides})
steklov_unit_test(reader ${insides})
steklov_unit_test(general ${insides})
steklov_unit_test(orders ${insides})
set_tests_properties(unit.orders PROPERTIES LABELS "unit;slow")

if(STEKLOV_GMSH AND TEST unit.formula)
  steklov_unit_test(gmsh_cost steklov::problem_static steklov_support)
  add_test(NAME unit.gmsh_plate
           COMMAND ${STEKLOV_GMSH} -2 -order 2 ${PROJECT_SOURCE_DIR}/experiments/benchmark/plate.geo -o plate.msh)
  set_tests_properties(unit.gmsh_plate PROPERTIES LABELS "unit;slow" FIXTURES_SETUP plate)
  set_tests_properties(unit.gmsh_cost PROPERTIES LABELS "unit;slow" FIXTURES_REQUIRED plate)
endif()

# For the tests of steklov export, which hold the exported code to the library's own values.
add_executable(evaluate_statement evaluate_statement.c)
target_link_libraries(evaluate_statement PRIVATE ${insides})
set_target_properties(evaluate_statement PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

if(CMAKE_SYSTEM_NAME STREQUAL Linux) # its linker can put our allocator in place of the system's
  foreach(name problem search verify)
    steklov_unit_test(${name} steklov::problem_static steklov_support
                      -Wl,--wrap=calloc,--wrap=malloc,--wrap=free)
  endforeach()
endif()
if(TEST unit.problem)
  target_compile_definitions(test_problem PRIVATE $<$<BOOL:${STEKLOV_EIGEN_LIBRARIES}>:STEKLOV_HAVE_ARPACK>)
  set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
  file(WRITE ${locales}/source "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n")
  execute_process(COMMAND localedef -c -i ${locales}/source ${locales}/comma OUTPUT_QUIET ERROR_QUIET)
  set_tests_properties(unit.problem unit.verify PROPERTIES ENVIRONMENT LOCPATH=${locales})
endif()

# Python cannot load a library that was built with a sanitizer.
if(STEKLOV_PYTHON AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
  set(seeded ${STEKLOV_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_estimate.py
      $<TARGET_FILE:steklov_problem_shared>)
  add_test(NAME estimate.seeded COMMAND ${seeded} 300)
  add_test(NAME estimate.ten_thousand CONFIGURATIONS long COMMAND ${seeded} 10000)
  # Seeds from a million on take Radau and Gauss steps.
  add_test(NAME estimate.collocation COMMAND ${seeded} 100 1000000)
  add_test(NAME estimate.collocation_long CONFIGURATIONS long COMMAND ${seeded} 5000 1000000)
  # Those from three million on are in general form. One of the first hundred takes 40 s by itself.
  add_test(NAME estimate.general COMMAND ${seeded} 100 3000100)
  add_test(NAME estimate.general_long CONFIGURATIONS long COMMAND ${seeded} 2000 3000000)
  # Those from seven million on are on discs and polygons.
  add_test(NAME estimate.blocks COMMAND ${seeded} 30 7000000)
  add_test(NAME estimate.blocks_long CONFIGURATIONS long COMMAND ${seeded} 1000 7000000)
  set_tests_properties(estimate.seeded estimate.collocation estimate.general estimate.blocks
                       PROPERTIES LABELS "estimate;slow" PROCESSORS 2)
  set_tests_properties(estimate.ten_thousand estimate.collocation_long estimate.general_long estimate.blocks_long
                       PROPERTIES LABELS long PROCESSORS 2 TIMEOUT 7200)

  set(python ${STEKLOV_PYTHON} -B)
  set(library $<TARGET_FILE:steklov_problem_shared>)
  # These forty seeds have no source with a curved edge, which takes ten seconds.
  add_test(NAME accuracy.seeded COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_accuracy.py ${library} 40 36)
  add_test(NAME accuracy.three_hundred CONFIGURATIONS long
           COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_accuracy.py ${library} 300)
  add_test(NAME accuracy.vortex CONFIGURATIONS long COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_vortex.py
           ${library} ${PROJECT_SOURCE_DIR}/experiments/cases/vortex.ini)
  set_tests_properties(accuracy.seeded PROPERTIES LABELS "accuracy;slow" PROCESSORS 2)
  set_tests_properties(accuracy.three_hundred accuracy.vortex PROPERTIES LABELS long TIMEOUT 7200)
endif()

# Only compiled here, so that they are linted. ci/fuzz.sh links them with libFuzzer.
foreach(name gmsh problem table)
  add_library(steklov_fuzz_${name} OBJECT fuzz_${name}.c)
  target_link_libraries(steklov_fuzz_${name} PRIVATE steklov_problem_objects)
  if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
    add_executable(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE steklov_fuzz_${name} ${insides} -fsanitize=fuzzer)
  endif()
endforeach()
