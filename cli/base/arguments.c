#include "base/arguments.h"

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
static exit_code read_option(const char *const *words, size_t *next, const option_rule *options,
                             steklov_error *error)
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
    if (*option->value)
        return fail_with(EXIT_BAD_USAGE, error, "%s is given twice", option->name);
    *option->value = equals ? equals + 1 : words[(*next)++];
    if (!*option->value || !**option->value)
        return fail_with(EXIT_BAD_USAGE, error, "%s needs a value", option->name);
    return EXIT_DONE;
}

exit_code arguments_parse(const char *const *words, const option_rule *options,
                          const char **operand, steklov_error *error)
{
    exit_code code = EXIT_DONE;
    for (size_t next = 0; code == EXIT_DONE && words[next];) {
        if (words[next][0] == '-')
            code = read_option(words, &next, options, error);
        else if (*operand)
            return fail_with(EXIT_BAD_USAGE, error, "unexpected '%s' after '%s'; try --help",
                             words[next], *operand);
        else
            *operand = words[next++];
    }
    return code;
}
