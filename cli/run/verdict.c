#include "run/verdict.h"

#include "support/parse.h"

steklov_status probes_read(memory_pool *pool, steklov_problem *problem, const word_list *texts,
                           probe_list *probes, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    *probes = (probe_list){texts->count, pool_array(pool, texts->count, sizeof(double)),
                           pool_array(pool, texts->count, sizeof(double)), NULL};
    for (size_t k = 0; k < texts->count; k++) {
        double point[2] = {0, 0};
        if (parse_numbers(texts->words[k], point, 2) != (size_t)info->dimension)
            return bad_usage(error, "--probe takes %s in a %dD problem, not '%.100s'",
                             info->dimension == 2 ? "X,Y" : "one number X", info->dimension,
                             texts->words[k]);
        probes->x[k] = point[0];
        probes->y[k] = point[1];
    }
    return steklov_problem_set_probes(problem, probes->count, probes->x, probes->y, error);
}

steklov_status probes_try(steklov_problem *problem, const probe_list *probes, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    double value[2];
    for (size_t k = 0; k < probes->count; k++)
        TRY(steklov_problem_evaluate(problem, info->unknowns[0]->name, 1, &probes->x[k],
                                     &probes->y[k], value, error));
    const steklov_check *unused = NULL;
    for (size_t k = 0; k < info->check_count; k++)
        TRY(steklov_problem_check(problem, k, &unused, error));
    return STEKLOV_OK;
}

steklov_status probes_table(memory_pool *pool, steklov_problem *problem, const probe_list *probes,
                            const char **table, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    word_list lines = {0};
    words_append(pool, &lines, "field,t,x,y,real,imag\n");
    for (size_t k = 0; k < info->unknown_count; k++)
        for (size_t n = 0; n < probes->count; n++) {
            const char *name = info->unknowns[k]->name;
            double value[2] = {0, 0};
            TRY(steklov_problem_evaluate(problem, name, 1, &probes->x[n], &probes->y[n], value,
                                         error));
            words_append(pool, &lines,
                         pool_format(pool, "%s,%.15g,%.15g,%.15g,%.15g,%.15g\n", name, info->t,
                                     probes->x[n], probes->y[n], value[0], value[1]));
        }
    *table = words_join(pool, &lines, "");
    return STEKLOV_OK;
}

const char *estimate_table(memory_pool *pool, const steklov_problem_info *info,
                           const probe_list *probes)
{
    word_list lines = {0};
    words_append(pool, &lines, "field,t,x,y,estimate\n");
    for (size_t k = 0; k < info->unknown_count; k++) {
        const steklov_unknown *u = info->unknowns[k];
        words_append(pool, &lines,
                     pool_format(pool, "%s,%.15g,,,%.6e\n", u->name, info->t, u->estimate));
        for (size_t n = 0; n < probes->count; n++)
            words_append(pool, &lines,
                         pool_format(pool, "%s,%.15g,%.15g,%.15g,%.6e\n", u->name, info->t,
                                     probes->x[n], probes->y[n],
                                     probes->estimates[k * probes->count + n]));
    }
    return words_join(pool, &lines, "");
}

void print_mesh(const steklov_problem_info *info, FILE *out)
{
    fprintf(out, "Leaves: %zu, with p = %d on %s nodes. Nodes: %zu.\n",
            steklov_mesh_leaf_count(info->mesh), info->mesh_options->p,
            info->mesh_options->nodes == STEKLOV_LEGENDRE ? "Legendre" : "Chebyshev",
            steklov_mesh_node_count(info->mesh));
    fflush(out);
}

void print_new_trials(const steklov_problem_info *info, size_t *printed)
{
    static const char *const methods[] = {"ARK", "Radau", "Gauss"};
    for (; *printed < info->trial_count; ++*printed) {
        const steklov_trial *trial = info->trials[*printed];
        fprintf(stderr, "Trial %zu: p = %d, %zu mesh%s of up to %zu leaves and %zu nodes",
                *printed + 1, trial->p, trial->meshes, trial->meshes == 1 ? "" : "es",
                trial->leaves, trial->nodes);
        if (trial->order > 0)
            fprintf(stderr, ", %zu %s steps of order %d", trial->steps, methods[trial->method],
                    trial->order);
        if (*printed > 0)
            fprintf(stderr, "; within %.1e", trial->estimate);
        fputc('\n', stderr);
    }
}

