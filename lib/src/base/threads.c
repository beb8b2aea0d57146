#include "base/threads.h"

#include "base/crowding.h"

#include <sched.h>
#include <stdatomic.h>
#ifdef _OPENMP
#include <omp.h>
#include <time.h>
#endif
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Enough runs to even out the threads' shares, and few enough for each to stream its matrices. */
enum { RUNS_PER_THREAD = 16, SPINS_BEFORE_YIELDING = 2000 };

enum { MOST_PARTS = 64 };

/* Both kinds count runs over all phases. */
struct team_counters {
    struct {
        _Alignas(64) atomic_size_t drawn;
    } parts[MOST_PARTS];
    _Alignas(64) atomic_size_t finished;
    atomic_flag locked;
};

/* Runs the body as one member of the team, with subnormal numbers as zero. */
static void serve(struct team_counters *team, size_t index, size_t size,
                  void (*body)(team_member *, void *), void *context)
{
    team_member self = {.team = team, .index = index, .size = size};
#ifdef __SSE2__
    const unsigned flush_results = 0x8000, flush_inputs = 0x0040, mode = _mm_getcsr();
    _mm_setcsr(mode | flush_results | flush_inputs);
    body(&self, context);
    _mm_setcsr(mode);
#else
    body(&self, context);
#endif
}

#ifdef _OPENMP

/* Per calling thread, like libgomp's pool. */
static _Thread_local crowding seen;

/* The seconds on a clock. */
static double read_clock(clockid_t which)
{
    struct timespec now = {0};
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Runs the body in a parallel region, and times that. A thread's processor time costs a system
 * call, and in a calm the wall clock tells the same. */
static void run_region(struct team_counters *team, int threads, void (*body)(team_member *, void *),
                       void *context)
{
    const clockid_t work_clock = sk_is_calm(&seen) ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID;
    const double start = read_clock(CLOCK_MONOTONIC);
    double work = 0, longest = 0;
#pragma omp parallel num_threads(threads) reduction(+ : work) reduction(max : longest)
    {
        const double before = read_clock(work_clock);
        serve(team, (size_t)omp_get_thread_num(), (size_t)threads, body, context);
        work = longest = read_clock(work_clock) - before;
    }
    sk_note_region(&seen,
                   (region_times){threads, start, read_clock(CLOCK_MONOTONIC), work, longest});
}

#endif

void sk_run_team(int threads, void (*body)(team_member *self, void *context), void *context)
{
    struct team_counters team = {.locked = ATOMIC_FLAG_INIT};
#ifdef _OPENMP
    if (threads > 1)
        threads = sk_next_team(sk_uncrowded_team(&seen, threads, read_clock(CLOCK_MONOTONIC)));
    if (threads > 1) {
        run_region(&team, threads, body, context);
        return;
    }
#endif
    (void)threads;
    serve(&team, 0, 1, body, context);
}

/* Takes the next of a part's `runs` runs in this phase; NONE if they are all gone. */
static size_t draw_run(const team_member *self, size_t part, size_t runs)
{
    atomic_size_t *counter = &self->team->parts[part].drawn;
    for (size_t drawn = atomic_load(counter); drawn < self->phase_start + runs;)
        if (atomic_compare_exchange_weak(counter, &drawn, drawn + 1))
            return part * runs + drawn - self->phase_start;
    return NONE;
}

/* Waits until the team has finished this many runs. */
static void await_runs(const team_member *self, size_t runs)
{
    for (size_t spins = 0; atomic_load(&self->team->finished) < runs; spins++)
        if (spins > SPINS_BEFORE_YIELDING)
            sched_yield();
}

bool sk_next_item(team_member *self, size_t count, size_t *item)
{
    while (self->item == self->run_end) {
        const size_t parts = sk_min(self->size, MOST_PARTS);
        const size_t runs = sk_min(parts == 1 ? 1 : RUNS_PER_THREAD, (count + parts - 1) / parts);
        if (self->parts_done == parts) {
            if (self->drawn > 0)
                atomic_fetch_add(&self->team->finished, self->drawn);
            self->phase_start += runs;
            self->parts_done = self->drawn = 0;
            return false;
        }
        const size_t run = draw_run(self, (self->index + self->parts_done) % parts, runs);
        if (run == NONE) {
            self->parts_done++;
            continue;
        }
        if (self->drawn++ == 0)
            await_runs(self, parts * self->phase_start);
        self->item = count * run / (parts * runs);
        self->run_end = count * (run + 1) / (parts * runs);
    }
    *item = self->item++;
    return true;
}

void sk_lock(team_member *self)
{
    while (atomic_flag_test_and_set(&self->team->locked))
        sched_yield();
}

void sk_unlock(team_member *self)
{
    atomic_flag_clear(&self->team->locked);
}

void sk_note_failure(team_member *self, first_failure *first, size_t item, steklov_status status,
                     const steklov_error *error)
{
    if (status == STEKLOV_OK)
        return;
    sk_lock(self);
    if (first->status == STEKLOV_OK || item < first->item)
        *first = (first_failure){status, item, *error};
    sk_unlock(self);
}

steklov_status sk_report_failure(const first_failure *first, steklov_error *error)
{
    if (first->status != STEKLOV_OK && error)
        *error = first->error;
    return first->status;
}
