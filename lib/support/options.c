#include "support/options.h"

#include "support/parse.h"

#include <string.h>

/* min <= value <= max */
static bool in_range(const option *entry, double value)
{
    return value >= entry->min && value <= entry->max;
}

/* Reads different whole numbers between commas; false if they are not. */
static bool read_list(const option *entry, const char *value)
{
    integer_list *list = entry->list;
    list->count = parse_integers(value, list->values, LIST_CAPACITY);
    for (size_t k = 0; k < list->count; k++) {
        if (!in_range(entry, list->values[k]))
            return false;
        for (size_t earlier = 0; earlier < k; earlier++)
            if (list->values[earlier] == list->values[k])
                return false;
    }
    return list->count > 0;
}

/* Appends the point X,Y; false if it is none. */
static bool read_point(const option *entry, const char *value)
{
    point_list *points = entry->points;
    double xy[2];
    if (parse_numbers(value, xy, 2) != 2 || !in_range(entry, xy[0]) || !in_range(entry, xy[1]))
        return false;
    points->x[points->count] = xy[0];
    points->y[points->count++] = xy[1];
    return true;
}

/* Keeps the text; false if it is none of the option's choices. */
static bool read_text(const option *entry, const char *value)
{
    *entry->text = value;
    if (!entry->argument || !strchr(entry->argument, '|'))
        return true;
    for (const char *choice = entry->argument; *choice;) {
        const size_t length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(choice, value, length) == 0)
            return true;
        choice += length + (choice[length] == '|');
    }
    return false;
}

/* Fails, and says which `kind` of value the option takes. */
static steklov_status refuse(const option *entry, const char *kind, const char *value,
                             steklov_error *error)
{
    return bad_usage(error, "--%s takes %s from %.10g to %.10g, not '%.200s'", entry->name, kind,
                     entry->min, entry->max, value);
}

/* Reads the value into whichever target the option has. */
static steklov_status read_value(const option *entry, const char *value, steklov_error *error)
{
    if (entry->list && !read_list(entry, value))
        return refuse(entry, "a comma list of up to 64 different whole numbers", value, error);
    if (entry->integer &&
        !(parse_integer(value, entry->integer) && in_range(entry, *entry->integer)))
        return refuse(entry, "one whole number", value, error);
    if (entry->number && !(parse_number(value, entry->number) && in_range(entry, *entry->number)))
        return refuse(entry, "a number", value, error);
    if (entry->points && entry->points->count == LIST_CAPACITY)
        return bad_usage(error, "--%s may be given at most %d times", entry->name, LIST_CAPACITY);
    if (entry->points && !read_point(entry, value))
        return refuse(entry, "a point X,Y of the domain, each", value, error);
    if (entry->text && !read_text(entry, value))
        return bad_usage(error, "--%s takes %s, not '%.200s'", entry->name, entry->argument, value);
    return STEKLOV_OK;
}

/* The option that "--NAME" or "--NAME=VALUE" names; or NULL. */
static option *find(option *options, const char *word)
{
    if (strncmp(word, "--", 2) != 0)
        return NULL;
    const size_t length = strcspn(word + 2, "=");
    for (option *entry = options; entry->name; entry++)
        if (strlen(entry->name) == length && strncmp(entry->name, word + 2, length) == 0)
            return entry;
    return NULL;
}

/* Reads the option at words[*next], and moves past it and its value. */
static steklov_status read_option(option *options, const char *const *words, size_t *next,
                                  memory_pool *pool, steklov_error *error)
{
    const char *word = words[(*next)++], *equals = strchr(word, '=');
    option *entry = find(options, word);
    if (!entry || (entry->flag && equals))
        return bad_usage(error, "unknown option '%.200s'; try --help", word);
    if (entry->given && !entry->points && !entry->texts && !entry->flag)
        return bad_usage(error, "--%s is given twice", entry->name);
    entry->given = true;
    if (entry->flag) {
        *entry->flag = true;
        return STEKLOV_OK;
    }
    const char *value = equals ? equals + 1 : words[(*next)++];
    if (!value || !*value || (!equals && find(options, value)))
        return bad_usage(error, "--%s needs a value%s%s", entry->name, entry->argument ? ": " : "",
                         entry->argument ? entry->argument : "");
    if (entry->texts)
        words_append(pool, entry->texts, value);
    return read_value(entry, value, error);
}

steklov_status options_parse_operands(option *options, const char *const *words, size_t most,
                                      const char **operands, memory_pool *pool,
                                      steklov_error *error)
{
    for (size_t next = 0, count = 0; words[next];) {
        if (words[next][0] == '-' || most == 0)
            TRY(read_option(options, words, &next, pool, error));
        else if (count == most)
            return bad_usage(error, "unexpected '%s' after '%s'; try --help", words[next],
                             operands[count - 1]);
        else
            operands[count++] = words[next++];
    }
    return STEKLOV_OK;
}

steklov_status options_parse(option *options, const char *const *words, const char **operand,
                             memory_pool *pool, steklov_error *error)
{
    return options_parse_operands(options, words, operand != NULL, operand, pool, error);
}

bool options_given(const option *options, const char *name)
{
    for (const option *entry = options; entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry->given;
    return false;
}

/* Prints " [VALUE]", if the option's target holds one. */
static void print_default(const option *entry, FILE *stream)
{
    if (entry->list && entry->list->count > 0) {
        for (size_t k = 0; k < entry->list->count; k++)
            fprintf(stream, "%s%d", k ? "," : " [", entry->list->values[k]);
        fputc(']', stream);
    } else if (entry->integer && *entry->integer != 0) {
        fprintf(stream, " [%d]", *entry->integer);
    } else if (entry->number && *entry->number != 0) {
        fprintf(stream, " [%g]", *entry->number);
    } else if (entry->text && *entry->text) {
        fprintf(stream, " [%s]", *entry->text);
    }
}

void options_print_help(const option *options, FILE *stream)
{
    for (const option *entry = options; entry->name; entry++) {
        const int width = 19 - (int)strlen(entry->name);
        fprintf(stream, "  --%s %-*s %s", entry->name, width, entry->argument, entry->help);
        print_default(entry, stream);
        fputc('\n', stream);
    }
}
