# Uses only the targets steklov_shared, steklov_problem_shared and steklov_command, the package in
# python/ of the build folder, STEKLOV_PYTHON and STEKLOV_EIGEN_LIBRARIES.
set(here ${CMAKE_CURRENT_SOURCE_DIR})

# frozen_test(NAME WORD...)
function(frozen_test name)
  add_test(NAME frozen.1.1.${name} COMMAND ${ARGN})
  set_tests_properties(frozen.1.1.${name} PROPERTIES LABELS frozen SKIP_RETURN_CODE 77 ENVIRONMENT
    "STEKLOV_PROGRAMS=$<TARGET_FILE_DIR:steklov_command>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endfunction()

# frozen_caller(NAME SOURCE WORDS): it must exit with 0, and print those.
function(frozen_caller name source pattern)
  add_executable(frozen_1_1_${name} callers/${source}.c)
  target_link_libraries(frozen_1_1_${name} PRIVATE steklov_problem_shared steklov_shared m)
  set_target_properties(frozen_1_1_${name} PROPERTIES C_STANDARD 11
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  if(name MATCHES ^binary)
    target_include_directories(frozen_1_1_${name} BEFORE PRIVATE include)
  endif()
  frozen_test(${name} sh -c [[printed=$("$0") && echo "$printed" | grep -F "$1"]]
              $<TARGET_FILE:frozen_1_1_${name}> ${pattern})
endfunction()

frozen_test(untouched ${CMAKE_COMMAND} -P ${here}/CheckSums.cmake)

# A `binary` caller sees the headers of 1.1, and a `source` caller today's.
frozen_caller(layout layout holds)
foreach(kind binary source)
  frozen_caller(${kind}_calls calls holds)
  frozen_caller(${kind}_bratu bratu "is 0.1405392144") # 2 log cosh a, where 4 a = sqrt(2) cosh a
  frozen_caller(${kind}_adapt adapt "is 0.367879441") # exp(-1)
endforeach()

if(NOT STEKLOV_PYTHON)
  return()
endif()
set(python ${STEKLOV_PYTHON} -B)
frozen_test(problems ${python} ${here}/scripts/commands.py Problems)
frozen_test(commands ${python} ${here}/scripts/commands.py Commands)
frozen_test(stored ${python} ${here}/scripts/commands.py Stored)
set_tests_properties(frozen.1.1.problems PROPERTIES LABELS "frozen;slow")
if(STEKLOV_EIGEN_LIBRARIES)
  frozen_test(eigen ${python} ${here}/scripts/commands.py Eigen)
endif()
if(NOT CMAKE_C_FLAGS MATCHES -fsanitize) # Python could not load the libraries
  frozen_test(python ${python} ${here}/scripts/package.py)
endif()
