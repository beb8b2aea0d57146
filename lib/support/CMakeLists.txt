# What every program of the suite needs. It knows nothing of the experiments.
find_package(Git QUIET)
set(header ${CMAKE_CURRENT_BINARY_DIR}/build_commit.h)
set(record_commit ${CMAKE_COMMAND} -DGIT=${GIT_EXECUTABLE} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DHEADER=${header} -P ${CMAKE_CURRENT_SOURCE_DIR}/RecordCommit.cmake)
execute_process(COMMAND ${record_commit}) # so that linters find the header before any build
add_custom_target(steklov_commit COMMAND ${record_commit} BYPRODUCTS ${header} VERBATIM)

add_library(steklov_support STATIC atomic_file.c exit_code.c folder.c parse.c pool.c progress.c
  provenance.c rate.c table.c text.c words.c)
add_dependencies(steklov_support steklov_commit)
target_include_directories(steklov_support PUBLIC .. PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(steklov_support PRIVATE
  "BUILD_COMPILER=\"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION} ($<CONFIG>)\"")
target_link_libraries(steklov_support PUBLIC steklov::steklov m)
steklov_warnings(steklov_support)

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
