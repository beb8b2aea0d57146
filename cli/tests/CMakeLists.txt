foreach(name check claims tolerance)
  steklov_unit_test(${name} steklov_cli)
endforeach()

if(STEKLOV_PYTHON)
  # python_test(NAME SCRIPT FILTER LABELS [OPTION...]) runs the tests of test_SCRIPT.py that FILTER picks.
  function(python_test name script filter labels)
    add_test(NAME ${name} ${ARGN} COMMAND ${STEKLOV_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${script}.py)
    set_tests_properties(${name} PROPERTIES LABELS "${labels}"
                         ENVIRONMENT STEKLOV_PROGRAMS=$<TARGET_FILE_DIR:steklov_command>)
    if(NOT filter STREQUAL *) # else the caller's filter holds
      set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT STEKLOV_TEST_FILTER=${filter})
    endif()
  endfunction()

  set(names compare gate general jobs methods order propagator report run solver tables trust)
  # A sanitizer reserves terabytes of address space.
  if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
    list(APPEND names limits)
  endif()
  foreach(name IN LISTS names)
    python_test(command.${name} ${name} * command)
  endforeach()

  # Each language that this machine can run.
  python_test(command.export export Messages command)
  python_test(export.python export InPython export)
  python_test(export.c export InC export)
  find_program(STEKLOV_GFORTRAN gfortran)
  find_program(STEKLOV_OCTAVE octave-cli)
  if(STEKLOV_GFORTRAN)
    python_test(export.fortran export InFortran export)
  endif()
  if(STEKLOV_OCTAVE)
    python_test(export.matlab export InMatlab export)
  else()
    message(STATUS "Octave was not found (Debian: octave), so the exported MATLAB code is not run.")
  endif()
  if(STEKLOV_INSTALL AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
    python_test(package.tutorial tutorial * package)
  endif()

  # These need what ci/clients.sh installs.
  python_test(clients.freefem freefem * clients CONFIGURATIONS clients)
  python_test(clients.slurm slurm * clients CONFIGURATIONS clients)
  set_tests_properties(command.trust PROPERTIES LABELS "command;slow")
endif()

function(command_test name code pattern)
  steklov_output_test(command.${name} command ${code} "${pattern}" $<TARGET_FILE:steklov_command> ${ARGN})
endfunction()

command_test(help 0 "check +hold results" --help)
command_test(version 0 "steklov .* ${PROJECT_VERSION}" --version)
command_test(no_command 2 "Usage: steklov COMMAND")
command_test(unknown_command 2 "unknown command 'chek'" chek)
command_test(check_help 0 "--only NAME" check --help)
command_test(check_lists_experiments 0 "^time_dependent_bc.*burgers_crossflow.*rational_propagator" check --list)
command_test(check_needs_folder 2 "name the folder" check)
command_test(check_missing_folder 2 "cannot open the folder 'nowhere'" check nowhere)
command_test(check_no_results 1 "cannot read './richardson.csv'.*FAIL: 0 of" check .)
command_test(check_unknown_name 2 "no claim or experiment is named 'euler'" check . --only euler)
command_test(check_unknown_option 2 "unknown option '--all'" check . --all)
command_test(check_option_without_value 2 "--only needs a value" check . --only)
