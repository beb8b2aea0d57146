#include "problem/table/names.h"

#include "support/parse.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 200 };

typedef struct {
    char text[LONGEST_NAME + 3];
} name_words;

/* The name's words in small letters, each between spaces. Digits end their word. */
static name_words words_of(const char *name)
{
    name_words words = {" "};
    size_t length = 1;
    for (const unsigned char *at = (const unsigned char *)name; *at && length < LONGEST_NAME;
         at++) {
        const bool is_letter = isalnum(*at) || *at > 127;
        const bool follows_digit = isalpha(*at) && isdigit((unsigned char)words.text[length - 1]);
        if ((follows_digit || !is_letter) && words.text[length - 1] != ' ' && *at != '^')
            words.text[length++] = ' ';
        if (is_letter)
            words.text[length++] = (char)tolower(*at);
    }
    if (words.text[length - 1] != ' ')
        words.text[length] = ' ';
    return words;
}

/* The name's letters and digits, without the word "error". */
static name_words core_of(const char *name)
{
    const name_words words = words_of(name);
    name_words core = {""};
    size_t length = 0;
    for (const char *at = words.text; *at; at++)
        if (strncmp(at, " error ", 7) == 0)
            at += 5;
        else if (*at != ' ')
            core.text[length++] = *at;
    return core;
}

/* 0 if the names have one core, which is no mere number. */
static int compare_cores(const char *a, const char *b)
{
    const name_words first = core_of(a), second = core_of(b);
    return !first.text[strspn(first.text, "0123456789")] || strcmp(first.text, second.text) != 0;
}

size_t column_named(const word_list *names, const char *name, size_t from)
{
    int (*const comparisons[])(const char *, const char *) = {strcmp, strcasecmp, compare_cores};
    for (size_t k = 0; k < sizeof comparisons / sizeof *comparisons; k++) {
        bool picks_any = false;
        for (size_t c = 0; c < names->count; c++) {
            const bool picks = comparisons[k](names->words[c], name) == 0;
            if (picks && c >= from)
                return c;
            picks_any = picks_any || picks;
        }
        if (picks_any)
            return NO_COLUMN;
    }
    int position = 0;
    return parse_integer(name, &position) && position > 0 && (size_t)position > from &&
                   (size_t)position <= names->count
               ? (size_t)position - 1
               : NO_COLUMN;
}

/* Whether the words hold one of the marks. A space at a mark's end is the end of a word. A single
 * letter counts only as the first word, since u_h is no size. */
static bool has_mark(const name_words *words, const char *const *marks)
{
    for (; *marks; marks++) {
        const char *mark = *marks, *found = strstr(words->text, mark);
        const bool is_letter = strlen(mark) == 3 && mark[0] == ' ' && mark[2] == ' ';
        if (found && (found == words->text || !is_letter))
            return true;
    }
    return false;
}

name_kind kind_of_name(const char *name)
{
    static const char *const rates[] = {" rate ", " rates ", " order ", " orders ", " ord ",
                                        "eoc",    " ooc ",   " ooa ",   " r ",      " ratio",
                                        " slope", " factor", " red ",   NULL};
    static const char *const errors[] = {"err", " l1", " l2", " linf", " h1", "norm", " rms", NULL};
    static const char *const settings[] = {
        " h ",    " hmax ", " hmin ",   " dt ",  " dx ",     " dy ",  " tau ", " delta ",
        "\u0394", " n ",    " k ",      " size", " step",    " mesh", " grid", " cell",
        "dof",    " level", " cycle ",  " time", "time ",    " cpu",  " sec",  " wall",
        " iter",  " mem",   " elapsed", " cfl ", " spacing", " tol",  " cond", NULL};
    const name_words words = words_of(name);
    const bool of_error = has_mark(&words, errors) || strchr(name, '|');
    if (has_mark(&words, rates))
        return of_error ? NAMES_A_RATE_OR_ERROR : NAMES_A_RATE;
    if (of_error)
        return NAMES_AN_ERROR;
    return has_mark(&words, settings) ? NAMES_A_SETTING : NAMES_NOTHING;
}
