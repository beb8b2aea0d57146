set(STEKLOV_RESULTS ${PROJECT_SOURCE_DIR}/results CACHE PATH "The results that the plots target draws")
add_custom_target(plots COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/draw.sh ${STEKLOV_RESULTS}
                  USES_TERMINAL VERBATIM)
