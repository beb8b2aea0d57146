# Runs PROGRAMS/EXPERIMENT at the quick size with OPTIONS into RESULTS, then holds it to CLAIMS.

# Without this table no claim holds, so an earlier run cannot pass for this one.
file(REMOVE ${RESULTS}/${EXPERIMENT}.csv)
execute_process(COMMAND ${PROGRAMS}/${EXPERIMENT} --size quick --out ${RESULTS} ${OPTIONS}
                OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${PROGRAMS}/steklov check ${RESULTS} --only ${CLAIMS}
                COMMAND_ERROR_IS_FATAL ANY)
