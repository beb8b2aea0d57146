/* A search on disk: its last two trials, and the present one as it was at its last departure. The
 * file is a list of doubles, which one set of functions both writes and reads. */
#include "problem/adapt/search.h"
#include "problem/model/history.h"
#include "support/atomic_file.h"
#include "support/hash.h"

#include <math.h>
#include <stdint.h>

static const char MAGIC[8] = "STEKACC\n";
static const double FORMAT_VERSION = 1;

typedef struct {
    FILE *out; /* NULL while it is read */
    const char *words;
    size_t left;
    memory_pool *pool; /* for what is read */
    uint64_t checksum;
    bool extends; /* it is read for a later end */
    bool is_damaged;
} word_stream;

/* Writes or reads that many doubles. */
static void pass_numbers(word_stream *s, size_t count, double *numbers)
{
    s->is_damaged |= !s->out && count > s->left;
    if (s->out) {
        fwrite(numbers, sizeof *numbers, count, s->out);
        s->checksum = hash_bytes(s->checksum, numbers, count * sizeof *numbers);
    } else if (!s->is_damaged) {
        memcpy(numbers, s->words, count * sizeof *numbers);
        s->words += count * sizeof *numbers;
        s->left -= count;
    }
}

/* The same for one. */
static void pass_number(word_stream *s, double *number)
{
    pass_numbers(s, 1, number);
}

/* Writes a whole number up to `most` and returns it, or returns the one that is read. */
static size_t pass_count(word_stream *s, size_t count, double most)
{
    double number = (double)count;
    pass_number(s, &number);
    s->is_damaged |= !s->out && !(number >= 0 && number <= most);
    return s->is_damaged ? 0 : (size_t)number;
}

/* The same for the length of a list, and room for its items if it is read. */
static void *pass_list(word_stream *s, size_t *count, void *items, size_t item_size)
{
    *count = pass_count(s, *count, (double)s->left);
    size_t room = 1; /* as pool_extend would have left it */
    while (room < *count)
        room *= 2;
    return s->out ? items : pool_array(s->pool, room, item_size);
}

/* A mesh, or wishes for one. */
static void pass_regions(word_stream *s, region_list *list)
{
    list->items = pass_list(s, &list->count, list->items, sizeof *list->items);
    for (steklov_region *r = list->items; r < list->items + list->count; r++) {
        r->block = pass_count(s, r->block, 1e15);
        double *const ends[] = {&r->box.x0, &r->box.x1, &r->box.y0, &r->box.y1};
        for (size_t k = 0; k < 4; k++)
            pass_number(s, ends[k]);
        pass_numbers(s, 2, r->width);
    }
}

/* A frame, with its mesh unless that is the one of the frame before. */
static void pass_frame(word_stream *s, solution_frame *frame, const solution_frame *before)
{
    pass_number(s, &frame->t);
    if (pass_count(s, before && before->leaves.items == frame->leaves.items, before != NULL) &&
        before)
        frame->leaves = before->leaves;
    else
        pass_regions(s, &frame->leaves);
    frame->length = pass_count(s, frame->length, (double)s->left);
    if (!s->out && frame->length > 0)
        frame->u = pool_array(s->pool, frame->length, sizeof *frame->u);
    if (frame->length > 0)
        pass_numbers(s, frame->length, frame->u);
}

/* What is known of each field. */
static void pass_fields(word_stream *s, const problem_spec *spec, trial_record *now)
{
    for (size_t n = 0; n < 2 * field_count(spec); n++) {
        pass_number(s, &now->extents[n / 2].parts[n % 2].low);
        pass_number(s, &now->extents[n / 2].parts[n % 2].high);
    }
    pass_numbers(s, spec->names.count, now->least_range);
    pass_numbers(s, spec->names.count, now->rounding);
    for (size_t k = 0; k < spec->names.count; k++)
        now->is_noise[k] = pass_count(s, now->is_noise[k], 1);
}

