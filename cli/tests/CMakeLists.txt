foreach(name check claims rate table tolerance)
  steklov_unit_test(${name} steklov_cli)
endforeach()

# command_test(NAME CODE PATTERN ARGUMENT...): steklov must exit with CODE and print PATTERN.
function(command_test name code pattern)
  add_test(NAME command.${name}
           COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:steklov_command> "-DARGUMENTS=${ARGN}"
                   -DCODE=${code} "-DPATTERN=${pattern}"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/Expect.cmake)
  set_tests_properties(command.${name} PROPERTIES LABELS command)
endfunction()

command_test(help 0 "check +hold results" --help)
command_test(version 0 "steklov .* ${PROJECT_VERSION}" --version)
command_test(no_command 2 "Usage: steklov COMMAND")
command_test(unknown_command 2 "unknown command 'chek'" chek)
command_test(check_help 0 "--only NAME" check --help)
command_test(check_lists_experiments 0 "^time_dependent_bc.*burgers_crossflow" check --list)
command_test(check_needs_folder 2 "name the folder" check)
command_test(check_missing_folder 2 "cannot open the folder 'nowhere'" check nowhere)
command_test(check_no_results 1 "cannot read './richardson.csv'.*FAIL: 0 of" check .)
command_test(check_unknown_name 2 "no claim or experiment is named 'euler'" check . --only euler)
command_test(check_unknown_option 2 "unknown option '--all'" check . --all)
command_test(check_option_without_value 2 "--only needs a value" check . --only)
