#include "base/arguments.h"

#include "support/parse.h"

#include <string.h>

static const option_rule *find_option(const option_rule *options, const char *word)
{
    const size_t length = strcspn(word, "=");
    for (; options->name; options++)
        if (strlen(options->name) == length && strncmp(options->name, word, length) == 0)
            return options;
    return NULL;
}

/* Reads the option at words[*next], and moves past it and its value. */
static exit_code read_option(memory_pool *pool, const char *const *words, size_t *next,
                             const option_rule *options, steklov_error *error)
{
    const char *word = words[(*next)++];
    const char *equals = strchr(word, '=');
    const option_rule *option = find_option(options, word);
    if (!option || (option->flag && equals))
        return fail_with(EXIT_BAD_USAGE, error, "unknown option '%s'; try --help", word);
    if (option->flag) {
        *option->flag = true;
        return EXIT_DONE;
    }
    const char *value = equals ? equals + 1 : words[(*next)++];
    if (!value || !*value)
        return fail_with(EXIT_BAD_USAGE, error, "%s needs a value", option->name);
    if (option->values)
        words_append(pool, option->values, value);
    else if (*option->value)
        return fail_with(EXIT_BAD_USAGE, error, "%s is given twice", option->name);
    else
        *option->value = value;
    return EXIT_DONE;
}

exit_code arguments_parse(memory_pool *pool, const char *const *words, const option_rule *options,
                          const char **operand, steklov_error *error)
{
    exit_code code = EXIT_DONE;
    for (size_t next = 0; code == EXIT_DONE && words[next];) {
        if (words[next][0] == '-')
            code = read_option(pool, words, &next, options, error);
        else if (*operand)
            return fail_with(EXIT_BAD_USAGE, error, "unexpected '%s' after '%s'; try --help",
                             words[next], *operand);
        else
            *operand = words[next++];
    }
    return code;
}

exit_code arguments_number(const char *option, const char *text, double least, double most,
                           double *value, steklov_error *error)
{
    if (!text || (parse_number(text, value) && *value >= least && *value <= most))
        return EXIT_DONE;
    return fail_with(EXIT_BAD_USAGE, error, "%s takes a number from %g to %g, not '%.100s'", option,
                     least, most, text);
}

exit_code arguments_integer(const char *option, const char *text, int least, int most, int *value,
                            steklov_error *error)
{
    if (!text || (parse_integer(text, value) && *value >= least && *value <= most))
        return EXIT_DONE;
    return fail_with(EXIT_BAD_USAGE, error, "%s takes a whole number from %d to %d, not '%.100s'",
                     option, least, most, text);
}

exit_code arguments_threads(const char *text, int *threads, steklov_error *error)
{
    *threads = 0;
    PROPAGATE(arguments_integer("--threads", text, 1, 1024, threads, error));
    *threads = steklov_set_threads(*threads);
    return EXIT_DONE;
}
