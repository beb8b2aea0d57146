# What find_package(steklov) reads. The command is there only if the suite was built.
include(${CMAKE_CURRENT_LIST_DIR}/steklovLibraries.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/steklovCommand.cmake OPTIONAL)
include(${CMAKE_CURRENT_LIST_DIR}/OrderTest.cmake)
