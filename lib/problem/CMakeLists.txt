file(GLOB problem_sources CONFIGURE_DEPENDS *.c formula/*.c table/*.c file/*.c export/*.c
     survey/*.c model/*.c estimate/*.c gate/*.c study/*.c)
add_library(steklov_problem_objects OBJECT ${problem_sources})
target_link_libraries(steklov_problem_objects PUBLIC steklov_quiet_objects)
steklov_warnings(steklov_problem_objects)

steklov_library(steklov_problem steklov_problem_objects steklov_quiet_objects)
target_link_libraries(steklov_problem_static PUBLIC steklov_static PRIVATE m)
target_link_libraries(steklov_problem_shared PUBLIC steklov_shared PRIVATE m)
if(APPLE) # where iconv is a library of its own
  target_link_libraries(steklov_problem_static PRIVATE iconv)
  target_link_libraries(steklov_problem_shared PRIVATE iconv)
  set_property(TARGET steklov_problem_shared APPEND PROPERTY INSTALL_RPATH @loader_path)
else()
  set_property(TARGET steklov_problem_shared APPEND PROPERTY INSTALL_RPATH $ORIGIN)
endif()

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
