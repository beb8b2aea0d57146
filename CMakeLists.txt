cmake_minimum_required(VERSION 3.21)
project(steklov VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "HPS solver with additive Runge-Kutta steps, and its verification suite")

option(STEKLOV_SUITE "Build the experiments and the steklov command" ${PROJECT_IS_TOP_LEVEL})
option(STEKLOV_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(STEKLOV_OPENMP "Use OpenMP if the compiler has it" ON)
option(STEKLOV_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_definitions(_XOPEN_SOURCE=700)

include(cmake/Targets.cmake)
if(STEKLOV_TESTS)
  enable_testing()
endif()

add_subdirectory(lib)
