# Everything but main(), so that tests can link it.
add_library(steklov_cli STATIC
  base/arguments.c base/base64.c base/child.c base/convergence.c base/convergence_output.c
  base/data_folder.c base/plot.c base/pool.c base/rate.c base/table.c base/text.c base/words.c
  check/claims.c check/command.c check/comparison.c check/judge.c check/measure.c check/print.c
  check/selection.c check/tolerance.c
  formula/arithmetic.c formula/calculus.c formula/formula.c formula/parse.c formula/print.c
  formula/program.c formula/tokens.c
  order/cells.c order/command.c order/numbers.c order/sheet.c
  problem/boundary.c problem/checks.c problem/describe.c problem/document.c problem/equations.c
  problem/linear.c problem/mesh.c problem/problem.c problem/values.c
  report/command.c report/markdown.c report/page.c report/verdicts.c
  run/command.c run/inspect.c run/model.c run/picture.c run/record.c run/size.c run/snapshot.c
  run/steady.c run/verdict.c run/warnings.c
  study/command.c study/study.c)
target_include_directories(steklov_cli PUBLIC .)
target_link_libraries(steklov_cli PUBLIC steklov_support)
steklov_warnings(steklov_cli)

add_executable(steklov_command main.c)
set_target_properties(steklov_command PROPERTIES OUTPUT_NAME steklov)
target_link_libraries(steklov_command PRIVATE steklov_cli)
steklov_warnings(steklov_command)
steklov_install_program(steklov_command)

# bin/steklov finds its data in ../share/steklov, here as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/steklov)
foreach(folder docs plots reference)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/steklov/${folder}
       SYMBOLIC)
endforeach()

if(STEKLOV_INSTALL)
  install(DIRECTORY ../experiments/cases DESTINATION share/steklov/experiments)
  install(DIRECTORY ../docs ../plots ../reference DESTINATION share/steklov
          USE_SOURCE_PERMISSIONS PATTERN CMakeLists.txt EXCLUDE PATTERN *.cmake EXCLUDE)
  install(FILES steklov.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
