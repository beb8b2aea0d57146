if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
  return()
endif()

add_library(steklov_test_problems STATIC assembled.c problem.c shapes.c)
target_include_directories(steklov_test_problems PUBLIC ${CMOCKA_INCLUDE_DIR} ../src)
target_link_libraries(steklov_test_problems PUBLIC steklov LAPACK::LAPACK ${CMOCKA_LIBRARY})

foreach(name IN ITEMS field geometry input kernels modes slope_form solver stepper tableau)
  steklov_unit_test(${name} steklov_test_problems)
endforeach()
set_tests_properties(unit.solver unit.stepper PROPERTIES PROCESSORS 2)
