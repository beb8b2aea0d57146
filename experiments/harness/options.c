#include "options.h"

#include "support/parse.h"

#include <string.h>

static bool in_range(const option *entry, double value)
{
    return value >= entry->min && value <= entry->max;
}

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

static bool read_text(const option *entry, const char *value)
{
    *entry->text = value;
    if (!strchr(entry->argument, '|'))
        return value[0] != '\0';
    for (const char *choice = entry->argument; *choice;) {
        const size_t length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(choice, value, length) == 0)
            return true;
        choice += length + (choice[length] == '|');
    }
    return false;
}

static exit_code refuse(const option *entry, const char *kind, const char *value,
                        steklov_error *error)
{
    return fail_with(EXIT_BAD_USAGE, error, "--%s takes %s from %.10g to %.10g, not '%.200s'",
                     entry->name, kind, entry->min, entry->max, value);
}

static exit_code read_value(const option *entry, const char *value, steklov_error *error)
{
    if (entry->list && !read_list(entry, value))
        return refuse(entry, "a comma list of up to 64 different whole numbers", value, error);
    if (entry->integer &&
        !(parse_integer(value, entry->integer) && in_range(entry, *entry->integer)))
        return refuse(entry, "one whole number", value, error);
    if (entry->number && !(parse_number(value, entry->number) && in_range(entry, *entry->number)))
        return refuse(entry, "a number", value, error);
    if (entry->points && entry->points->count == LIST_CAPACITY)
        return fail_with(EXIT_BAD_USAGE, error, "--%s may be given at most %d times", entry->name,
                         LIST_CAPACITY);
    if (entry->points && !read_point(entry, value))
        return refuse(entry, "a point X,Y of the domain, each", value, error);
    if (entry->text && !read_text(entry, value))
        return fail_with(EXIT_BAD_USAGE, error, "--%s takes %s, not '%.200s'", entry->name,
                         entry->argument, value);
    return EXIT_DONE;
}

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

exit_code options_parse(option *options, int argc, char *const *argv, steklov_error *error)
{
    for (int k = 1; k < argc; k++) {
        option *entry = find(options, argv[k]);
        if (!entry)
            return fail_with(EXIT_BAD_USAGE, error, "there is no option '%.200s'; see --help",
                             argv[k]);
        if (entry->given && !entry->points)
            return fail_with(EXIT_BAD_USAGE, error, "--%s is given twice", entry->name);
        const char *equals = strchr(argv[k], '=');
        if (!equals && (k + 1 == argc || strncmp(argv[k + 1], "--", 2) == 0))
            return fail_with(EXIT_BAD_USAGE, error, "--%s needs a value: %s", entry->name,
                             entry->argument);
        const exit_code code = read_value(entry, equals ? equals + 1 : argv[++k], error);
        if (code != EXIT_DONE)
            return code;
        entry->given = true;
    }
    return EXIT_DONE;
}

bool options_given(const option *options, const char *name)
{
    for (const option *entry = options; entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry->given;
    return false;
}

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
