#include "ladder.h"

#include "support/table.h"

/* The last ladder if it is of this problem and solver, or else a new one. */
static ladder *ladder_for(memory_pool *pool, ladder_list *list, const char *problem,
                          const char *solver)
{
    ladder *last = list->count ? &list->ladders[list->count - 1] : NULL;
    if (last && same_text(last->problem, problem) && same_text(last->solver, solver))
        return last;
    list->ladders = pool_extend(pool, list->ladders, list->count, sizeof *list->ladders);
    list->ladders[list->count] = (ladder){.problem = problem, .solver = solver};
    return &list->ladders[list->count++];
}

steklov_status ladders_read(memory_pool *pool, const char *path, ladder_list *list,
                            steklov_error *error)
{
    data_table table;
    TRY(table_read(pool, path, &table, error));
    TRY(table_require(pool, &table, "problem", error));
    TRY(table_require(pool, &table, "solver", error));
    TRY(table_require(pool, &table, "settings", error));
    *list = (ladder_list){0};
    for (size_t row = 0; row < table.row_count; row++) {
        ladder *runs = ladder_for(pool, list, table_cell(&table, row, "problem"),
                                  table_cell(&table, row, "solver"));
        runs->rungs = pool_extend(pool, runs->rungs, runs->count, sizeof *runs->rungs);
        runs->rungs[runs->count++] = (rung){.settings = table_cell(&table, row, "settings")};
    }
    return STEKLOV_OK;
}

const rung *ladder_best(const ladder *runs, double target)
{
    const rung *best = NULL;
    for (size_t k = 0; k + 1 < runs->count; k++) {
        const rung *run = &runs->rungs[k], *finer = run + 1;
        const bool counts = run->error <= target && finer->error <= target;
        if (counts && (!best || run->seconds < best->seconds))
            best = run;
    }
    return best;
}
