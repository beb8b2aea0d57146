include(cmake/ChooseBlas.cmake)
set(STEKLOV_LAPACK_LIBRARIES ${LAPACK_LIBRARIES} PARENT_SCOPE)

file(GLOB solver_sources CONFIGURE_DEPENDS src/*/*.c)
add_library(steklov_objects OBJECT ${solver_sources})
set_target_properties(steklov_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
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
set_source_files_properties(src/algebra/kernels_avx2.c src/algebra/kernels_avx512.c
  src/algebra/kernels_portable.c
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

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

# An archive exports whatever its members share. Linking them into one lets that be made local.
set(archive_members $<TARGET_OBJECTS:steklov_objects>)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_OBJCOPY AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION
   AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize|-flto")
  add_custom_command(OUTPUT steklov.o
    COMMAND ${CMAKE_LINKER} -r -o steklov.o ${archive_members}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden steklov.o
    DEPENDS steklov_objects ${archive_members} COMMAND_EXPAND_LISTS VERBATIM)
  set(archive_members ${CMAKE_CURRENT_BINARY_DIR}/steklov.o)
endif()
add_library(steklov_static STATIC ${archive_members})
add_library(steklov_shared SHARED $<TARGET_OBJECTS:steklov_objects>)
set_target_properties(steklov_shared PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} EXPORT_NAME steklov)
foreach(library steklov_static steklov_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME steklov LINKER_LANGUAGE C)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()

# Our own programs carry the library inside, so they run wherever they are moved.
if(BUILD_SHARED_LIBS AND NOT PROJECT_IS_TOP_LEVEL)
  add_library(steklov::steklov ALIAS steklov_shared)
else()
  add_library(steklov::steklov ALIAS steklov_static)
endif()
add_library(steklov::steklov_static ALIAS steklov_static)

add_subdirectory(support)
add_subdirectory(problem)

if(STEKLOV_INSTALL)
  include(${PROJECT_SOURCE_DIR}/lib/cmake/InstallLibrary.cmake)
endif()
if(STEKLOV_TESTS)
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
