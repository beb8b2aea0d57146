if(STEKLOV_INSTALL AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
  foreach(way IN ITEMS exported_symbols fetch_content find_package pkg_config)
    add_test(NAME package.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh ${way} ${PROJECT_BINARY_DIR})
    set_tests_properties(package.${way} PROPERTIES LABELS package RESOURCE_LOCK install_manifest)
  endforeach()
endif()

if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
  return()
endif()

# With the library's own objects, because some tests reach inside it.
add_library(steklov_test_problems STATIC assembled.c flows.c problem.c shapes.c
            $<TARGET_OBJECTS:steklov_objects>)
target_include_directories(steklov_test_problems PUBLIC ${CMOCKA_INCLUDE_DIR} ../include ../src)
target_link_libraries(steklov_test_problems PUBLIC ${dependencies} ${CMOCKA_LIBRARY})
target_compile_definitions(steklov_test_problems PUBLIC
  REFERENCE_FOLDER="${PROJECT_SOURCE_DIR}/reference"
  TEST_DATA_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/data")

foreach(name IN ITEMS causes checkpoint control field geometry input kernels modes
                      moving_boundary published rounding slope_form solver stepper tableau)
  steklov_unit_test(${name} steklov_test_problems)
endforeach()
set_tests_properties(unit.geometry unit.solver unit.stepper PROPERTIES PROCESSORS 2)
set_tests_properties(unit.modes unit.moving_boundary PROPERTIES LABELS "unit;slow" COST 100)

find_package(Threads REQUIRED)
steklov_unit_test(sharing steklov_test_problems Threads::Threads)
if(CMAKE_SYSTEM_NAME STREQUAL Linux) # its linker can put our calloc and free in place of the system's
  steklov_unit_test(memory steklov_test_problems -Wl,--wrap=calloc,--wrap=free)
endif()

find_path(ARKODE_INCLUDE_DIR arkode/arkode_arkstep.h)
find_library(ARKODE_LIBRARY sundials_arkode)
find_library(SUNDIALS_CORE_LIBRARY sundials_core) # from version 7 on
if(ARKODE_INCLUDE_DIR AND ARKODE_LIBRARY)
  steklov_unit_test(arkode steklov_test_problems ${ARKODE_LIBRARY}
                    $<$<BOOL:${SUNDIALS_CORE_LIBRARY}>:${SUNDIALS_CORE_LIBRARY}>)
  target_include_directories(test_arkode PRIVATE ${ARKODE_INCLUDE_DIR})
else()
  message(STATUS "SUNDIALS was not found (Debian: libsundials-dev), so unit.arkode is left out.")
endif()
