#include "problem/export/export.h"

#include "problem/export/expression.h"
#include "problem/formula/curve.h"

#include <strings.h>

/* Fortran and MATLAB allow 63 characters, and the longest function is the_forcing_NAME. */
enum { LONGEST_NAME = 40, LONGEST_COMMENT = 90, FUNCTIONS_PER_UNKNOWN = 6 };

/* The name with its Greek letters spelt out, and any other letter past ASCII as its bytes. */
static const char *in_ascii(memory_pool *pool, const char *name)
{
    const word_list greek =
        words_split(pool,
                    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi "
                    "omicron pi rho sigma sigma tau upsilon phi chi psi omega",
                    " ");
    word_list pieces = {0};
    for (const unsigned char *at = (const unsigned char *)name; *at; at += 1 + (*at > 127)) {
        const unsigned code = *at > 127 ? (at[0] & 0x1fU) << 6U | (at[1] & 0x3fU) : *at;
        const unsigned small = code - 0x3b1, capital = code - 0x391;
        if (small < greek.count)
            words_append(pool, &pieces, greek.words[small]);
        else if (capital < greek.count)
            words_add(pool, &pieces, "%c%s", greek.words[capital][0] - 'a' + 'A',
                      greek.words[capital] + 1);
        else
            words_add(pool, &pieces, code > 127 ? "u%x" : "%c", code);
    }
    return words_join(pool, &pieces, "");
}

/* *names = the unknowns' names as the language takes them. They must stay apart. */
static steklov_status name_for_language(memory_pool *pool, const problem_spec *spec, language in,
                                        word_list *names, steklov_error *error)
{
    for (size_t k = 0; k < spec->names.count; k++) {
        const char *name = in_ascii(pool, spec->names.words[k]);
        if (strlen(name) > LONGEST_NAME || name[0] == '_')
            return fail_at(spec->unknowns[k].place, STEKLOV_CAUSE_NAME, error,
                           "to be exported, a name must start with a letter and have at most %d "
                           "characters",
                           LONGEST_NAME);
        for (size_t j = 0; j < k; j++)
            if ((in == IN_FORTRAN ? strcasecmp : strcmp)(names->words[j], name) == 0)
                return fail_at(spec->unknowns[k].place, STEKLOV_CAUSE_NAME, error,
                               "in %s, %s and %s would be one name; rename one", signs_of[in].name,
                               spec->names.words[j], spec->names.words[k]);
        words_append(pool, names, name);
    }
    return STEKLOV_OK;
}

/* Text that can only be a comment: no line end, no backslash or trigraph to join the next line, and
 * no colon, which could make it Python's "coding:". */
static const char *as_comment(memory_pool *pool, const char *text)
{
    char *safe = pool_format(pool, "%s", text);
    for (char *at = safe; *at; at++)
        if ((unsigned char)*at < ' ' || strchr("\\?:", *at))
            *at = ' ';
    size_t length = LONGEST_COMMENT;
    if (strlen(safe) <= length)
        return safe;
    while (continues_character(safe[length]))
        length--;
    return pool_format(pool, "%.*s...", (int)length, safe);
}

/* The problem as it was written, for the head of the file. */
static word_list heading_of(memory_pool *pool, const problem_statement *s)
{
    static const section_kind shown[] = {PARAMETERS, EQUATION, EXACT, MANUFACTURED, INITIAL};
    word_list lines = {0};
    words_append(pool, &lines, "Written by steklov export.");
    words_append(pool, &lines, "");
    words_add(pool, &lines, "The problem %s", as_comment(pool, s->spec.name));
    for (size_t n = 0; n < sizeof shown / sizeof *shown; n++) {
        const document_section *section = &s->doc.sections[shown[n]];
        if (section->count > 0)
            words_add(pool, &lines, "    [%s]", section_names[shown[n]]);
        for (const document_entry *e = section->entries; e && e < section->entries + section->count;
             e++)
            words_add(pool, &lines, "    %s",
                      as_comment(pool, pool_format(pool, "%s = %s", e->key, e->value.at)));
    }
    return lines;
}

/* Whether f comes from a file: a mesh's surface, or a table. */
static bool is_from_file(const formula *f)
{
    return is_region(f) || is_curve(f);
}

