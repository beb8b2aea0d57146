/* libFuzzer's entry: any bytes as a problem file. ci/fuzz.sh builds and runs it. */
#include "problem/formula/program.h"
#include "problem/survey/survey.h"

#include <stdint.h>
#include <stdlib.h>
#include <steklov/verify.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Evaluates what a run would, at one point. */
static void evaluate(const problem_spec *spec, const unknown_spec *u)
{
    const double value[2] = {0.3, 0.4}, *fields[MOST_UNKNOWNS];
    for (size_t k = 0; k < MOST_UNKNOWNS; k++)
        fields[k] = value;
    const steklov_points at = {1, 0.5, value, value, value, value};
    const formula *formulas[] = {u->rest, u->forcing, u->manufactured_forcing, u->sides[0].misfit,
                                 formula_derivative(spec->store, u->sides[0].data, SYMBOL_T)};
    double out[2];
    program_run(program_compile(spec->store, spec->reals, sizeof formulas / sizeof(const formula *),
                                formulas),
                &(steklov_state){&at, fields, fields, fields, fields},
                (double *[]){out, out, out, out, out});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    memory_pool pool = {0}, scratch = {0};
    steklov_error error;
    problem_spec spec;
    const steklov_problem_options options = {.size = sizeof options,
                                             .text = size ? (const char *)data : "",
                                             .length = size,
                                             .eigenvalues = size % 4 == 0 ? 10 : 0};
    if (problem_read(&pool, &scratch, &options, &spec, &error) == STEKLOV_OK) {
        problem_describe(&pool, &spec);
        survey_data(&spec, true, 2e4);
        for (size_t k = 0; k < spec.names.count; k++)
            evaluate(&spec, &spec.unknowns[k]);
    }
    steklov_findings *findings = NULL;
    if (steklov_export(&options, size % 2 ? "c" : "fortran", &findings, NULL) == STEKLOV_OK)
        steklov_findings_destroy(findings);
    pool_free(&scratch);
    pool_free(&pool);
    return 0;
}
