include(cmake/ChooseBlas.cmake)
include(cmake/Library.cmake)
include(cmake/OrderTest.cmake) # for a project that builds Steklov as a part of itself
set(STEKLOV_LAPACK_LIBRARIES ${LAPACK_LIBRARIES} PARENT_SCOPE)

file(GLOB solver_sources CONFIGURE_DEPENDS src/*/*.c)
add_library(steklov_objects OBJECT ${solver_sources})
target_include_directories(steklov_objects PUBLIC include PRIVATE src)
target_compile_definitions(steklov_objects PRIVATE
  _DEFAULT_SOURCE STEKLOV_VERSION="${PROJECT_VERSION}" STEKLOV_BLAS_NAME="${blas_name}"
  $<$<BOOL:${STEKLOV_HAVE_OPENBLAS}>:STEKLOV_HAVE_OPENBLAS>
  $<$<BOOL:${STEKLOV_HAVE_BLAS_BUFFERS}>:STEKLOV_HAVE_BLAS_BUFFERS>)
steklov_warnings(steklov_objects)
if(STEKLOV_WERROR) # a thread's stack may be as small as 128 kB
  target_compile_options(steklov_objects PRIVATE -Wframe-larger-than=20000)
endif()

# Strict C11 forbids fusing a product with a sum, and the kernels live on that.
set(kernel_options -ffp-contract=fast)
# Sanitizers other than that of addresses make the kernels, and so the tests, several times slower.
if(CMAKE_C_FLAGS MATCHES -fsanitize)
  list(APPEND kernel_options -O2 -fno-sanitize=undefined -fno-sanitize-address-use-after-scope)
endif()
set_source_files_properties(src/algebra/kernels_avx2.c src/algebra/kernels_avx512.c
  src/algebra/kernels_portable.c
  PROPERTIES COMPILE_OPTIONS "${kernel_options}")

# Files rather than imported targets, so that a consumer in C++ or Fortran need not find them again.
set(dependencies ${LAPACK_LIBRARIES} m)
if(STEKLOV_OPENMP)
  find_package(OpenMP COMPONENTS C)
  if(OpenMP_C_FOUND)
    find_package(Threads REQUIRED)
    target_link_libraries(steklov_objects PRIVATE OpenMP::OpenMP_C)
    list(APPEND dependencies ${OpenMP_C_LIBRARIES} ${CMAKE_THREAD_LIBS_INIT})
  endif()
endif()
list(REMOVE_DUPLICATES dependencies)

steklov_library(steklov steklov_objects)
target_link_libraries(steklov_static PRIVATE ${dependencies})
target_link_libraries(steklov_shared PRIVATE ${dependencies})

add_subdirectory(support)
add_subdirectory(problem)

if(STEKLOV_INSTALL)
  include(${PROJECT_SOURCE_DIR}/lib/cmake/InstallLibrary.cmake)
endif()
if(STEKLOV_TESTS)
  add_subdirectory(examples)
  add_subdirectory(python)
  add_subdirectory(tests)
endif()
