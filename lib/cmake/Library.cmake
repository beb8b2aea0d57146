# steklov_library(NAME OBJECTS...) makes libNAME, shared and static, from those object libraries.
# With NAME = steklov_problem, say, a consumer links steklov::problem or steklov::problem_static.
function(steklov_library name)
  set_target_properties(${ARGN} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  list(TRANSFORM ARGN REPLACE "^.+$" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  string(REPLACE steklov_ "" short_name ${name})

  # An archive exports whatever its members share. Linking them into one lets that be made local.
  set(archive_members ${objects})
  if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_OBJCOPY AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION
     AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize|-flto")
    add_custom_command(OUTPUT ${name}.o
      COMMAND ${CMAKE_LINKER} -r -o ${name}.o ${objects}
      COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${name}.o
      DEPENDS ${ARGN} ${objects} COMMAND_EXPAND_LISTS VERBATIM)
    set(archive_members ${CMAKE_CURRENT_BINARY_DIR}/${name}.o)
  endif()
  add_library(${name}_static STATIC ${archive_members})
  add_library(${name}_shared SHARED ${objects})
  set_target_properties(${name}_static PROPERTIES EXPORT_NAME ${short_name}_static)
  set_target_properties(${name}_shared PROPERTIES EXPORT_NAME ${short_name}
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  foreach(library ${name}_static ${name}_shared)
    set_target_properties(${library} PROPERTIES OUTPUT_NAME ${name} LINKER_LANGUAGE C
      ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
    target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  endforeach()

  # Our own programs carry the libraries inside, so they run wherever they are moved.
  if(BUILD_SHARED_LIBS AND NOT PROJECT_IS_TOP_LEVEL)
    add_library(steklov::${short_name} ALIAS ${name}_shared)
  else()
    add_library(steklov::${short_name} ALIAS ${name}_static)
  endif()
  add_library(steklov::${short_name}_static ALIAS ${name}_static)
endfunction()
