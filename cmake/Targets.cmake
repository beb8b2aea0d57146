# Strict warnings, for everything but tests.
function(steklov_warnings target)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
      -Wcast-qual -Wvla -Wformat=2 $<$<BOOL:${STEKLOV_WERROR}>:-Werror>)
  endif()
endfunction()

if(STEKLOV_TESTS)
  find_path(CMOCKA_INCLUDE_DIR cmocka.h)
  find_library(CMOCKA_LIBRARY cmocka)
  if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
    message(WARNING "cmocka was not found (Debian: libcmocka-dev), so the unit tests are left out.")
  endif()
endif()

# steklov_unit_test(NAME LIBRARY...) builds test_NAME.c into the CTest test unit.NAME.
function(steklov_unit_test name)
  if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
    return()
  endif()
  add_executable(test_${name} test_${name}.c)
  target_include_directories(test_${name} PRIVATE ${CMOCKA_INCLUDE_DIR})
  target_link_libraries(test_${name} PRIVATE ${ARGN} ${CMOCKA_LIBRARY} m)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME unit.${name} COMMAND test_${name})
  set_tests_properties(unit.${name} PROPERTIES LABELS unit)
endfunction()
