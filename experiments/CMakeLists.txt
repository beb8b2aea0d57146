add_subdirectory(harness)

# The equations that two programs share, or that would crowd one.
add_library(steklov_equations STATIC equations/burgers.c equations/harmonic.c
            equations/moving_data.c equations/standing_waves.c equations/vortex.c)
target_include_directories(steklov_equations PUBLIC .)
target_link_libraries(steklov_equations PUBLIC steklov_harness)
steklov_warnings(steklov_equations)

foreach(name time_dependent_bc derivative_jump schrodinger_harmonic richardson
             schrodinger_nonanalytic burgers_vortex burgers_crossflow rational_propagator)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE steklov_equations)
  steklov_warnings(${name})
  steklov_install_program(${name})
endforeach()

if(STEKLOV_INSTALL)
  install(DIRECTORY cases DESTINATION share/steklov/experiments)
endif()

add_subdirectory(benchmark)
