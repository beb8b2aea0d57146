file(GLOB problem_sources CONFIGURE_DEPENDS formula/*.c file/*.c model/*.c)
add_library(steklov_problem STATIC ${problem_sources})
target_link_libraries(steklov_problem PUBLIC steklov_support)
steklov_warnings(steklov_problem)

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
