#include "problem/study/compare.h"

#include "problem/file/reader.h"
#include "problem/formula/program.h"
#include "support/numbers.h"

#include <math.h>

/* The estimate takes time for each point, so a larger table gives it an even sample. */
enum { MOST_ESTIMATED_POINTS = 20000 };

/* The exact solution of field k; NULL if it has none. */
static const formula *exact_of(const reference_solution *r, size_t k)
{
    const problem_spec *spec = &r->statement.spec;
    return spec->unknowns[words_find(&spec->names, r->fields.words[k])].exact;
}

/* Sets the fields: those that are named, or all unknowns. */
static steklov_status choose_fields(memory_pool *pool, const char *names, reference_solution *r,
                                    steklov_error *error)
{
    const problem_spec *spec = &r->statement.spec;
    const word_list given = words_listed(pool, names);
    for (size_t k = 0; k < given.count; k++) {
        const size_t unknown = unknown_named(spec, given.words[k]);
        if (unknown == spec->names.count)
            return bad_input(STEKLOV_CAUSE_NAME, error, "'%.60s' is not one of the unknowns: %s",
                             given.words[k], words_join(pool, &spec->names, ", "));
        words_include(pool, &r->fields, spec->names.words[unknown]);
    }
    r->fields = given.count > 0 ? r->fields : spec->names;
    return STEKLOV_OK;
}

/* Passes on the remarks of our own solution. */
static void pass_on_remarks(finding_list *found, const reference_solution *r)
{
    const steklov_problem_info *info = steklov_problem_get_info(r->problem);
    for (size_t k = 0; k < info->remark_count; k++)
        remark_on(found, info->remarks[k]->is_warning, info->remarks[k]->cause,
                  "in the reference: %s", info->remarks[k]->text);
}

/* Passes on a status of our own solution, and says whose it is. */
static steklov_status of_reference(steklov_status status, steklov_error *error)
{
    if (status != STEKLOV_OK && steklov_error_cause(error) != STEKLOV_CAUSE_MONITOR)
        explain(error, steklov_error_cause(error),
                "with no exact solution, Steklov's is the reference: %s", error->message);
    return status;
}

steklov_status reference_open(finding_list *found, const steklov_problem_options *text,
                              const char *fields, reference_solution *r, steklov_error *error)
{
    const problem_spec *spec = &r->statement.spec;
    TRY(statement_read(found->kept, found->scratch, text, &r->statement, error));
    TRY(choose_fields(found->kept, fields, r, error));
    found->shown->name = spec->name;
    r->reals = spec->reals;
    bool all_exact = true;
    for (size_t k = 0; k < r->fields.count; k++) {
        const formula *exact = exact_of(r, k);
        all_exact = all_exact && exact;
        if (exact && exact->uses & USES(SYMBOL_T) && isnan(spec->end))
            return fail_at(r->statement.doc.sections[TIME].heading, STEKLOV_CAUSE_MISSING, error,
                           "the solution changes in time, so [time] needs an end");
    }
    if (all_exact) {
        findings_note_all(found, STEKLOV_CAUSE_NAME, &spec->notes);
        return STEKLOV_OK;
    }
    steklov_problem_options ours = *text;
    ours.no_estimate = true;
    const document *doc = &r->statement.doc;
    if (!isnan(spec->end) && !document_find(doc, TIME, "steps") &&
        !document_find(doc, TIME, "tolerance"))
        ours = with_setting(found->scratch, ours, "time.tolerance=1e-12");
    TRY(of_reference(steklov_problem_create(&ours, &r->problem, error), error));
    r->reals = reals_of(steklov_problem_get_info(r->problem));
    return of_reference(steklov_problem_solve(r->problem, error), error);
}

/* values = field k of the reference at the table's points. */
static steklov_status reference_at(reference_solution *r, size_t k, const point_table *at,
                                   double *values, steklov_error *error)
{
    const problem_spec *spec = &r->statement.spec;
    const formula *exact = exact_of(r, k);
    if (!exact)
        return steklov_problem_evaluate(r->problem, r->fields.words[k], at->count, at->x, at->y,
                                        values, error);
    const steklov_points points = {at->count, isnan(spec->end) ? 0 : spec->end, at->x, at->y, NULL,
                                   NULL};
    if (program_run(program_compile(spec->store, r->reals, 1, &exact),
                    &(steklov_state){.at = &points}, &values))
        return out_of_memory(error);
    for (size_t i = 0; i < r->reals * at->count; i++)
        if (!isfinite(values[i]))
            return bad_input(
                STEKLOV_CAUSE_EXACT_SOLUTION, error,
                "the exact solution for %s has no finite value at %s", r->fields.words[k],
                point_text(spec, (double[]){at->x[i / r->reals], at->y[i / r->reals]}));
    return STEKLOV_OK;
}

/* How far their values are from ours. The squares are scaled, so that they cannot overflow. */
static field_comparison compare_values(size_t reals, size_t count, const double *theirs,
                                       const double *ours)
{
    double largest = 0, squares = 0, range = 0, size = 0;
    for (size_t i = 0; i < reals * count; i += reals) {
        const double gap = hypot(theirs[i] - ours[i], reals == 2 ? theirs[i + 1] - ours[i + 1] : 0);
        if (gap > largest) {
            squares *= pow(largest / gap, 2);
            largest = gap;
        }
        squares += gap > 0 ? pow(gap / largest, 2) : 0;
        range = fmax(range, largest_distance(reals, 1, ours + i, ours));
        size = fmax(size, largest_distance(reals, 1, ours + i, NULL));
    }
    return (field_comparison){
        {.points = count, .largest = largest, .rms = largest * sqrt(squares / (double)count)},
        fmax(range, 1e-4 * size)};
}

