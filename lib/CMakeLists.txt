# OpenBLAS if it is there, unless BLA_VENDOR asks for another; else whatever CMake finds.
if(NOT DEFINED BLA_VENDOR AND NOT DEFINED ENV{BLA_VENDOR})
  set(BLA_VENDOR OpenBLAS)
  find_package(LAPACK QUIET)
  if(NOT LAPACK_FOUND)
    unset(BLA_VENDOR)
  endif()
endif()
find_package(LAPACK REQUIRED)
set(STEKLOV_LAPACK_LIBRARIES ${LAPACK_LIBRARIES} PARENT_SCOPE)

include(CheckFunctionExists)
set(CMAKE_REQUIRED_LIBRARIES ${LAPACK_LIBRARIES})
check_function_exists(openblas_get_parallel STEKLOV_HAVE_OPENBLAS)
unset(CMAKE_REQUIRED_LIBRARIES)
list(GET LAPACK_LIBRARIES 0 blas_name)
get_filename_component(blas_name "${blas_name}" NAME)
if(STEKLOV_HAVE_OPENBLAS)
  message(STATUS "Steklov uses OpenBLAS")
else()
  message(WARNING "Steklov uses ${blas_name}, not OpenBLAS. If that is the reference BLAS, "
                  "factorizations will be slow (Debian: install libopenblas-dev).")
endif()

add_library(steklov
  # Memory, kernels and small matrices
  src/classes.c src/dense.c src/error.c src/kernels.c src/kernels_avx2.c src/kernels_avx512.c
  src/kernels_portable.c src/line.c src/memory.c src/packed.c src/threads.c
  # Mesh and fields
  src/basis.c src/calculus.c src/evaluate.c src/field.c src/function.c src/geometry.c src/mesh.c
  src/patch.c src/quadtree.c src/resample.c
  # Operator
  src/conormal.c src/divergence.c src/entries.c src/operator.c src/rows.c
  # Elliptic solver
  src/continuity.c src/factor.c src/jobs.c src/leaf.c src/likeness.c src/line_modes.c
  src/merge.c src/separable.c
  src/separable_solve.c src/solve.c src/solver.c src/tree.c
  # Time stepping
  src/advance.c src/cache.c src/checkpoint.c src/chunks.c src/extrapolate.c src/face_data.c
  src/iterate.c src/step.c src/stepper.c src/tableau.c src/word_file.c)
add_library(steklov::steklov ALIAS steklov)
target_include_directories(steklov PUBLIC include)
target_compile_definitions(steklov PRIVATE
  _DEFAULT_SOURCE STEKLOV_VERSION="${PROJECT_VERSION}" STEKLOV_BLAS_NAME="${blas_name}"
  $<$<BOOL:${STEKLOV_HAVE_OPENBLAS}>:STEKLOV_HAVE_OPENBLAS>)
target_link_libraries(steklov PRIVATE LAPACK::LAPACK m)
steklov_warnings(steklov)

# Strict C11 forbids fusing a product with a sum, and the kernels live on that.
set_source_files_properties(src/kernels_avx2.c src/kernels_avx512.c src/kernels_portable.c
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

if(STEKLOV_OPENMP)
  find_package(OpenMP COMPONENTS C)
  if(OpenMP_C_FOUND)
    target_link_libraries(steklov PRIVATE OpenMP::OpenMP_C)
  endif()
endif()

if(STEKLOV_TESTS)
  add_subdirectory(tests)
endif()
