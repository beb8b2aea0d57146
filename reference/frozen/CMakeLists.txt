# One folder for each release; see README.md.
add_subdirectory(1.0)
add_subdirectory(1.1)