/* Every so many points of the table go to the estimate. */
static size_t stride_of(const point_table *table)
{
    return 1 + (table->count - 1) / MOST_ESTIMATED_POINTS;
}

/* Sets each result's reference_error, by one estimate at the points of all tables. */
static steklov_status estimate_reference(finding_list *found, reference_solution *r, size_t count,
                                         const point_table *tables, field_comparison *results,
                                         steklov_error *error)
{
    const word_list *names = &r->statement.spec.names;
    double *x = pool_array(found->scratch, count, MOST_ESTIMATED_POINTS * sizeof *x);
    double *y = pool_array(found->scratch, count, MOST_ESTIMATED_POINTS * sizeof *y);
    size_t *starts = pool_array(found->scratch, count + 1, sizeof *starts), total = 0;
    for (size_t n = 0; n < count; starts[++n] = total)
        for (size_t i = 0; i < tables[n].count; i += stride_of(&tables[n])) {
            x[total] = tables[n].x[i];
            y[total++] = tables[n].y[i];
        }
    double *estimates = pool_array(found->scratch, names->count, total * sizeof *estimates);
    TRY(of_reference(steklov_problem_estimate(r->problem, total, x, y, estimates, error), error));
    pass_on_remarks(found, r);
    for (size_t k = 0; k < r->fields.count; k++) {
        const double *own = estimates + total * words_find(names, r->fields.words[k]);
        for (size_t n = 0; n < count && !exact_of(r, k); n++) {
            double squares = 0;
            for (size_t i = starts[n]; i < starts[n + 1]; i++)
                squares += own[i] * own[i];
            results[r->fields.count * n + k].difference.reference_error =
                sqrt(squares / (double)(starts[n + 1] - starts[n]));
        }
    }
    return STEKLOV_OK;
}

steklov_status compare_tables(finding_list *found, reference_solution *r, size_t count,
                              const point_table *tables, field_comparison *results,
                              steklov_error *error)
{
    for (size_t n = 0; n < count; n++) {
        double *ours = pool_array(found->scratch, tables[n].count, r->reals * sizeof *ours);
        for (size_t k = 0; k < r->fields.count; k++) {
            field_comparison *result = &results[r->fields.count * n + k];
            TRY(reference_at(r, k, &tables[n], ours, error));
            *result = compare_values(r->reals, tables[n].count, tables[n].values[k], ours);
            result->difference.field = r->fields.words[k];
        }
    }
    return r->problem ? estimate_reference(found, r, count, tables, results, error) : STEKLOV_OK;
}

void warn_of_reference(finding_list *found, const reference_solution *r,
                       const steklov_difference *d)
{
    const steklov_problem_info *info = steklov_problem_get_info(r->problem);
    if (info->accuracy > 0) {
        remark_on(found, true, STEKLOV_CAUSE_REFERENCE,
                  "no verdict on %s: the reference's own error, %.1e, is not far below the "
                  "difference, %.1e. Ask for more, as with --set solve.accuracy=%g",
                  d->field, d->reference_error, d->rms, info->accuracy / 100);
        return;
    }
    const char *in_time =
        info->steady  ? ""
        : info->steps ? pool_format(found->scratch, " --set time.steps=%.0f", 4.0 * info->steps)
                      : pool_format(found->scratch, " --set time.tolerance=%g",
                                    fmax(info->tolerance / 100, 1e-14));
    remark_on(found, true, STEKLOV_CAUSE_REFERENCE,
              "no verdict on %s: the reference's own error, %.1e, is not far below the difference, "
              "%.1e. Refine it, as with --set mesh.p=%d%s",
              d->field, d->reference_error, d->rms,
              info->mesh_options->p < 60 ? info->mesh_options->p + 4 : 64, in_time);
}

steklov_status compare_output(finding_list *found, const steklov_compare_options *options,
                              reference_solution *r, steklov_error *error)
{
    if (!options->path)
        return bad_usage(error, "name the table to compare");
    if (!(options->within >= 0))
        return bad_usage(error, "the bound cannot be negative");
    point_table table;
    TRY(reference_open(found, options->problem, options->fields, r, error));
    TRY(points_read(found, &r->statement, &r->fields, r->reals, options->path, &table, error));
    field_comparison *results = pool_array(found->scratch, r->fields.count, sizeof *results);
    TRY(compare_tables(found, r, 1, &table, results, error));

    say(found, "field,points,largest,rms,reference_error\n");
    for (size_t k = 0; k < r->fields.count; k++) {
        steklov_difference d = results[k].difference;
        say(found, "%s,%zu,%.6e,%.6e,%.6e\n", d.field, d.points, d.largest, d.rms,
            d.reference_error);
        if (!(d.rms >= FAR_ABOVE * d.reference_error) && !exact_of(r, k)) {
            d.verdict = STEKLOV_NO_VERDICT;
            warn_of_reference(found, r, &d);
        } else if (options->within > 0) {
            d.verdict = d.rms + d.reference_error <= options->within ? STEKLOV_PASS : STEKLOV_FAIL;
        }
        if (d.rms > 0 && d.rms < 3 * table.rounding[k])
            remark_on(found, true, STEKLOV_CAUSE_TABLE,
                      "the error of %s is that of its printed digits; write it with 17", d.field);
        findings_add_difference(found, d);
    }
    return STEKLOV_OK;
}
