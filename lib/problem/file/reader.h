/* What the readers of the sections share. */
#ifndef PROBLEM_READER_H
#define PROBLEM_READER_H

#include "problem/file/spec.h"

/* A line of [boundary], for one of its sides. A named side outranks `all`; among equals, --set
 * outranks the file. */
typedef struct {
    source_place place;
    size_t side;
    int rank;
    size_t owner;                   /* the unknown that it belongs to */
    const formula *balance, *where; /* NULL if it is periodic; NULL on the whole side */
    const formula *where_rounded;
    bool from_exact;
} condition_line;

/* A data file that has been read, in a list. */
typedef struct data_file {
    const char *path;
    const data_curve *curve;
    word_list notes;
    bool has_time_second; /* by its header */
    struct data_file *next;
} data_file;

typedef struct {
    memory_pool *pool;
    const document *doc;
    problem_spec *spec;
    formula_store *store;
    name_scope scope;
    bool lenient; /* the problem is only stated, and need not be solved */
    size_t condition_count;
    condition_line *conditions;
    steklov_error misfit; /* why a problem in general form has no operators */
    const steklov_problem_options *options;
    const block_domain *mesh_file; /* once it has been read */
    data_file *data_files;
    bool is_recording; /* it is reading [record] */
} problem_reader;

/* A reader that has read nothing yet into *spec. */
problem_reader reader_begin(memory_pool *pool, memory_pool *scratch, const document *doc,
                            const steklov_problem_options *options, problem_spec *spec);

/* ---- values.c ---- */

/* The symbols that may appear in one kind of place, and the words for refusing the others. */
typedef struct {
    unsigned allowed;
    const char *where;
} formula_rules;

/* x, y and t as far as the problem has them, and of `more` what fits its dimension. */
formula_rules rules_with(const problem_reader *r, unsigned more, const char *where);

typedef struct {
    size_t count;
    const formula **items;
    source_place *places;
} formula_list;

steklov_status read_list(problem_reader *r, source_place place, formula_rules rules,
                         formula_list *list, steklov_error *error);
steklov_status read_formula(problem_reader *r, source_place place, formula_rules rules,
                            const formula **result, steklov_error *error);

/* LEFT = RIGHT, as LEFT - RIGHT. If `exact` is given and RIGHT is that word, sets it and yields
 * LEFT. */
steklov_status read_balance(problem_reader *r, source_place place, formula_rules rules,
                            const formula **difference, bool *exact, steklov_error *error);

/* The place `at` in a copy of the line that ends at `end`. */
source_place cut_at(problem_reader *r, source_place place, const char *at, const char *end);

/* A list of real constants. */
steklov_status read_constants(problem_reader *r, source_place place, formula_list *list,
                              steklov_error *error);
steklov_status as_integer(const formula_list *list, size_t k, const char *name, int least, int most,
                          int *value, steklov_error *error);

/* These leave *value alone if the section has no such key. */
steklov_status read_number(problem_reader *r, section_kind section, const char *key, double *value,
                           steklov_error *error);
steklov_status read_integer(problem_reader *r, section_kind section, const char *key, int least,
                            int most, int *value, steklov_error *error);

/* Whether the text is this word, in any letter case. */
bool is_word(const char *text, const char *word);

/* *value = 0 for the word `first`, and 1 for `second`. */
steklov_status read_choice(problem_reader *r, section_kind section, const char *key,
                           const char *first, const char *second, bool *value,
                           steklov_error *error);

/* The text between the marks of a TOKEN_QUOTED. */
const char *unquoted(memory_pool *pool, token text);

/* The file that is named at a place, or by an entry: beside the problem file, or from --set also in
 * the current folder. */
const char *path_of(const problem_reader *r, source_place place, const char *name);
const char *path_in(const problem_reader *r, const document_entry *entry);

/* Whether there is a file at the path, and no folder, pipe or device. */
bool is_plain_file(const char *path);

/* Whether [solve] gives an accuracy (solve.c). */
bool asks_for_accuracy(const document *doc);

/* ---- data.c ---- */

/* Reads the arguments of table("FILE", ARGUMENT), as a call_reader does. */
steklov_status read_table_call(problem_reader *r, formula_source *source, const formula **result,
                               steklov_error *error);

/* A line for each data file, with a sum over its numbers. */
const char *data_prints(const problem_reader *r);

/* Sets the spec's reaches, once its equations and conditions have been read. */
void list_reaches(problem_reader *r);

/* ---- record.c ---- */

/* The same as read_table_call, for integral(), maximum(), minimum() and a value at a point. */
steklov_status read_measure(problem_reader *r, formula_source *source, token name,
                            const formula **result, steklov_error *error);

