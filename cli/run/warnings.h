/* What the snapshots of a run tell about how far it can be trusted. */
#ifndef RUN_WARNINGS_H
#define RUN_WARNINGS_H

#include "run/record.h"

/* Fails if the latest snapshot is the mesh's shortest waves, grown out of all proportion. */
exit_code refuse_blow_up(const run_record *record, steklov_error *error);

/* Warns of a mesh that is too coarse, and of an error that the mesh does not explain. */
void print_warnings(const run_record *record);

#endif
