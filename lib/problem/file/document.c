#include "problem/file/document.h"

#include <strings.h>

const char *const section_names[SECTIONS] = {"parameters", "mesh",   "equation",     "boundary",
                                             "initial",    "exact",  "manufactured", "time",
                                             "solve",      "output", "record",       "check"};

/* The other sections' keys are the user's own. */
static const char *const fixed_keys[SECTIONS] = {
    [MESH] = "x y disc polygon file leaves p remove refine map nodes form",
    [TIME] = "start end steps tolerance largest_step method stages order formulation nonlinear",
    [SOLVE] = "accuracy judge work",
    [OUTPUT] = "snapshots grid"};

/* The place of the first token from `at` on, in the same line. */
static source_place moved_to(source_place place, const char *at)
{
    place.at = token_read(at).start;
    return place;
}

/* *section = the one of that name, in any letter case. */
static steklov_status find_section(memory_pool *pool, source_place place, const char *name,
                                   section_kind *section, steklov_error *error)
{
    word_list known = {0};
    for (*section = 0; *section < SECTIONS; ++*section) {
        if (strcasecmp(name, section_names[*section]) == 0)
            return STEKLOV_OK;
        words_append(pool, &known, section_names[*section]);
    }
    const char *hint = words_suggest(pool, &known, name);
    return fail_at(place, STEKLOV_CAUSE_NAME, error, "unknown section [%.60s]%s", name,
                   *hint ? hint
                         : pool_format(pool, "; there are: %s", words_join(pool, &known, ", ")));
}

/* Reads "[NAME]", and makes that *section the current one. */
static steklov_status read_heading(memory_pool *pool, source_place place, document *doc,
                                   section_kind *section, steklov_error *error)
{
    const char *close = strchr(place.at, ']');
    if (!close || token_read(close + 1).kind != TOKEN_END)
        return fail_at(place, STEKLOV_CAUSE_SYNTAX, error,
                       "a section's name stands alone on its line, between [ and ]");
    const char *name = trim(pool_format(pool, "%.*s", (int)(close - place.at - 1), place.at + 1));
    TRY(find_section(pool, moved_to(place, place.at + 1), name, section, error));
    document_section *found = &doc->sections[*section];
    if (found->present)
        return fail_at(place, STEKLOV_CAUSE_CONFLICT, error,
                       "[%s] is there twice; it began on line %zu", name, found->heading.line);
    *found = (document_section){.heading = place, .present = true};
    return STEKLOV_OK;
}

/* Cuts a line into its key and its value. A key of the format gets its own spelling. */
static steklov_status read_entry(memory_pool *pool, section_kind section, source_place place,
                                 document_entry *entry, steklov_error *error)
{
    const char *sign = strpbrk(place.at, section == EQUATION   ? "="
                                         : section == BOUNDARY ? ":"
                                                               : ":=");
    if (section == BOUNDARY && !sign)
        return fail_at(place, STEKLOV_CAUSE_SYNTAX, error,
                       "a boundary condition starts with its sides, as in 'left: u = 0'");
    if (!sign || sign == place.at)
        return fail_at(place, STEKLOV_CAUSE_SYNTAX, error,
                       section == EQUATION
                           ? "an equation needs two sides with '=' between, all on one line"
                           : "expected KEY = VALUE");
    *entry =
        (document_entry){.key = trim(pool_format(pool, "%.*s", (int)(sign - place.at), place.at)),
                         .start = place,
                         .value = moved_to(place, sign + 1)};
    if (!*entry->value.at)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error, "nothing follows the '%c'",
                       *sign);
    if (!fixed_keys[section])
        return STEKLOV_OK;
    const word_list keys = words_split(pool, fixed_keys[section], " ");
    for (size_t k = 0; k < keys.count; k++)
        if (strcasecmp(keys.words[k], entry->key) == 0) {
            entry->key = keys.words[k];
            return STEKLOV_OK;
        }
    const char *hint = words_suggest(pool, &keys, entry->key);
    return fail_at(place, STEKLOV_CAUSE_NAME, error, "unknown key '%.60s' in [%s]%s", entry->key,
                   section_names[section],
                   *hint ? hint
                         : pool_format(pool, "; there are: %s", words_join(pool, &keys, ", ")));
}

/* Adds the entry at the section's end. */
static void append_entry(memory_pool *pool, document_section *section, document_entry entry)
{
    section->entries = pool_extend(pool, section->entries, section->count, sizeof entry);
    section->entries[section->count++] = entry;
}

/* Adds a line to the current section. A key may be there only once. */
static steklov_status add_line(memory_pool *pool, document *doc, section_kind kind,
                               source_place place, steklov_error *error)
{
    if (kind == SECTIONS)
        return fail_at(place, STEKLOV_CAUSE_SYNTAX, error,
                       "this line stands before the first section; a comment starts with #");
    document_section *section = &doc->sections[kind];
    if (section->count == MOST_ENTRIES)
        return fail_at(place, STEKLOV_CAUSE_LIMIT, error, "a section may have at most %d lines",
                       MOST_ENTRIES);
    document_entry entry = {.key = ""};
    TRY(read_entry(pool, kind, place, &entry, error));
    if (kind != BOUNDARY && kind != EQUATION) /* whose keys may repeat */
        for (size_t k = 0; k < section->count; k++)
            if (same_text(section->entries[k].key, entry.key))
                return fail_at(place, STEKLOV_CAUSE_CONFLICT, error,
                               "'%.60s' is given twice in [%s], first on line %zu", entry.key,
                               section_names[kind], section->entries[k].start.line);
    append_entry(pool, section, entry);
    return STEKLOV_OK;
}

