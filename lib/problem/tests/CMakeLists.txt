foreach(name formula reader)
  steklov_unit_test(${name} steklov_problem)
endforeach()

# Only compiled here, so that it is linted. ci/fuzz.sh links it with libFuzzer.
add_library(steklov_fuzz_entry OBJECT fuzz_problem.c)
target_link_libraries(steklov_fuzz_entry PRIVATE steklov_problem)
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_problem)
  target_link_libraries(fuzz_problem PRIVATE steklov_fuzz_entry steklov_problem -fsanitize=fuzzer)
endif()