void apply_accuracy(const steklov_problem_info *info, FILE *out, bool *holds, steklov_error *error)
{
    if (info->accuracy > 0 && info->is_accurate)
        fprintf(out, "The accuracy %g is met.\n", info->accuracy);
    if (info->accuracy == 0 || info->is_accurate)
        return;
    *holds = false;
    explain(error, STEKLOV_CAUSE_VALUE, "the accuracy %g was not reached", info->accuracy);
}

static void print_number(const steklov_problem_info *info, const char *before,
                         steklov_complex value, FILE *out)
{
    fprintf(out, "%s%.15g", before, value.real);
    if (info->scalar == STEKLOV_COMPLEX)
        fprintf(out, "%+.15gi", value.imag);
}

/* Prints "  u(X, Y) = VALUE +- ESTIMATE" for unknown k at probe n. */
static steklov_status print_probe(steklov_problem *problem, const probe_list *probes, size_t k,
                                  size_t n, FILE *out, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    const char *name = info->unknowns[k]->name;
    double value[2] = {0, 0};
    TRY(steklov_problem_evaluate(problem, name, 1, &probes->x[n], &probes->y[n], value, error));
    fprintf(out, "  %s(%.15g", name, probes->x[n]);
    if (info->dimension == 2)
        fprintf(out, ", %.15g", probes->y[n]);
    print_number(info, ") = ", (steklov_complex){value[0], value[1]}, out);
    fprintf(out, " +- %.1e\n", probes->estimates[k * probes->count + n]);
    return STEKLOV_OK;
}

steklov_status print_summary(steklov_problem *problem, const probe_list *probes, FILE *out,
                             steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    const steklov_stepper_statistics *work = info->statistics;
    if (!info->steady)
        fprintf(out, "Steps: %zu, and %zu rejected. Solves: %zu. Factorizations: %zu.\n",
                work->steps, work->rejections, work->solves, work->factorizations);
    else if (work->jacobians > 0 && work->steps == 0)
        fprintf(out, "Jacobians: %zu.\n", work->jacobians);
    else if (work->jacobians > 0)
        fprintf(out, "Jacobians: %zu, of which %zu for steps in pseudo-time.\n", work->jacobians,
                work->steps);
    if (!info->steady && work->jacobians > 0)
        fprintf(out, "Newton's method took %zu Jacobians.\n", work->jacobians);
    for (size_t k = 0; k < info->unknown_count; k++) {
        const steklov_unknown *u = info->unknowns[k];
        fputs(u->name, out);
        if (!info->steady)
            fprintf(out, " at t = %.10g", info->t);
        fprintf(out, ": largest %.6g", u->largest);
        if (u->has_exact)
            fprintf(out, ", error %.6e", u->error);
        if (probes->estimates)
            fprintf(out, ", range %.3g, estimated error %.1e (rms)", u->range, u->estimate);
        fputc('\n', out);
        for (size_t n = 0; n < probes->count && probes->estimates; n++)
            TRY(print_probe(problem, probes, k, n, out, error));
    }
    for (size_t k = 0; k < info->record_count && info->series_length > 0; k++)
        fprintf(out, "Record %s = %.15g\n", info->record_names[k],
                info->series[(info->series_length - 1) * (1 + info->record_count) + 1 + k] + 0.0);
    fflush(out);
    return STEKLOV_OK;
}

steklov_status apply_checks(steklov_problem *problem, FILE *out, bool *holds, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    size_t failures = 0;
    for (size_t k = 0; k < info->check_count; k++) {
        const steklov_check *check = NULL;
        TRY(steklov_problem_check(problem, k, &check, error));
        failures += !check->holds;
        fprintf(out, "%-5s %s", check->holds ? "ok" : "FAIL", check->name);
        if (!check->of_error) {
            print_number(info, " is ", check->value, out);
            print_number(info, "; its distance from ", check->expected, out);
        }
        fprintf(out, " is %.2e, and may be %g\n", check->distance, check->tolerance);
    }
    *holds = *holds && failures == 0;
    if (failures)
        explain(error, STEKLOV_CAUSE_VALUE, "%zu of %zu checks do not hold", failures,
                info->check_count);
    return STEKLOV_OK;
}
