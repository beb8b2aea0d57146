/* Smaller teams while other work shares the cores.
 *
 * A parallel region ends only when all its threads have run, and OpenMP's threads spin while they
 * wait. If the system has put one aside, a region of microseconds takes milliseconds. So each
 * region is timed against half its team, and once the team has lost more than it lately gained, the
 * half takes over for a while. No result depends on the size of a team. */
#ifndef STEKLOV_CROWDING_H
#define STEKLOV_CROWDING_H

#include <stdbool.h>

/* What one calling thread has seen. It starts as zero, and its times are in seconds. */
typedef struct {
    double debt;  /* what the team has lost, less what it has gained */
    int limit;    /* on the team, */
    double until; /* up to this time */
    double pause; /* how long the last limit was to hold; 0 once the team has proved itself */
} crowding;

typedef struct {
    int threads;
    double start, end;
    double work, longest; /* processor time: of all threads, and of the busiest */
} region_times;

/* Whether the team has gained for some time, and lost next to nothing lately. */
bool sk_is_calm(const crowding *seen);

/* How many of these threads a region should have that starts now. */
int sk_uncrowded_team(const crowding *seen, int threads, double now);

/* Takes account of a region with at least two threads. */
void sk_note_region(crowding *seen, region_times region);

#endif
