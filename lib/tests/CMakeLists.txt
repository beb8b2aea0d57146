if(STEKLOV_INSTALL AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
  foreach(way IN ITEMS exported_symbols fetch_content find_package pkg_config)
    add_test(NAME package.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh ${way} ${PROJECT_BINARY_DIR})
    set_tests_properties(package.${way} PROPERTIES LABELS package RESOURCE_LOCK install_manifest)
  endforeach()

  find_library(OPENBLAS_LIBRARY openblas)
  find_library(OPENBLAS64_LIBRARY openblas64)
  if(OPENBLAS_LIBRARY)
    set(cases linked_by_compiler vendor_changes own_folder)
    if(OPENBLAS64_LIBRARY AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.22) # for BLA_SIZEOF_INTEGER
      list(APPEND cases long_integers)
    endif()
    foreach(case IN LISTS cases)
      add_test(NAME package.blas_${case} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/configure.sh ${case} ${OPENBLAS_LIBRARY})
      set_tests_properties(package.blas_${case} PROPERTIES LABELS package)
    endforeach()
  endif()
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

foreach(name IN ITEMS adapt blocks causes checkpoint collocation control field geometry input kernels modes
                      moving_boundary own_pair plain_hps published rod rounding slope_form solver stepper system
                      tableau waves)
  steklov_unit_test(${name} steklov_test_problems)
endforeach()
if(STEKLOV_OPENMP)
  set_tests_properties(unit.geometry unit.solver unit.stepper PROPERTIES PROCESSORS 2)
endif()
set_tests_properties(unit.geometry PROPERTIES COST 90)
set_tests_properties(unit.modes unit.moving_boundary unit.waves PROPERTIES LABELS "unit;slow" COST 100)

find_package(Threads REQUIRED)
steklov_unit_test(sharing steklov_test_problems Threads::Threads)
if(CMAKE_SYSTEM_NAME STREQUAL Linux) # its linker can put our calloc and free in place of the system's
  steklov_unit_test(memory steklov_test_problems -Wl,--wrap=calloc,--wrap=free)
endif()

# platform_test(NAME CASE VARIABLE=VALUE...) runs one case of test_platform.c in that environment.
function(platform_test name case)
  add_test(NAME platform.${name} COMMAND test_platform ${case})
  set_tests_properties(platform.${name} PROPERTIES LABELS platform TIMEOUT 300 PROCESSORS 2 ENVIRONMENT "${ARGN}")
endfunction()

if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_C_FLAGS MATCHES -fsanitize)
  steklov_test_program(platform steklov_test_problems Threads::Threads)
  platform_test(fork the_child_of_a_fork_solves)
  platform_test(small_stack a_stack_of_128_kb_is_enough OMP_STACKSIZE=128K)
  platform_test(tiny_stack one_thread_serves_where_no_other_can OMP_STACKSIZE=32K)
  platform_test(no_thread one_thread_serves_where_no_other_can OMP_STACKSIZE=200000G)
  platform_test(thread_limit one_thread_serves_where_no_other_can OMP_THREAD_LIMIT=1)
  if(STEKLOV_HAVE_BLAS_BUFFERS)
    platform_test(many_threads no_more_threads_call_than_openblas_serves)
    platform_test(address_space a_limit_on_the_address_space_never_hangs OPENBLAS_NUM_THREADS=1)
  endif()

  # Debian keeps each build of OpenBLAS in a folder of its own.
  set(builds /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})
  foreach(build IN ITEMS serial openmp pthread)
    set(library ${builds}/openblas-${build}/libopenblas.so.0)
    if(STEKLOV_HAVE_OPENBLAS AND EXISTS ${library})
      platform_test(${build}_threads threads_factor_to_the_bits_of_one LD_PRELOAD=${library})
      platform_test(${build}_callers two_callers_factor_at_once LD_PRELOAD=${library})
      platform_test(${build}_small a_small_mesh_has_the_same_bits_on_any_threads LD_PRELOAD=${library})
    endif()
  endforeach()
  if(EXISTS ${builds}/libopenblas64.so.0)
    platform_test(long_integers a_blas_with_long_integers_is_refused LD_PRELOAD=${builds}/libopenblas64.so.0)
  endif()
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
