add_library(steklov_harness STATIC
  experiment.c measure.c results.c sampling.c show.c simulation.c symmetry.c)
target_include_directories(steklov_harness PUBLIC .)
target_link_libraries(steklov_harness PUBLIC steklov_support)
steklov_warnings(steklov_harness)

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
