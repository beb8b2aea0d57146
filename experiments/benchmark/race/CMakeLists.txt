# The benchmark is not installed, so it reads its ladders and problems from this folder.
add_library(steklov_race STATIC ladder.c race.c races.c standings.c with_fenicsx.c with_steklov.c)
target_link_libraries(steklov_race PUBLIC steklov::problem steklov_harness)
target_compile_definitions(steklov_race PUBLIC "RACE_FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}\"")
steklov_warnings(steklov_race)

find_path(FFTW_INCLUDE_DIR fftw3.h)
find_library(FFTW_LIBRARY fftw3)
if(FFTW_INCLUDE_DIR AND FFTW_LIBRARY)
  target_sources(steklov_race PRIVATE spectral.c with_fourier.c with_split_step.c)
  target_include_directories(steklov_race SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
  target_link_libraries(steklov_race PRIVATE ${FFTW_LIBRARY})
  target_compile_definitions(steklov_race PUBLIC HAVE_FFTW)
endif()

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
