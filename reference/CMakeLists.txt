# One test for each experiment that has claims, and one that draws their results.
if(NOT STEKLOV_TESTS)
  return()
endif()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS claims.csv)
file(READ claims.csv claims)
# The first two cells of every line that is no comment, less the header.
string(REGEX MATCHALL "\n[^#,\n]+,[^,\n]+" experiments "\n${claims}")
list(POP_FRONT experiments)
list(TRANSFORM experiments REPLACE "^.*," "")
list(REMOVE_DUPLICATES experiments)

set(results ${PROJECT_BINARY_DIR}/test-results)
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
foreach(experiment IN LISTS experiments)
  add_test(NAME experiment.${experiment}
           COMMAND ${CMAKE_COMMAND} -DPROGRAMS=$<TARGET_FILE_DIR:steklov_command>
                   -DEXPERIMENT=${experiment} -DRESULTS=${results}
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/RunAndCheck.cmake)
  set_tests_properties(experiment.${experiment} PROPERTIES
                       LABELS experiment FIXTURES_SETUP results PROCESSORS ${cores})
endforeach()

add_test(NAME plots COMMAND ${PROJECT_SOURCE_DIR}/plots/draw.sh ${results})
set_tests_properties(plots PROPERTIES LABELS plots FIXTURES_REQUIRED results)
