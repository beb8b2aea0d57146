#include "problem/file/document.h"

#include <strings.h>

const char *const section_names[SECTIONS] = {"parameters", "mesh",  "equation",     "boundary",
                                             "initial",    "exact", "manufactured", "time",
                                             "output",     "check"};

/* The other sections' keys are the user's own. */
static const char *const fixed_keys[SECTIONS] = {
    [MESH] = "x y leaves p remove refine map nodes",
    [TIME] = "start end steps tolerance order formulation nonlinear",
    [OUTPUT] = "snapshots"};

static source_place moved_to(source_place place, const char *at)
{
    place.at = token_read(at).start;
    return place;
}

static exit_code find_section(memory_pool *pool, source_place place, const char *name,
                              section_kind *section, steklov_error *error)
{
    word_list known = {0};
    for (*section = 0; *section < SECTIONS; ++*section) {
        if (strcasecmp(name, section_names[*section]) == 0)
            return EXIT_DONE;
        words_append(pool, &known, section_names[*section]);
    }
    const char *hint = words_suggest(pool, &known, name);
    return fail_at(place, error, "unknown section [%.60s]%s", name,
                   *hint ? hint
                         : pool_format(pool, "; there are: %s", words_join(pool, &known, ", ")));
}

static exit_code read_heading(memory_pool *pool, source_place place, document *doc,
                              section_kind *section, steklov_error *error)
{
    const char *close = strchr(place.at, ']');
    if (!close || token_read(close + 1).kind != TOKEN_END)
        return fail_at(place, error, "a section's name stands alone on its line, between [ and ]");
    const char *name = trim(pool_format(pool, "%.*s", (int)(close - place.at - 1), place.at + 1));
    PROPAGATE(find_section(pool, moved_to(place, place.at + 1), name, section, error));
    document_section *found = &doc->sections[*section];
    if (found->present)
        return fail_at(place, error, "[%s] is there twice; it began on line %zu", name,
                       found->heading.line);
    *found = (document_section){.heading = place, .present = true};
    return EXIT_DONE;
}

static exit_code read_entry(memory_pool *pool, section_kind section, source_place place,
                            document_entry *entry, steklov_error *error)
{
    const char *sign = strpbrk(place.at, section == EQUATION ? "=" : ":=");
    if (section == BOUNDARY && (!sign || *sign != ':'))
        return fail_at(place, error,
                       "a boundary condition starts with its sides, as in 'left: u = 0'");
    if (!sign || sign == place.at)
        return fail_at(place, error,
                       section == EQUATION
                           ? "an equation needs two sides with '=' between, all on one line"
                           : "expected KEY = VALUE");
    *entry =
        (document_entry){.key = trim(pool_format(pool, "%.*s", (int)(sign - place.at), place.at)),
                         .start = place,
                         .value = moved_to(place, sign + 1)};
    if (!*entry->value.at)
        return fail_at(entry->value, error, "nothing follows the '%c'", *sign);
    if (!fixed_keys[section])
        return EXIT_DONE;
    const word_list keys = words_split(pool, fixed_keys[section], " ");
    for (size_t k = 0; k < keys.count; k++)
        if (strcasecmp(keys.words[k], entry->key) == 0) {
            entry->key = keys.words[k];
            return EXIT_DONE;
        }
    const char *hint = words_suggest(pool, &keys, entry->key);
    return fail_at(
        place, error, "unknown key '%.60s' in [%s]%s", entry->key, section_names[section],
        *hint ? hint : pool_format(pool, "; there are: %s", words_join(pool, &keys, ", ")));
}

static void append_entry(memory_pool *pool, document_section *section, document_entry entry)
{
    section->entries = pool_extend(pool, section->entries, section->count, sizeof entry);
    section->entries[section->count++] = entry;
}

static exit_code add_line(memory_pool *pool, document *doc, section_kind kind, source_place place,
                          steklov_error *error)
{
    if (kind == SECTIONS)
        return fail_at(place, error,
                       "this line stands before the first section; a comment starts with #");
    document_section *section = &doc->sections[kind];
    if (section->count == MOST_ENTRIES)
        return fail_at(place, error, "a section may have at most %d lines", MOST_ENTRIES);
    document_entry entry = {.key = ""};
    PROPAGATE(read_entry(pool, kind, place, &entry, error));
    for (size_t k = 0; kind != BOUNDARY && kind != EQUATION && k < section->count; k++)
        if (same_text(section->entries[k].key, entry.key))
            return fail_at(place, error, "'%.60s' is given twice in [%s], first on line %zu",
                           entry.key, section_names[kind], section->entries[k].start.line);
    append_entry(pool, section, entry);
    return EXIT_DONE;
}