/* All that a trial has found. */
static void pass_record(word_stream *s, const problem_spec *spec, trial_record *now)
{
    now->frames = pass_list(s, &now->frame_count, now->frames, sizeof *now->frames);
    for (size_t k = 0; k < now->frame_count; k++)
        pass_frame(s, &now->frames[k], k > 0 ? &now->frames[k - 1] : NULL);
    now->needs = pass_list(s, &now->need_count, now->needs, sizeof *now->needs);
    for (mesh_need *need = now->needs; need < now->needs + now->need_count; need++) {
        pass_number(s, &need->times.low);
        pass_number(s, &need->times.high);
        pass_number(s, &need->rounds);
        pass_regions(s, &need->wishes);
    }
    time_series *series = &now->series;
    const size_t width = series_width(spec);
    series->rows = pass_list(s, &series->count, series->rows, width * sizeof(double));
    if (series->count > 0)
        pass_numbers(s, series->count * width, series->rows);
    pass_fields(s, spec, now);
    pass_frame(s, &now->departure, NULL);
    steklov_stepper_statistics *n = &now->counts;
    size_t *const counts[] = {&n->steps,          &n->rejections,   &n->landings,  &n->solves,
                              &n->factorizations, &n->evictions,    &n->jacobians, &now->meshes,
                              &now->most_leaves,  &now->most_nodes, &now->failures};
    double *const numbers[] = {&n->t,
                               &n->dt,
                               &now->work,
                               &now->excess,
                               &now->first_step,
                               &now->longest_step,
                               &now->departure_step,
                               &now->horizon};
    bool *const flags[] = {&now->has_least_ranges, &now->is_spent, &now->has_edge, &now->is_torn,
                           &now->is_blind};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++)
        *counts[k] = pass_count(s, *counts[k], 1e18);
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        pass_number(s, numbers[k]);
    for (size_t k = 0; k < sizeof flags / sizeof *flags; k++)
        *flags[k] = pass_count(s, *flags[k], 1);
    now->held_by = (steklov_cause)pass_count(s, now->held_by, 255);
}

/* A trial, with its settings and its verdict. */
static void pass_trial(word_stream *s, const problem_spec *coarsest, trial_run *trial,
                       bool is_finished)
{
    problem_spec *spec = &trial->spec;
    trial_verdict *verdict = &trial->verdict;
    if (!s->out) {
        *spec = *coarsest;
        trial->pool.escape = trial->departure_pool.escape = coarsest->store->pool->escape;
        s->pool = &trial->pool;
    }
    double *const numbers[] = {&trial->tolerance,          &spec->tolerance, &spec->step,
                               &spec->soft_step,           &verdict->share,  &verdict->rounding,
                               &verdict->coarser_tolerance};
    int *const settings[] = {&spec->mesh.p, &spec->mesh.conforming, &spec->method.order,
                             &spec->method.stages};
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        pass_number(s, numbers[k]);
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        *settings[k] = (int)pass_count(s, (size_t)*settings[k], 64);
    spec->method.family = (steklov_method)pass_count(s, spec->method.family, STEKLOV_GAUSS);
    verdict->growths = pass_count(s, verdict->growths, MOST_TRIALS);
    verdict->stalls = pass_count(s, verdict->stalls, MOST_TRIALS);
    pass_record(s, spec,
                !s->out || (is_finished && is_complete(trial)) ? &trial->now
                                                               : &trial->at_departure);
    if (s->out)
        return;
    s->is_damaged |= trial->now.frame_count > (size_t)spec->snapshots + 1 ||
                     (is_finished && trial->now.frame_count == 0);
    if (s->extends && !s->is_damaged)
        depart_from_frame(&trial->now, trial->now.frame_count - 1);
    trial->at_departure = trial->now;
}

/* A sum over the break points, on which all leaves depend. */
static double print_of_axes(const steklov_mesh_options *mesh)
{
    double sum = 0;
    for (size_t d = 0; d < 2; d++) {
        const steklov_axis *axis = d ? &mesh->y : &mesh->x;
        for (size_t k = 0; k < axis->break_count; k++)
            sum += (double)(d + 1) + (axis->breaks[k] - axis->from) / (axis->to - axis->from);
    }
    return sum;
}

