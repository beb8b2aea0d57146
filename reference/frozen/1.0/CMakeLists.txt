# Uses only the targets steklov_shared and steklov_command, the folder of the programs, and
# STEKLOV_PYTHON, so that the rest of the source can move.
set(here ${CMAKE_CURRENT_SOURCE_DIR})

# frozen_test(NAME [SLOW] COMMAND WORD...)
function(frozen_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test SLOW "" COMMAND)
  set(labels frozen)
  if(test_SLOW)
    list(APPEND labels slow)
  endif()
  add_test(NAME frozen.1.0.${name} COMMAND ${test_COMMAND})
  set_tests_properties(frozen.1.0.${name} PROPERTIES LABELS "${labels}" SKIP_RETURN_CODE 77
                       ENVIRONMENT STEKLOV_PROGRAMS=$<TARGET_FILE_DIR:steklov_command>)
endfunction()

# frozen_caller(NAME SOURCE ARGUMENT...)
function(frozen_caller name source)
  add_executable(frozen_1_0_${name} callers/${source}.c)
  target_link_libraries(frozen_1_0_${name} PRIVATE steklov_shared m)
  set_target_properties(frozen_1_0_${name} PROPERTIES C_STANDARD 11
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  frozen_test(${name} COMMAND frozen_1_0_${name} ${ARGN})
endfunction()

frozen_test(untouched COMMAND ${CMAKE_COMMAND} -P ${here}/CheckSums.cmake)

# A `binary` caller sees the header of 1.0, and a `source` caller today's.
frozen_caller(layout layout)
foreach(kind binary source)
  frozen_caller(${kind}_steady steady)
  frozen_caller(${kind}_stepping stepping ${here}/stored/mode.checkpoint ${kind}.checkpoint)
endforeach()
target_include_directories(frozen_1_0_binary_steady BEFORE PRIVATE include)
target_include_directories(frozen_1_0_binary_stepping BEFORE PRIVATE include)

if(NOT STEKLOV_PYTHON)
  return()
endif()
set(python COMMAND ${STEKLOV_PYTHON} -B)
set(scripts ${here}/scripts)
frozen_test(problems ${python} ${scripts}/problems.py)
frozen_test(run ${python} ${scripts}/commands.py Run)
frozen_test(study ${python} ${scripts}/commands.py Study)
frozen_test(order ${python} ${scripts}/commands.py Order)
frozen_test(pictures ${python} ${scripts}/commands.py Pictures)
frozen_test(experiments SLOW ${python} ${scripts}/experiments.py)
frozen_test(results ${python} ${scripts}/stored.py Results)
frozen_test(resume ${python} ${scripts}/stored.py Resume)
frozen_test(report SLOW ${python} ${scripts}/stored.py Report)
frozen_test(gallery_steady ${python} ${scripts}/gallery.py Gallery.test_steady)
frozen_test(gallery_line ${python} ${scripts}/gallery.py Gallery.test_line)
frozen_test(gallery_plane SLOW ${python} ${scripts}/gallery.py Gallery.test_plane)
frozen_test(gallery_vortex SLOW ${python} ${scripts}/gallery.py Gallery.test_vortex)
