# The quick size of the program that regenerates reference/independent, and a test that it can fail.
if(NOT STEKLOV_PYTHON)
  return()
endif()

add_test(NAME reference.regenerate
         COMMAND ${STEKLOV_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR} --size quick)
add_test(NAME reference.regenerate_can_fail
         COMMAND ${STEKLOV_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_command.py)
set_tests_properties(reference.regenerate reference.regenerate_can_fail
                     PROPERTIES LABELS reference ENVIRONMENT OPENBLAS_NUM_THREADS=1)