/* Fails if a function of unknown k would hold such a part. */
static steklov_status refuse_files(const problem_statement *s, size_t k, steklov_error *error)
{
    formula_store *store = s->spec.store;
    const unknown_spec *u = &s->spec.unknowns[k];
    const formula *const held[] = {u->exact, u->initial, u->velocity, s->balances[k]};
    for (size_t n = 0; n < sizeof held / sizeof(const formula *); n++) {
        const formula_set parts =
            held[n] ? formula_parts(store, held[n], is_from_file) : (formula_set){0};
        if (parts.count > 0 && is_curve(parts.items[0]))
            return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "the table %s is no formula that could be exported",
                           parts.items[0]->function->curve->file);
        if (parts.count > 0)
            return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "'%s' is a surface of the mesh, and no formula that could be exported; "
                           "describe it with step()",
                           parts.items[0]->function->name);
    }
    return STEKLOV_OK;
}

/* Adds the functions of unknown k: five, and a wave's initial velocity. False if one has no finite
 * value. */
static bool add_functions(const problem_statement *s, expression_setting setting, size_t k,
                          source_file *file)
{
    memory_pool *pool = setting.store->pool;
    const char *u = setting.names->words[k];
    const formula *exact = s->solutions[k];
    const struct {
        const char *before, *after, *comment;
        const formula *f;
        const double *time;
    } wanted[FUNCTIONS_PER_UNKNOWN] = {
        {"exact", "", "The solution.", exact, NULL},
        {"exact", "_x", "Its derivative in x.", formula_derivative(setting.store, exact, SYMBOL_X),
         NULL},
        {"exact", "_y", "Its derivative in y.", formula_derivative(setting.store, exact, SYMBOL_Y),
         NULL},
        {"initial", "", "The data at the start, whatever t is.", s->spec.unknowns[k].initial,
         &s->spec.start},
        {"initial", "_t", "The velocity at the start.", s->spec.unknowns[k].velocity,
         &s->spec.start},
        {"forcing", "",
         pool_format(pool, "Add this to the right-hand side of equation %zu, as written.", k + 1),
         s->balances[k], NULL}};
    bool finite = true;
    for (size_t n = 0; n < FUNCTIONS_PER_UNKNOWN; n++) {
        if (!wanted[n].f)
            continue;
        source_function *function = &file->functions[file->count++];
        function->name = pool_format(pool, "%s_%s%s", wanted[n].before, u, wanted[n].after);
        function->comment = wanted[n].comment;
        setting.time = wanted[n].time;
        finite = write_body(&setting, wanted[n].f, function) && finite;
    }
    return finite;
}

steklov_status export_source(const problem_statement *s, const char *language_name,
                             const char **text, steklov_error *error)
{
    const problem_spec *spec = &s->spec;
    memory_pool *pool = spec->store->pool;
    language in = IN_C;
    while (language_name && in < LANGUAGES && strcasecmp(language_name, signs_of[in].name) != 0)
        in++;
    if (!language_name || in == LANGUAGES)
        return bad_usage(error, "the language must be c, fortran, python or matlab");
    for (size_t k = 0; k < spec->names.count; k++)
        if (!spec->unknowns[k].exact)
            return fail_at(spec->unknowns[k].place, STEKLOV_CAUSE_MISSING, error,
                           "%s has no solution to export; choose any smooth formula, and add "
                           "'%s = ...' to [manufactured]",
                           spec->names.words[k], spec->names.words[k]);
    for (size_t k = 0; k < spec->names.count; k++)
        TRY(refuse_files(s, k, error));
    word_list names = {0};
    TRY(name_for_language(pool, spec, in, &names, error));
    source_file file = {
        in, spec->reals == 2, heading_of(pool, s), 0,
        pool_array(pool, FUNCTIONS_PER_UNKNOWN * names.count, sizeof(source_function))};
    const expression_setting setting = {in, spec->store, &names, s->solutions, NULL};
    for (size_t k = 0; k < names.count; k++)
        if (!add_functions(s, setting, k, &file))
            return fail_at(spec->unknowns[k].place, STEKLOV_CAUSE_VALUE, error,
                           "with the solution in it, this equation has no finite value");
    *text = source_text(pool, &file);
    return problem_check_size(spec, error);
}
