#include "check/tolerance.h"

#include "support/parse.h"
#include "support/words.h"

#include <math.h>
#include <string.h>

/* "2%" or "5e-11". Each kind may be given once. */
static bool parse_margin(memory_pool *pool, const char *word, tolerance_rule *rule)
{
    const size_t length = strcspn(word, "%");
    const bool percent = same_text(word + length, "%");
    double *margin = percent ? &rule->relative : &rule->absolute;
    const char *number = percent ? pool_format(pool, "%.*s", (int)length, word) : word;
    if (*margin != 0 || !parse_number(number, margin))
        return false;
    *margin /= percent ? 100 : 1;
    return *margin > 0;
}

static bool parse_rule(memory_pool *pool, tolerance_rule *rule)
{
    const word_list list = words_split(pool, rule->text, " ");
    const char **words = list.words;
    if (list.count == 2 && same_text(words[0], "factor")) {
        rule->kind = TOLERANCE_FACTOR;
        return parse_number(words[1], &rule->factor) && rule->factor > 1;
    }
    if (list.count >= 2 && same_text(words[0], "within")) {
        rule->kind = TOLERANCE_WITHIN;
        return parse_margin(pool, words[1], rule) &&
               (list.count == 2 || (list.count == 4 && same_text(words[2], "or") &&
                                    parse_margin(pool, words[3], rule)));
    }
    if (list.count == 4 && same_text(words[0], "at") && same_text(words[1], "most")) {
        rule->kind = TOLERANCE_AT_MOST;
        return parse_number(words[2], &rule->factor) && rule->factor > 0 &&
               same_text(words[3], "times");
    }
    rule->kind = same_text(rule->text, "none") ? TOLERANCE_NONE : TOLERANCE_AT_MOST;
    return rule->kind == TOLERANCE_NONE || same_text(rule->text, "at most");
}

steklov_status tolerance_parse(memory_pool *pool, const char *text, tolerance_rule *rule,
                               steklov_error *error)
{
    *rule = (tolerance_rule){.text = text, .factor = 1};
    if (parse_rule(pool, rule))
        return STEKLOV_OK;
    return bad_usage(error,
                     "'%s' is not a tolerance such as 'within 0.3', 'within 1%% or 5e-11', "
                     "'factor 1.5', 'at most', 'at most 1.5 times' or 'none'",
                     text);
}

double tolerance_used(const tolerance_rule *rule, double expected, double measured)
{
    double used = NAN;
    switch (rule->kind) {
    case TOLERANCE_WITHIN:
        used = fabs(measured - expected) / fmax(rule->absolute, rule->relative * fabs(expected));
        break;
    case TOLERANCE_FACTOR:
        used = fabs(log(measured / expected)) / log(rule->factor);
        break;
    case TOLERANCE_AT_MOST:
        used = measured / (rule->factor * expected);
        break;
    case TOLERANCE_NONE:
        used = 0 * measured;
        break;
    }
    return used >= 0 ? used : INFINITY;
}