/* The symbols that a measure's formula may hold, in the domain or on its boundary. */
unsigned measurable_symbols(bool on_boundary);

/* A measure of f, which must be real and have only such symbols. */
solution_measure measure_of(const problem_reader *r, measure_kind kind, const formula *f,
                            const bool *sides);

/* ---- domain.c ---- */

/* The entry `disc`, `polygon` or `file`; or NULL. */
const document_entry *domain_entry(const document *doc);

/* Sets the domain and the axes that span it. */
steklov_status read_domain(problem_reader *r, steklov_error *error);

/* ---- sides.c ---- */

/* What a line of [boundary] would call a side; and "the left side", for messages. */
const char *side_name(const problem_reader *r, size_t side);
const char *side_text(const problem_reader *r, size_t side);

/* How a line names a side. The second outranks the first. */
typedef enum { NOT_NAMED, AMONG_ALL, BY_NAME } side_naming;

/* Reads a list of sides, which ends at `end`, into one entry per side. */
steklov_status read_sides(problem_reader *r, source_place place, const char *end,
                          side_naming *named, steklov_error *error);

/* ---- eigenvalue.c ---- */

/* The formula + lambda term, where a system is to see the term as that of a time derivative. */
const formula *with_eigenvalue(formula_store *store, const formula *f, const formula *term);

/* Sets the weight of the one unknown, or fails with the reason why its operator cannot hold it. */
steklov_status find_eigen_weight(problem_reader *r, steklov_error *error);

/* ---- linear.c ---- */

/* A formula as the sum of factors[s] times symbol s of one unknown, what holds no unknown, and the
 * rest. */
typedef struct {
    const formula *factors[SYMBOLS], *known, *rest;
} linear_form;

/* A term whose factor holds any of the symbols `unfit` goes to the rest. */
linear_form linear_form_of(formula_store *store, const formula *f, size_t unknown, unsigned unfit);

/* ---- One for each section, or two, in the order in which they are called ---- */

steklov_status find_unknowns(problem_reader *r, steklov_error *error);     /* equations.c */
steklov_status find_any_unknowns(problem_reader *r, steklov_error *error); /* or so: unknowns.c */
steklov_status define_eigenvalue(problem_reader *r, steklov_error *error); /* eigenvalue.c */
steklov_status read_mesh_file(problem_reader *r, steklov_error *error);    /* domain.c */
steklov_status read_parameters(problem_reader *r, steklov_error *error);
steklov_status read_mesh(problem_reader *r, steklov_error *error);
steklov_status read_solutions(problem_reader *r, steklov_error *error); /* and [initial] */
steklov_status read_equations(problem_reader *r, steklov_error *error);
steklov_status read_boundary(problem_reader *r, steklov_error *error);
steklov_status separate_eigenvalue(problem_reader *r, steklov_error *error); /* eigenvalue.c */
steklov_status state_general_form(problem_reader *r, steklov_error *error);  /* general.c */
steklov_status split_equations(problem_reader *r, steklov_error *error);     /* split.c */
steklov_status make_rules(problem_reader *r, steklov_error *error);          /* rules.c */
steklov_status require_initial_data(problem_reader *r, steklov_error *error);
steklov_status read_solve(problem_reader *r, steklov_error *error);
steklov_status read_time(problem_reader *r, steklov_error *error); /* and [output] */
steklov_status read_record(problem_reader *r, steklov_error *error);
steklov_status read_checks(problem_reader *r, steklov_error *error);

/* The unknown that a line of [equation] is for; NULL if it shows none. *moves tells whether the
 * line has a time derivative. */
const char *unknown_of_line(problem_reader *r, source_place line, bool *moves);

/* Makes the name the next unknown, and defines it and its derivatives. */
steklov_status define_unknown(problem_reader *r, source_place place, const char *name, bool is_wave,
                              steklov_error *error);

/* f with the exact solutions in place of the unknowns that it holds. */
const formula *with_exact_solution(const problem_reader *r, const formula *f);

/* Fails because unknown k lacks a condition on that side. */
steklov_status refuse_open_side(const problem_reader *r, size_t side, size_t k,
                                steklov_error *error);

/* Sets the form's conditions, once it has its rows (places.c). */
steklov_status place_conditions(const problem_reader *r, general_form *form, steklov_error *error);

/* Reads the pair in the file that the entry names (pair.c). */
steklov_status read_pair(problem_reader *r, const document_entry *entry, own_pair *pair,
                         steklov_error *error);

/* Where the name is among the unknowns, as it stands or else in any case; or their number. */
size_t unknown_named(const problem_spec *spec, const char *name);

#endif
