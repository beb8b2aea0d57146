/* [solve]: the accuracy that is asked for, of which unknowns, and at what cost. */
#include "problem/file/reader.h"

/* In about seconds of one core. */
static const double DEFAULT_WORK = 200;

bool asks_for_accuracy(const document *doc)
{
    const document_entry *entry = document_find(doc, SOLVE, "accuracy");
    return entry && !is_word(entry->value.at, "none");
}

/* Marks the unknowns that `judge` names, or else all. */
static steklov_status read_judged(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const document_entry *entry = document_find(r->doc, SOLVE, "judge");
    const word_list named = entry ? words_split(r->pool, entry->value.at, ", \t") : spec->names;
    if (entry && named.count == 0)
        return fail_at(entry->value, STEKLOV_CAUSE_MISSING, error, "judge needs an unknown's name");
    for (size_t n = 0; n < named.count; n++) {
        const size_t k = unknown_named(spec, named.words[n]);
        if (k < spec->names.count)
            spec->unknowns[k].is_judged = true;
        else if (entry)
            return fail_at(entry->value, STEKLOV_CAUSE_NAME, error,
                           "'%.60s' is not one of the unknowns: %s", named.words[n],
                           words_join(r->pool, &spec->names, ", "));
    }
    return STEKLOV_OK;
}

steklov_status read_solve(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const document_section *section = &r->doc->sections[SOLVE];
    const document_entry *accuracy = document_find(r->doc, SOLVE, "accuracy");
    const document_entry *work = document_find(r->doc, SOLVE, "work");
    if (section->count > 0 && !accuracy)
        return fail_at(section->entries[0].start, STEKLOV_CAUSE_MISSING, error,
                       "%s goes with an accuracy, as in accuracy = 1e-6", section->entries[0].key);
    if (!asks_for_accuracy(r->doc))
        return STEKLOV_OK;
    spec->most_work = DEFAULT_WORK;
    TRY(read_number(r, SOLVE, "accuracy", &spec->accuracy, error));
    TRY(read_number(r, SOLVE, "work", &spec->most_work, error));
    if (!(spec->accuracy > 0 && spec->accuracy < 1))
        return fail_at(accuracy->value, STEKLOV_CAUSE_VALUE, error,
                       "the accuracy is a share of each unknown's range, above 0 and below 1: for "
                       "eight digits, write 1e-8");
    if (work && !(spec->most_work > 0))
        return fail_at(work->value, STEKLOV_CAUSE_VALUE, error,
                       "the work must be positive; it counts about seconds of one core");
    return read_judged(r, error);
}
