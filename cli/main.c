/* The steklov command: picks a subcommand, and reports its failure. */
#include "subcommand.h"
#include "support/program.h"
#include "support/provenance.h"
#include "support/words.h"

static const subcommand *const subcommands[] = {
    &run_subcommand,    &eigen_subcommand,   &study_subcommand,
    &export_subcommand, &compare_subcommand, &order_subcommand,
    &check_subcommand,  &report_subcommand,  NULL};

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

static steklov_status dispatch(int argc, char *const *whole, memory_pool *pool, bool *holds,
                               steklov_error *error)
{
    const char *const *argv = (const char *const *)whole;
    const subcommand *command = find_subcommand(argv[1]);
    if (!command && argv[1][0] != '-')
        return bad_usage(error, "unknown command '%s'; try --help", argv[1]);
    if (has_word(argv + 1, "--help") || has_word(argv + 1, "-h")) {
        if (command)
            fputs(command->help, stdout);
        else
            print_usage(stdout);
        return STEKLOV_OK;
    }
    if (has_word(argv + 1, "--version")) {
        provenance_print_version(stdout, "steklov");
        return STEKLOV_OK;
    }
    if (!command)
        return bad_usage(error, "unknown option '%s'; try --help", argv[1]);
    return command->run(&(invocation){argv[0], argc, whole, argv + 2, stdout, pool}, holds, error);
}

int main(int argc, char **argv)
{
    program_begin(argv);
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_USAGE;
    }
    jmp_buf escape;
    if (setjmp(escape)) {
        fputs("steklov: out of memory\n", stderr);
        return EXIT_RUN_FAILED;
    }
    memory_pool pool = {.escape = &escape};
    steklov_error error = {{0}};
    bool holds = true;
    exit_code code = exit_code_of_status(dispatch(argc, argv, &pool, &holds, &error));
    pool_free(&pool);
    if (!holds)
        code = EXIT_CHECK_FAILED;
    if (flush_standard_output(&error) != STEKLOV_OK)
        code = EXIT_RUN_FAILED;
    if (code != EXIT_DONE && error.message[0])
        fprintf(stderr, "steklov: %s\n", error.message);
    return (int)code;
}
