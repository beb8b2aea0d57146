#include "base/crowding.h"

#include <math.h>

/* A team may lose about one time slice of the scheduler. It may also save up some of its gains, so
 * that a passing disturbance changes nothing. */
static const double MOST_DEBT = 0.004, MOST_CREDIT = 0.03;

/* Each new try of the whole team costs a few slices, so the pauses double while it fails. */
static const double SHORTEST_PAUSE = 0.025, LONGEST_PAUSE = 0.8;

bool sk_is_calm(const crowding *seen)
{
    return seen->debt < MOST_DEBT / 4 - MOST_CREDIT;
}

int sk_uncrowded_team(const crowding *seen, int threads, double now)
{
    return now < seen->until && seen->limit < threads ? seen->limit : threads;
}

void sk_note_region(crowding *seen, region_times region)
{
    const int half = region.threads / 2;
    const double time_of_half = fmax(region.longest, region.work / half);
    seen->debt += region.end - region.start - time_of_half;
    if (seen->debt < -MOST_CREDIT) {
        seen->debt = -MOST_CREDIT;
        if (region.start >= seen->until)
            seen->pause = 0;
    } else if (seen->debt > MOST_DEBT) {
        const double pause = fmin(fmax(2 * seen->pause, SHORTEST_PAUSE), LONGEST_PAUSE);
        *seen = (crowding){.limit = half, .until = region.end + pause, .pause = pause};
    }
}
