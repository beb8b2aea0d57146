/* evaluate_statement FILE <POINTS: for each line "x y t", the library's own value of each function
 * that steklov export writes, as lines of a real and an imaginary part. */
#include "problem/file/statement.h"
#include "problem/formula/program.h"

#include <stdio.h>
#include <stdlib.h>

static void print_value(formula_store *store, const formula *f, const double *at, double t)
{
    double value[2] = {0, 0};
    const steklov_points point = {1, t, &at[0], &at[1], NULL, NULL};
    if (program_run(program_compile(store, 2, 1, &f), &(steklov_state){.at = &point},
                    (double *[]){value}))
        abort();
    printf("%.17g %.17g\n", value[0], value[1]);
}

static void print_values(const problem_statement *s, const double *at)
{
    formula_store *store = s->spec.store;
    for (size_t k = 0; k < s->spec.names.count; k++) {
        print_value(store, s->solutions[k], at, at[2]);
        print_value(store, formula_derivative(store, s->solutions[k], SYMBOL_X), at, at[2]);
        print_value(store, formula_derivative(store, s->solutions[k], SYMBOL_Y), at, at[2]);
        print_value(store, s->spec.unknowns[k].initial, at, s->spec.start);
        print_value(store, formula_substitute(store, s->balances[k], s->solutions), at, at[2]);
    }
}

int main(int argc, char **argv)
{
    memory_pool pool = {0}, scratch = {0};
    steklov_error error = {"name one problem file"};
    problem_statement statement;
    char *text = NULL, line[256];
    size_t length = 0;
    const bool read = argc == 2 && !bytes_read(&pool, argv[1], 1 << 20, &text, &length, &error) &&
                      !statement_read(&pool, &scratch, &(steklov_problem_options){.text = text},
                                      &statement, &error);
    if (!read)
        fprintf(stderr, "%s\n", error.message);
    while (read && fgets(line, sizeof line, stdin)) {
        char *next = line;
        double at[3];
        for (size_t d = 0; d < 3; d++)
            at[d] = strtod(next, &next);
        print_values(&statement, at);
    }
    pool_free(&scratch);
    pool_free(&pool);
    return !read;
}
