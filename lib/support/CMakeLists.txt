# Private helpers. These never print or exit, so the problem library holds them too.
add_library(steklov_quiet_objects OBJECT atomic_file.c failure.c folder.c machine.c parse.c pool.c
            rate.c table.c text.c tokens.c words.c)
target_include_directories(steklov_quiet_objects PUBLIC .. ../include)
steklov_warnings(steklov_quiet_objects)
if(NOT STEKLOV_SUITE AND NOT STEKLOV_TESTS)
  return()
endif()

# With the rest, they are what every program of the suite needs.
find_package(Git QUIET)
set(header ${CMAKE_CURRENT_BINARY_DIR}/build_commit.h)
set(record_commit ${CMAKE_COMMAND} -DGIT=${GIT_EXECUTABLE} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DHEADER=${header} -P ${CMAKE_CURRENT_SOURCE_DIR}/RecordCommit.cmake)
execute_process(COMMAND ${record_commit}) # so that linters find the header before any build
add_custom_target(steklov_commit COMMAND ${record_commit} BYPRODUCTS ${header} VERBATIM)

add_library(steklov_support STATIC options.c program.c progress.c provenance.c
            $<TARGET_OBJECTS:steklov_quiet_objects>)
add_dependencies(steklov_support steklov_commit)
target_include_directories(steklov_support PUBLIC .. PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(steklov_support PRIVATE
  "BUILD_COMPILER=\"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION} ($<CONFIG>)\"")
target_link_libraries(steklov_support PUBLIC steklov::steklov m $<$<PLATFORM_ID:Darwin>:iconv>)
steklov_warnings(steklov_support)

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
