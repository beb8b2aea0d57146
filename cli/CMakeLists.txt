# Everything but main(), so that tests can link it.
add_library(steklov_cli STATIC
  base/arguments.c base/data_folder.c base/pool.c base/rate.c base/table.c base/words.c
  check/claims.c check/command.c check/comparison.c check/judge.c check/measure.c check/print.c
  check/selection.c check/tolerance.c)
target_include_directories(steklov_cli PUBLIC .)
target_link_libraries(steklov_cli PUBLIC steklov_support)
steklov_warnings(steklov_cli)

add_executable(steklov_command main.c)
set_target_properties(steklov_command PROPERTIES OUTPUT_NAME steklov)
target_link_libraries(steklov_command PRIVATE steklov_cli)
steklov_warnings(steklov_command)

# bin/steklov finds its data in ../share/steklov, here as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/steklov)
foreach(folder reference plots)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/steklov/${folder}
       SYMBOLIC)
endforeach()

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
