# steklov_add_order_test(NAME PROBLEM file SOLVER command... VALUES n... EXPECT order
#                        [OPTIONS option...])
#
# Adds the test NAME, which runs `steklov study --solver` in the current build folder. The command's
# first word may be an executable target. {n} and {out} are put after it unless it has them. OPTIONS
# go to `steklov study`, as in OPTIONS --tolerance 0.1 --jobs 2.
function(steklov_add_order_test)
  cmake_parse_arguments(PARSE_ARGV 0 given "" "NAME;PROBLEM;EXPECT" "SOLVER;VALUES;OPTIONS")
  if(NOT DEFINED given_NAME)
    list(POP_FRONT given_UNPARSED_ARGUMENTS given_NAME)
  endif()
  if(NOT "${given_UNPARSED_ARGUMENTS}" STREQUAL "")
    message(FATAL_ERROR "steklov_add_order_test does not know: ${given_UNPARSED_ARGUMENTS}")
  endif()
  foreach(key NAME PROBLEM SOLVER VALUES EXPECT)
    if("${given_${key}}" STREQUAL "")
      message(FATAL_ERROR "steklov_add_order_test needs ${key}.")
    endif()
  endforeach()
  if(NOT TARGET steklov::command)
    message(FATAL_ERROR "steklov_add_order_test needs the steklov command: build Steklov with "
                        "STEKLOV_SUITE=ON.")
  endif()

  # Each word in quotes, since --solver splits its text as a shell would.
  set(command "")
  foreach(word IN LISTS given_SOLVER)
    if(command STREQUAL "" AND TARGET "${word}")
      set(word "$<TARGET_FILE:${word}>")
    endif()
    string(REGEX REPLACE "[\"\\]" "\\\\\\0" word "${word}")
    string(APPEND command " \"${word}\"")
  endforeach()
  foreach(placeholder {n} {out})
    string(FIND "${command}" ${placeholder} place)
    if(place EQUAL -1)
      string(APPEND command " ${placeholder}")
    endif()
  endforeach()

  get_filename_component(problem "${given_PROBLEM}" ABSOLUTE)
  list(JOIN given_VALUES , values)
  add_test(NAME "${given_NAME}"
           COMMAND steklov::command study "${problem}" --solver "${command}" --values "${values}"
                   --expect "${given_EXPECT}" --out "${CMAKE_CURRENT_BINARY_DIR}/order/${given_NAME}"
                   ${given_OPTIONS})
  set_tests_properties("${given_NAME}" PROPERTIES LABELS order)
endfunction()
