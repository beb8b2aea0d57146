/* A team of threads that works through phases of independent items.
 *
 * Each thread starts on its own part of a phase, the same every time, so that data stay in its
 * cache. Then it takes runs of items from the others' parts. It waits only for the items of earlier
 * phases, so a thread that the system has put aside holds up no more than the runs that it has
 * drawn. */
#ifndef STEKLOV_THREADS_H
#define STEKLOV_THREADS_H

#include "base/base.h"

typedef struct {
    struct team_counters *team;
    size_t index, size; /* of this thread, and of the team */

    size_t phase_start;       /* the runs in one part, over all earlier phases */
    size_t parts_done, drawn; /* in this phase: parts found empty, and runs taken */
    size_t item, run_end;     /* in the run at hand */
} team_member;

/* The threads that are worth starting for a problem with this many nodes. */
int sk_threads_for(size_t nodes);

/* How many of these threads the next parallel region can have. */
int sk_next_team(int threads);

/* Calls body on each of up to `threads` threads. They treat subnormal numbers as zero meanwhile:
 * Gaussian tails and far blocks of the merge matrices underflow, and subnormals are slow. */
void sk_run_team(int threads, void (*body)(team_member *self, void *context), void *context);

/* Gives this thread its next item of a phase with `count` items; false when none is left. Every
 * thread must go through the same phases, each to its end:  while (sk_next_item(self, n, &i)) ...
 */
bool sk_next_item(team_member *self, size_t count, size_t *item);

/* The first failure in a phase, by item, so that it does not depend on the threads. */
typedef struct {
    steklov_status status;
    size_t item;
    steklov_error error;
} first_failure;

void sk_note_failure(team_member *self, first_failure *first, size_t item, steklov_status status,
                     const steklov_error *error);
steklov_status sk_report_failure(const first_failure *first, steklov_error *error);

/* Between these two, no other thread of the team is. */
void sk_lock(team_member *self);
void sk_unlock(team_member *self);

#endif
