/* The steklov command: picks a subcommand, and reports its failure. */
#include "subcommand.h"
#include "support/provenance.h"
#include "support/words.h"

static const subcommand *const subcommands[] = {&run_subcommand,    &study_subcommand,
                                                &order_subcommand,  &check_subcommand,
                                                &report_subcommand, NULL};

static void print_usage(FILE *out)
{
    fputs("Usage: steklov COMMAND [ARGUMENT...]\n\n", out);
    for (const subcommand *const *command = subcommands; *command; command++)
        fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
    fputs("\n"
          "  --help     this text, or after a command that command's\n"
          "  --version  the version and the commit\n"
          "\n"
          "Exit code: 0 done, and every check holds; 1 a check does not hold;\n"
          "2 bad usage or input; 3 the computation failed.\n",
          out);
}

static const subcommand *find_subcommand(const char *name)
{
    const subcommand *const *command = subcommands;
    while (*command && !same_text((*command)->name, name))
        command++;
    return *command;
}

static bool has_word(const char *const *words, const char *word)
{
    while (*words && !same_text(*words, word))
        words++;
    return *words != NULL;
}

static exit_code dispatch(int argc, char *const *whole, steklov_error *error)
{
    const char *const *argv = (const char *const *)whole;
    const subcommand *command = find_subcommand(argv[1]);
    if (!command && argv[1][0] != '-')
        return fail_with(EXIT_BAD_USAGE, error, "unknown command '%s'; try --help", argv[1]);
    if (has_word(argv + 1, "--help") || has_word(argv + 1, "-h")) {
        if (command)
            fputs(command->help, stdout);
        else
            print_usage(stdout);
        return EXIT_DONE;
    }
    if (has_word(argv + 1, "--version")) {
        provenance_print_version(stdout, "steklov");
        return EXIT_DONE;
    }
    if (!command)
        return fail_with(EXIT_BAD_USAGE, error, "unknown option '%s'; try --help", argv[1]);
    memory_pool pool = {0};
    const exit_code code =
        command->run(&(invocation){argv[0], argc, whole, argv + 2, stdout, &pool}, error);
    pool_free(&pool);
    return code;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_USAGE;
    }
    steklov_error error = {{0}};
    exit_code code = dispatch(argc, argv, &error);
    if (flush_standard_output(&error) != EXIT_DONE)
        code = EXIT_RUN_FAILED;
    if (code != EXIT_DONE && error.message[0])
        fprintf(stderr, "steklov: %s\n", error.message);
    return (int)code;
}
