#include <zmumps_c.h>

#define SOLVER with_mumps_complex
#define CALL_MUMPS zmumps_c
typedef ZMUMPS_STRUC_C mumps_state;
typedef ZMUMPS_COMPLEX mumps_scalar;

#include "with_mumps.inc"