/* The whole search. */
static void pass_search(word_stream *s, accuracy_search *search)
{
    search->done = pass_count(s, search->done, MOST_TRIALS);
    search->is_under_way = pass_count(s, search->is_under_way, search->done < MOST_TRIALS);
    for (steklov_trial *r = search->reports; r < search->reports + search->done; r++) {
        r->p = (int)pass_count(s, (size_t)r->p, 64);
        r->method = (steklov_method)pass_count(s, r->method, STEKLOV_GAUSS);
        r->order = (int)pass_count(s, (size_t)r->order, 64);
        size_t *const counts[] = {&r->meshes, &r->leaves, &r->nodes, &r->steps};
        for (size_t k = 0; k < sizeof counts / sizeof *counts; k++)
            *counts[k] = pass_count(s, *counts[k], 1e18);
        pass_number(s, &r->work);
        pass_number(s, &r->estimate);
    }
    for (size_t k = search->done > 2 ? search->done - 2 : 0;
         k < search->done + search->is_under_way; k++)
        pass_trial(s, &search->coarsest, &search->trials[k % KEPT_TRIALS], k < search->done);
}

steklov_status search_save(accuracy_search *search, const char *folder, steklov_error *error)
{
    const problem_spec *spec = &search->coarsest;
    atomic_file file;
    TRY(atomic_file_open(&file, folder,
                         pool_format(spec->store->scratch, "%s.checkpoint", spec->name), error));
    word_stream s = {.out = file.stream};
    fwrite(MAGIC, 1, sizeof MAGIC, file.stream);
    pass_numbers(&s, 2, (double[]){FORMAT_VERSION, print_of_axes(&spec->mesh)});
    pass_search(&s, search);
    fwrite(&s.checksum, sizeof s.checksum, 1, file.stream);
    return atomic_file_commit(&file, error);
}

steklov_status search_load(accuracy_search *search, const char *folder, bool extends,
                           steklov_error *error)
{
    const problem_spec *spec = &search->coarsest;
    const char *path = file_in(folder, spec, "checkpoint");
    char *bytes = NULL;
    size_t length = 0;
    TRY(bytes_read(spec->store->scratch, path, SIZE_MAX / 4, &bytes, &length, error));
    if (length < 3 * sizeof(double) || memcmp(bytes, MAGIC, sizeof MAGIC) != 0)
        return bad_input(STEKLOV_CAUSE_DAMAGED, error,
                         "'%s' is not the checkpoint of a run with an accuracy", path);
    word_stream s = {
        .words = bytes + sizeof MAGIC, .left = length / sizeof(double) - 2, .extends = extends};
    double version = 0, axes = 0;
    pass_number(&s, &version);
    if (version > FORMAT_VERSION)
        return bad_input(STEKLOV_CAUSE_NEWER_FORMAT, error,
                         "the checkpoint '%s' has format %g, which is newer than Steklov %s", path,
                         version, steklov_version());
    const uint64_t checksum = hash_bytes(0, bytes + sizeof MAGIC, length - 2 * sizeof(double));
    s.is_damaged = memcmp(&checksum, bytes + length - sizeof checksum, sizeof checksum) != 0;
    pass_number(&s, &axes);
    if (!s.is_damaged && fabs(axes - print_of_axes(&spec->mesh)) > 1e-9)
        return bad_input(STEKLOV_CAUSE_OTHER_PROBLEM, error,
                         "the checkpoint '%s' has its leaves between other jumps of the data",
                         path);
    search_close(search);
    pass_search(&s, search);
    search->report_count = extends ? 0 : search->done; /* those are of the shorter run */
    if (!s.is_damaged && s.left == 0)
        return STEKLOV_OK;
    search_close(search);
    return bad_input(STEKLOV_CAUSE_DAMAGED, error, "the checkpoint '%s' is cut short or damaged",
                     path);
}
