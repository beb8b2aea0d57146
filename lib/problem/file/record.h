/* What [record] asks for: formulas in t and in *measures*, which are numbers taken from the
 * solution as a whole. */
#ifndef PROBLEM_FILE_RECORD_H
#define PROBLEM_FILE_RECORD_H

#include "problem/formula/place.h"
#include "problem/formula/program.h"

typedef enum { INTEGRAL, MAXIMUM, AT_POINT } measure_kind;

/* In a formula, measure k is the symbol SYMBOL_INTEGRAL number 2 k: a complex problem's program
 * reads two doubles there. */
typedef struct {
    measure_kind kind;
    source_place place;
    const formula *f; /* real */
    formula_set arguments;
    const bool *sides; /* one per side; NULL for the whole domain */
    double point[2];

    /* The first gives f. The second gives numbers that change where f jumps or bends. */
    const formula_program *program, *switch_program;
    size_t switch_count, table_points;
} solution_measure;

typedef struct {
    word_list names;
    formula_set columns; /* one per name */
    const formula_program *program;
    bool switches_in_time;
    size_t measure_count;
    solution_measure *measures; /* each may hold those before it */
} record_spec;

/* How far the argument of a table goes. */
typedef struct {
    const data_curve *curve;
    solution_measure ends[2]; /* the maxima of minus it, and of itself */
    bool is_initial;          /* only the start counts */
} table_reach;

#endif
