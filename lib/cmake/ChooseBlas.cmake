# Sets LAPACK_LIBRARIES, which is empty where the compiler links BLAS by itself, and blas_name,
# STEKLOV_HAVE_OPENBLAS and STEKLOV_HAVE_BLAS_BUFFERS.

# OpenBLAS if it is there, unless BLA_VENDOR asks for another; else whatever CMake finds.
if(NOT DEFINED BLA_VENDOR AND NOT DEFINED ENV{BLA_VENDOR})
  set(BLA_VENDOR OpenBLAS)
  find_package(LAPACK QUIET)
  if(NOT LAPACK_FOUND)
    unset(BLA_VENDOR)
  endif()
endif()
find_package(LAPACK REQUIRED)

set(blas_name "the compiler's own BLAS")
if(LAPACK_LIBRARIES)
  list(GET LAPACK_LIBRARIES 0 blas_name)
  get_filename_component(blas_name "${blas_name}" NAME)
endif()

# CMake keeps the answers of these probes, which hold for one library only.
if(NOT "${STEKLOV_PROBED_BLAS}" STREQUAL "[${LAPACK_LIBRARIES}]")
  foreach(answer HAVE_OPENBLAS HAVE_BLAS_BUFFERS BLAS_PROBE_BUILT BLAS_INTEGER_BYTES)
    unset(STEKLOV_${answer} CACHE)
  endforeach()
  set(STEKLOV_PROBED_BLAS "[${LAPACK_LIBRARIES}]" CACHE INTERNAL "")
endif()
include(CheckFunctionExists)
set(CMAKE_REQUIRED_LIBRARIES ${LAPACK_LIBRARIES})
check_function_exists(openblas_get_parallel STEKLOV_HAVE_OPENBLAS)
if(STEKLOV_HAVE_OPENBLAS)
  check_function_exists(blas_memory_alloc STEKLOV_HAVE_BLAS_BUFFERS)
endif()
unset(CMAKE_REQUIRED_LIBRARIES)

# The library asks again when it runs, since another BLAS may be loaded then.
if(NOT CMAKE_CROSSCOMPILING AND NOT DEFINED STEKLOV_BLAS_INTEGER_BYTES)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/integer_bytes.c [[
void ilaver_(void *, void *, void *);
int main(void)
{
    _Alignas(8) int version[3][2] = {{-1, -1}};
    ilaver_(version[0], version[1], version[2]);
    return version[0][1] == -1 ? 4 : 8;
}
]])
  try_run(STEKLOV_BLAS_INTEGER_BYTES STEKLOV_BLAS_PROBE_BUILT ${CMAKE_CURRENT_BINARY_DIR}
          ${CMAKE_CURRENT_BINARY_DIR}/integer_bytes.c LINK_LIBRARIES ${LAPACK_LIBRARIES})
endif()
if(STEKLOV_BLAS_INTEGER_BYTES EQUAL 8)
  message(FATAL_ERROR "Steklov needs a BLAS with 32-bit integers, and ${blas_name} has 64-bit ones. "
                      "Choose another with BLA_VENDOR, and leave BLA_SIZEOF_INTEGER at 4.")
endif()

if(STEKLOV_HAVE_OPENBLAS)
  message(STATUS "Steklov uses OpenBLAS")
else()
  message(WARNING "Steklov uses ${blas_name}, not OpenBLAS. If that is the reference BLAS, "
                  "factorizations will be slow (Debian: install libopenblas-dev).")
endif()
