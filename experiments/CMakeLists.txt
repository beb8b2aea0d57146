add_subdirectory(harness)

# The equations that two programs share.
add_library(steklov_problems STATIC problems/burgers.c problems/harmonic.c problems/vortex.c)
target_include_directories(steklov_problems PUBLIC .)
target_link_libraries(steklov_problems PUBLIC steklov_harness)
steklov_warnings(steklov_problems)

foreach(name time_dependent_bc derivative_jump schrodinger_harmonic richardson
             schrodinger_nonanalytic burgers_vortex burgers_crossflow)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE steklov_problems)
  steklov_warnings(${name})
  steklov_install_program(${name})
endforeach()

add_subdirectory(benchmark)
