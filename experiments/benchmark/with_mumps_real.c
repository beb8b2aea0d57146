#include <dmumps_c.h>

#define SOLVER with_mumps_real
#define CALL_MUMPS dmumps_c
typedef DMUMPS_STRUC_C mumps_state;
typedef DMUMPS_REAL mumps_scalar;

#include "with_mumps.inc"
