#include "run/verdict.h"

#include "support/parse.h"

#include <math.h>

exit_code probes_read(const problem_model *m, const word_list *texts, probe_list *probes,
                      steklov_error *error)
{
    *probes = (probe_list){texts->count, pool_array(m->pool, texts->count, sizeof *probes->points)};
    double complex unused = 0;
    for (size_t k = 0; k < texts->count; k++) {
        if (parse_numbers(texts->words[k], probes->points[k], 2) != m->spec.dimension)
            return fail_with(EXIT_BAD_USAGE, error,
                             "--probe takes %s in a %zuD problem, not '%.100s'",
                             m->spec.dimension == 2 ? "X,Y" : "one number X", m->spec.dimension,
                             texts->words[k]);
        PROPAGATE(model_probe(m, 0, SYMBOL_U, probes->points[k], &unused, error));
    }
    for (size_t k = 0; k < m->spec.check_count; k++)
        if (m->spec.checks[k].symbol)
            PROPAGATE(model_probe(m, 0, SYMBOL_U, m->spec.checks[k].point, &unused, error));
    return EXIT_DONE;
}

exit_code probes_table(const problem_model *m, const probe_list *probes, const char **table,
                       steklov_error *error)
{
    word_list lines = {0};
    words_append(m->pool, &lines, "field,t,x,y,real,imag\n");
    for (size_t n = 0; n < m->spec.names.count * probes->count; n++) {
        const double *point = probes->points[n % probes->count];
        double complex value = 0;
        PROPAGATE(model_probe(m, n / probes->count, SYMBOL_U, point, &value, error));
        words_append(m->pool, &lines,
                     pool_format(m->pool, "%s,%.15g,%.15g,%.15g,%.15g,%.15g\n",
                                 m->spec.names.words[n / probes->count], m->t, point[0], point[1],
                                 creal(value), cimag(value)));
    }
    *table = words_join(m->pool, &lines, "");
    return EXIT_DONE;
}

void print_summary(const run_record *record, FILE *out)
{
    const problem_model *m = record->model;
    const size_t count = m->spec.names.count;
    if (m->stepper) {
        steklov_stepper_statistics work = {.size = sizeof work};
        steklov_stepper_get_statistics(m->stepper, &work);
        fprintf(out, "Steps: %zu, and %zu rejected. Solves: %zu. Factorizations: %zu.\n",
                work.steps, work.rejections, work.solves, work.factorizations);
    }
    for (size_t k = 0; k < count; k++) {
        const field_summary *last = &record->rows[(record->snapshots - 1) * count + k].summary;
        fprintf(out, "%s%s: largest %.6g", m->spec.names.words[k],
                m->stepper ? pool_format(m->pool, " at t = %.10g", m->t) : "", last->largest);
        if (m->spec.unknowns[k].exact)
            fprintf(out, ", error %.6e", last->error);
        fputc('\n', out);
    }
    fflush(out);
}

static const char *number_text(const problem_model *m, double complex value)
{
    return pool_format(m->pool, m->spec.reals == 2 ? "%.15g%+.15gi" : "%.15g", creal(value),
                       cimag(value));
}

exit_code apply_checks(const problem_model *m, FILE *out, steklov_error *error)
{
    size_t failures = 0;
    for (const value_check *c = m->spec.checks; c < m->spec.checks + m->spec.check_count; c++) {
        double complex value = 0;
        double miss = 0;
        PROPAGATE(c->symbol ? model_probe(m, c->symbol->unknown, c->symbol->symbol, c->point,
                                          &value, error)
                            : model_error(m, &miss, error));
        miss = c->symbol ? cabs(value - c->expected) : miss;
        failures += !(miss <= c->tolerance);
        fprintf(out, "%-5s %s", miss <= c->tolerance ? "ok" : "FAIL", c->name);
        if (c->symbol)
            fprintf(out, " is %s; its distance from %s", number_text(m, value),
                    number_text(m, c->expected));
        fprintf(out, " is %.2e, and may be %g\n", miss, c->tolerance);
    }
    return failures ? fail_with(EXIT_CHECK_FAILED, error, "%zu of %zu checks do not hold", failures,
                                m->spec.check_count)
                    : EXIT_DONE;
}
