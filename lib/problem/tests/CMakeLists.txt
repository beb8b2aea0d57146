# With the library's own objects, because these tests reach inside it.
set(insides steklov_problem_objects steklov_support)
steklov_unit_test(formula ${insides})
steklov_unit_test(reader ${insides})

if(CMAKE_SYSTEM_NAME STREQUAL Linux) # its linker can put our allocator in place of the system's
  steklov_unit_test(problem steklov::problem_static steklov_support
                    -Wl,--wrap=calloc,--wrap=malloc,--wrap=free)
endif()
if(TEST unit.problem)
  set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
  file(WRITE ${locales}/source "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n")
  execute_process(COMMAND localedef -c -i ${locales}/source ${locales}/comma OUTPUT_QUIET ERROR_QUIET)
  set_tests_properties(unit.problem PROPERTIES ENVIRONMENT LOCPATH=${locales})
endif()

# Only compiled here, so that it is linted. ci/fuzz.sh links it with libFuzzer.
add_library(steklov_fuzz_entry OBJECT fuzz_problem.c)
target_link_libraries(steklov_fuzz_entry PRIVATE steklov_problem_objects)
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_problem)
  target_link_libraries(fuzz_problem PRIVATE steklov_fuzz_entry ${insides} -fsanitize=fuzzer)
endif()