exit_code document_parse(memory_pool *pool, const char *path, line_list text, document *doc,
                         steklov_error *error)
{
    const char *nothing = "";
    for (size_t k = 0; k < SECTIONS; k++)
        doc->sections[k] = (document_section){.heading = {path, 1, nothing, nothing}};
    section_kind section = SECTIONS;
    for (size_t k = 0; k < text.count; k++) {
        char *line = text.lines[k];
        line[strcspn(line, "#")] = '\0';
        const source_place place = {path, k + 1, line, trim(line)};
        if (*place.at == '[')
            PROPAGATE(read_heading(pool, place, doc, &section, error));
        else if (*place.at && *place.at != ';')
            PROPAGATE(add_line(pool, doc, section, place, error));
    }
    return EXIT_DONE;
}

/* The key as it stands if there is one, else in any letter case. */
static document_entry *find_entry(const document_section *section, const char *key)
{
    document_entry *found = NULL;
    for (document_entry *entry = section->entries;
         entry && entry < section->entries + section->count; entry++)
        if (same_text(entry->key, key) || (!found && strcasecmp(entry->key, key) == 0))
            found = entry;
    return found;
}

const document_entry *document_find(const document *doc, section_kind section, const char *key)
{
    return find_entry(&doc->sections[section], key);
}

/* Only keys of the format can be new, and boundary lines. Any other is likelier a slip. */
static exit_code refuse_new_key(memory_pool *pool, const document *doc, section_kind kind,
                                const document_entry *entry, steklov_error *error)
{
    word_list keys = {0};
    for (size_t k = 0; k < doc->sections[kind].count; k++)
        words_append(pool, &keys, doc->sections[kind].entries[k].key);
    return fail_at(entry->start, error, "the file has no '%.60s' in [%s]%s", entry->key,
                   section_names[kind], words_suggest(pool, &keys, entry->key));
}

exit_code document_set(memory_pool *pool, document *doc, const char *setting, steklov_error *error)
{
    char *line = pool_format(pool, "%s", setting), *dot = strchr(line, '.'),
         *equals = strchr(line, '=');
    const source_place place = {"--set", 1, line, line};
    if (!dot || !equals || equals < dot)
        return fail_at(place, error, "expected SECTION.KEY=VALUE");
    section_kind kind = SECTIONS;
    PROPAGATE(find_section(pool, place, pool_format(pool, "%.*s", (int)(dot - line), line), &kind,
                           error));
    if (kind == BOUNDARY && !strchr(line, ':'))
        *equals = ':';
    document_entry entry = {.key = ""};
    PROPAGATE(read_entry(pool, kind, moved_to(place, dot + 1), &entry, error));
    entry.overrides = true;

    document_section *section = &doc->sections[kind];
    document_entry *old = kind == BOUNDARY ? NULL : find_entry(section, entry.key);
    if (!old && kind == TIME &&
        (same_text(entry.key, "steps") || same_text(entry.key, "tolerance")))
        old = find_entry(section, same_text(entry.key, "steps") ? "tolerance" : "steps");
    if (!old && (kind == PARAMETERS || kind == EQUATION))
        return refuse_new_key(pool, doc, kind, &entry, error);
    if (old && kind == PARAMETERS)
        entry.key = old->key;
    if (old)
        *old = entry;
    else
        append_entry(pool, section, entry);
    section->present = true;
    return EXIT_DONE;
}

const char *document_essence(memory_pool *pool, const document *doc)
{
    text_buffer essence;
    buffer_open(&essence);
    for (size_t kind = 0; kind < CHECK; kind++)
        for (size_t k = 0; k < doc->sections[kind].count; k++) {
            const document_entry *entry = &doc->sections[kind].entries[k];
            fprintf(essence.stream, "%s.%s=", section_names[kind], entry->key);
            for (token word = token_read(entry->value.at); word.kind != TOKEN_END;
                 word = token_read(word.end))
                fwrite(word.start, 1, (size_t)(word.end - word.start), essence.stream);
            fputc('\n', essence.stream);
        }
    return buffer_take(pool, &essence);
}
