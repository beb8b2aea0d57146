# CTest's own properties test either the exit code or the output. This tests both.
execute_process(COMMAND ${PROGRAM} ${ARGUMENTS}
                RESULT_VARIABLE code OUTPUT_VARIABLE output ERROR_VARIABLE output)
if(NOT code STREQUAL CODE OR NOT output MATCHES "${PATTERN}")
  message(FATAL_ERROR "Expected exit code ${CODE} and '${PATTERN}', but got ${code} and:\n${output}")
endif()
