# Everything but main(), so that tests can link it.
file(GLOB command_sources CONFIGURE_DEPENDS base/*.c check/*.c compare/*.c eigen/*.c export/*.c order/*.c
     report/*.c run/*.c study/*.c)
add_library(steklov_cli STATIC ${command_sources})
target_include_directories(steklov_cli PUBLIC .)
target_link_libraries(steklov_cli PUBLIC steklov::problem steklov_support)
steklov_warnings(steklov_cli)

add_executable(steklov_command main.c)
set_target_properties(steklov_command PROPERTIES OUTPUT_NAME steklov EXPORT_NAME command)
add_executable(steklov::command ALIAS steklov_command)
target_link_libraries(steklov_command PRIVATE steklov_cli)
steklov_warnings(steklov_command)
steklov_install_program(steklov_command EXPORT steklov_command)

# bin/steklov finds its data in ../share/steklov, here as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/steklov)
foreach(folder docs plots reference)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/steklov/${folder}
       SYMBOLIC)
endforeach()

if(STEKLOV_INSTALL)
  install(EXPORT steklov_command NAMESPACE steklov:: FILE steklovCommand.cmake
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/steklov)
  install(DIRECTORY ../docs ../plots ../reference DESTINATION share/steklov
          USE_SOURCE_PERMISSIONS PATTERN CMakeLists.txt EXCLUDE PATTERN *.cmake EXCLUDE
          PATTERN frozen EXCLUDE PATTERN __pycache__ EXCLUDE)
  install(FILES steklov.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
