# One test for each experiment that has claims, one that reports on them, and one for each case.
if(NOT STEKLOV_TESTS)
  return()
endif()
add_subdirectory(frozen)
add_subdirectory(regenerate)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS claims.csv)
file(READ claims.csv claims)
# The first two cells of every line that is no comment, less the header.
string(REGEX MATCHALL "\n[^#,\n]+,[^,\n]+" experiments "\n${claims}")
list(POP_FRONT experiments)
list(TRANSFORM experiments REPLACE "^.*," "")
list(REMOVE_DUPLICATES experiments)

set(results ${PROJECT_BINARY_DIR}/test-results)
set(cores 1) # that a run takes
if(STEKLOV_OPENMP)
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
endif()

# experiment_test(NAME EXPERIMENT CLAIMS RESULTS [LONG] OPTION...)
function(experiment_test name experiment claims folder)
  cmake_parse_arguments(PARSE_ARGV 4 test LONG "" "")
  set(label experiment)
  if(test_LONG)
    set(label long)
    set(only CONFIGURATIONS long)
  endif()
  add_test(NAME experiment.${name} ${only}
           COMMAND ${CMAKE_COMMAND} -DPROGRAMS=$<TARGET_FILE_DIR:steklov_command>
                   -DEXPERIMENT=${experiment} -DCLAIMS=${claims} -DRESULTS=${folder}
                   "-DOPTIONS=${test_UNPARSED_ARGUMENTS}"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/RunAndCheck.cmake)
  set_tests_properties(experiment.${name} PROPERTIES LABELS ${label} PROCESSORS ${cores})
endfunction()

foreach(experiment IN LISTS experiments)
  experiment_test(${experiment} ${experiment} ${experiment} ${results})
  set_tests_properties(experiment.${experiment} PROPERTIES FIXTURES_SETUP results)
endforeach()
experiment_test(vortex_from_tolerance burgers_vortex vortex.points ${results}-tolerance
                LONG --tolerance 1e-6)

add_test(NAME report COMMAND steklov_command report ${results})
set_tests_properties(report PROPERTIES LABELS report FIXTURES_REQUIRED results)

file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/experiments/cases/*.ini equations/*.ini)
foreach(case IN LISTS cases)
  get_filename_component(name ${case} NAME_WE)
  add_test(NAME case.${name} COMMAND steklov_command run ${case} --check --out ${results}-cases)
  set_tests_properties(case.${name} PROPERTIES LABELS case FAIL_REGULAR_EXPRESSION "warning:")
endforeach()
if(STEKLOV_EIGEN_LIBRARIES)
  set(names disc l_membrane drum_1 drum_2)
  set(counts 10 3 3 3)
  foreach(name count IN ZIP_LISTS names counts)
    add_test(NAME case.${name} COMMAND steklov_command eigen ${PROJECT_SOURCE_DIR}/experiments/cases/eigenvalues/${name}.ini
             --count ${count} --check --out ${results}-cases)
    set_tests_properties(case.${name} PROPERTIES LABELS case FAIL_REGULAR_EXPRESSION "warning:")
  endforeach()
endif()
set_tests_properties(case.absorbing_layer case.cavity_1000 case.vortex PROPERTIES LABELS "case;slow"
                     PROCESSORS ${cores})