/* Where the line's first # is, other than in the name of a table's file; or its length. */
static size_t comment_start(const char *line)
{
    const char *at = line + strcspn(line, "#(");
    while (*at == '(') {
        const token next = token_read(at + 1);
        at = next.kind == TOKEN_QUOTED ? next.end : at + 1;
        at += strcspn(at, "#(");
    }
    return (size_t)(at - line);
}

/* Cuts the lines into sections and entries. */
static steklov_status document_parse(memory_pool *pool, const char *path, line_list text,
                                     document *doc, steklov_error *error)
{
    const char *nothing = "";
    for (size_t k = 0; k < SECTIONS; k++)
        doc->sections[k] = (document_section){.heading = {path, 1, nothing, nothing}};
    section_kind section = SECTIONS;
    for (size_t k = 0; k < text.count; k++) {
        char *line = text.lines[k];
        line[comment_start(line)] = '\0';
        const source_place place = {path, k + 1, line, trim(line)};
        if (*place.at == '[')
            TRY(read_heading(pool, place, doc, &section, error));
        else if (*place.at && *place.at != ';')
            TRY(add_line(pool, doc, section, place, error));
    }
    return STEKLOV_OK;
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
static steklov_status refuse_new_key(memory_pool *pool, const document *doc, section_kind kind,
                                     const document_entry *entry, steklov_error *error)
{
    word_list keys = {0};
    for (size_t k = 0; k < doc->sections[kind].count; k++)
        words_append(pool, &keys, doc->sections[kind].entries[k].key);
    return fail_at(entry->start, STEKLOV_CAUSE_NAME, error, "the file has no '%.60s' in [%s]%s",
                   entry->key, section_names[kind], words_suggest(pool, &keys, entry->key));
}

/* Applies one "SECTION.KEY=VALUE". */
static steklov_status document_set(memory_pool *pool, document *doc, const char *setting,
                                   steklov_error *error)
{
    char *line = pool_format(pool, "%s", setting), *dot = strchr(line, '.'),
         *equals = strchr(line, '=');
    const source_place place = {"--set", 1, line, line};
    if (!dot || !equals || equals < dot)
        return fail_at(place, STEKLOV_CAUSE_SYNTAX, error, "expected SECTION.KEY=VALUE");
    section_kind kind = SECTIONS;
    TRY(find_section(pool, place, pool_format(pool, "%.*s", (int)(dot - line), line), &kind,
                     error));
    while (kind == BOUNDARY && strchr("<>", equals[-1]) && strchr(equals + 1, '='))
        equals = strchr(equals + 1, '='); /* that of a comparison */
    if (kind == BOUNDARY && !strchr(line, ':'))
        *equals = ':';
    document_entry entry = {.key = ""};
    TRY(read_entry(pool, kind, moved_to(place, dot + 1), &entry, error));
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
    document_entry *cap = find_entry(section, "largest_step");
    if (kind == TIME && same_text(entry.key, "steps") && cap && !cap->overrides)
        *cap = section->entries[--section->count]; /* it goes with the tolerance */
    return STEKLOV_OK;
}

/* "heat" for "cases/heat.ini". */
static const char *name_of(memory_pool *pool, const char *origin)
{
    const char *slash = strrchr(origin, '/'), *name = slash ? slash + 1 : origin;
    const char *dot = strrchr(name, '.');
    const size_t length = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    return text_printable(pool, pool_format(pool, "%.*s", (int)length, name));
}

steklov_status document_read(memory_pool *pool, const steklov_problem_options *options,
                             document *doc, steklov_error *error)
{
    const char *origin = pool_format(pool, "%s", options->origin ? options->origin : "problem");
    const size_t length = options->length ? options->length : strlen(options->text);
    if (length > MOST_FILE_BYTES)
        return bad_input(STEKLOV_CAUSE_LIMIT, error, "%s is larger than the limit of %d MiB",
                         origin, MOST_FILE_BYTES >> 20);
    char *bytes = memcpy(pool_array(pool, length + 1, 1), options->text, length);
    line_list lines;
    doc->name = name_of(pool, origin);
    TRY(text_decode(pool, origin, bytes, length, &lines, error));
    TRY(document_parse(pool, origin, lines, doc, error));
    for (size_t k = 0; k < options->setting_count; k++)
        TRY(document_set(pool, doc, options->settings[k], error));
    return STEKLOV_OK;
}

steklov_problem_options with_setting(memory_pool *pool, steklov_problem_options text,
                                     const char *setting)
{
    word_list settings = {0};
    for (size_t k = 0; k < text.setting_count; k++)
        words_append(pool, &settings, text.settings[k]);
    words_append(pool, &settings, setting);
    text.settings = settings.words;
    text.setting_count = settings.count;
    return text;
}

/* The tokens of the text, with nothing between them. */
static const char *without_blanks(memory_pool *pool, const char *text)
{
    char *packed = pool_array(pool, strlen(text) + 1, 1), *end = packed;
    for (token word = token_read(text); word.kind != TOKEN_END; word = token_read(word.end)) {
        memcpy(end, word.start, (size_t)(word.end - word.start));
        end += word.end - word.start;
    }
    return packed;
}

/* Interrupted runs hold this text, so it must never change. */
const char *document_essence(memory_pool *pool, const document *doc)
{
    word_list lines = {0};
    for (size_t kind = 0; kind < CHECK; kind++)
        for (size_t k = 0; k < doc->sections[kind].count; k++) {
            const document_entry *entry = &doc->sections[kind].entries[k];
            words_append(pool, &lines,
                         pool_format(pool, "%s.%s=%s\n", section_names[kind], entry->key,
                                     without_blanks(pool, entry->value.at)));
        }
    return words_join(pool, &lines, "");
}
