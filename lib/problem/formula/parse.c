#include "problem/formula/parse.h"

#include "problem/formula/curve.h"

#include <math.h>
#include <strings.h>

#define DERIVATIVES                                                                                \
    "an unknown has the derivatives _t, _tt, _x, _y, _xx, _xy and _yy, and no higher ones can "    \
    "be solved for. Write an equation of fourth order as two lines"

/* After the first error every step does nothing, and yields 0. */
typedef struct {
    formula_store *store;
    formula_source *source;          /* NULL in a rule of our own */
    const formula *const *arguments; /* of such a rule */
    token next;
    size_t nesting;
    steklov_error *error;
    bool failed;
} parser;

name_scope scope_create(formula_store *store)
{
    name_scope scope = {.store = store};
    for (symbol_kind symbol = SYMBOL_X; symbol < SYMBOL_U; symbol++)
        scope_define(&scope, symbol_names[symbol], formula_symbol(store, symbol, 0));
    scope_define(&scope, "i", formula_number(store, I));
    scope_define(&scope, "pi", formula_number(store, M_PI));
    scope_define(&scope, "\u03c0", formula_number(store, M_PI));
    return scope;
}

void scope_define(name_scope *scope, const char *name, const formula *meaning)
{
    memory_pool *pool = scope->store->pool;
    scope->meanings =
        pool_extend(pool, scope->meanings, scope->names.count, sizeof(const formula *));
    scope->meanings[scope->names.count] = meaning;
    words_append(pool, &scope->names, name);
}

bool is_between_digits(source_place comma)
{
    return comma.at > comma.text && comma.at[0] == ',' && strspn(comma.at - 1, "0123456789") > 0 &&
           strspn(comma.at + 1, "0123456789") > 0;
}

/* Returns the next token, and moves past it. */
static token take(parser *p)
{
    const token taken = p->next;
    p->next = p->failed ? (token){TOKEN_END, taken.start, taken.start, 0} : token_read(taken.end);
    return taken;
}

/* The token as it was written. */
static const char *spelling(const parser *p, token word)
{
    return pool_format(p->store->pool, "%.*s", (int)(word.end - word.start), word.start);
}

/* Notes the first error, and yields 0. */
static const formula *refuse(parser *p, token at, steklov_cause cause, const char *message)
{
    if (!p->failed && p->source) {
        source_place place = p->source->place;
        place.at = at.start;
        (void)fail_at(place, cause, p->error, "%s", message);
    }
    p->failed |= p->source != NULL;
    return formula_number(p->store, 0);
}

/* Refuses the next token, in whose place `expected` should stand. */
static const formula *refuse_token(parser *p, const char *expected)
{
    memory_pool *pool = p->store->pool;
    if (p->next.kind == TOKEN_END)
        return refuse(p, p->next, STEKLOV_CAUSE_SYNTAX,
                      pool_format(pool, "the line ends where %s should follow", expected));
    if (*p->next.start == ';')
        return refuse(p, p->next, STEKLOV_CAUSE_SYNTAX,
                      "a ';' has no meaning here; a comment after a value starts with #");
    if (p->next.kind == ',' && p->source &&
        is_between_digits((source_place){.text = p->source->place.text, .at = p->next.start}))
        return refuse(p, p->next, STEKLOV_CAUSE_SYNTAX,
                      "a comma between digits: write a decimal comma as a point");
    return refuse(
        p, p->next, STEKLOV_CAUSE_SYNTAX,
        pool_format(pool, "'%.40s' stands where %s should", spelling(p, p->next), expected));
}

/* Moves past a token of that kind, and refuses any other. */
static void expect(parser *p, int kind, const char *expected)
{
    if (p->next.kind != kind)
        refuse_token(p, expected);
    take(p);
}

/* Refuses a formula that is plainly infinite, or past the limits. */
static const formula *checked(parser *p, token at, const formula *f)
{
    const formula *factor = f->kind == MULTIPLY ? f->a : f;
    if (!p->source)
        return f;
    if (!isfinite(cabs(factor->number)) || (f->kind == DIVIDE && formula_is(f->b, 0)))
        return refuse(p, at, STEKLOV_CAUSE_VALUE, "this has no finite value");
    if (f->depth > MOST_PARSED_DEPTH || p->store->exhausted)
        return refuse(
            p, at, STEKLOV_CAUSE_LIMIT,
            "the formula is past the limit of 4000 operations in a chain, or a million in all");
    return f;
}

/* The derivative of f by the product and chain rules, unless that would lose a jump. */
static const formula *expanded(parser *p, token at, const formula *f, symbol_kind variable)
{
    if (!p->source->scope->is_general && formula_parts(p->store, f, is_curve).count > 0)
        return refuse(p, at, STEKLOV_CAUSE_UNSUPPORTED,
                      "a table may be steep, so it needs flux form");
    if (f->jumps && !(p->source->scope->is_general && formula_is_continuous(p->store, f)))
        return refuse(
            p, at, STEKLOV_CAUSE_UNSUPPORTED,
            "this differentiates a jump, and would lose what that adds. A jump may stand in "
            "the outermost bracket of an equation, as k does in (k*u_x)_x; elsewhere, smooth "
            "it over a width that the mesh resolves");
    return checked(p, at, formula_derivative(p->store, f, variable));
}

typedef struct {
    parser *p;
    token at;
} expansion;

/* A formula_replacer that expands each bracket. */
static const formula *without_bracket(formula_store *store, const formula *f, const void *context)
{
    const expansion *e = context;
    (void)store;
    if (!(f->uses & USES(SYMBOL_BRACKET)))
        return f;
    return f->inside ? expanded(e->p, e->at, f->inside, direction_of(f)) : NULL;
}

/* f with its brackets expanded. */
static const formula *opened(parser *p, token at, const formula *f)
{
    return f->uses & USES(SYMBOL_BRACKET)
               ? formula_rewrite(p->store, f, without_bracket, &(expansion){p, at})
               : f;
}

/* Refuses a formula whose symbols have no place here. */
static const formula *admitted(parser *p, token word, const formula *f)
{
    const unsigned allowed = p->source->allowed;
    f = allowed & USES(SYMBOL_BRACKET) ? f : opened(p, word, f);
    const unsigned unfit = f->uses & ~allowed;
    const bool lacks_y =
        allowed & USES(SYMBOL_X) && !(allowed & USES(SYMBOL_Y)) && unfit & USES_PLANAR;
    return unfit ? refuse(p, word, STEKLOV_CAUSE_NAME,
                          pool_format(p->store->pool, "'%.60s' cannot be used %s%s",
                                      spelling(p, word), p->source->where,
                                      lacks_y ? ", whose [mesh] has no y" : ""))
                 : f;
}

static const formula *parse_sum(parser *p);

/* The function of that name, in any letter case; or NULL. */
static const function_rule *function_named(token name)
{
    const size_t length = (size_t)(name.end - name.start);
    for (const function_rule *rule = function_rules; rule->name; rule++)
        if (strlen(rule->name) == length && strncasecmp(rule->name, name.start, length) == 0)
            return rule;
    return NULL;
}

/* call = name "(" sum ["," sum] ")", after its name. */
static const formula *parse_call(parser *p, token name, const function_rule *function)
{
    take(p);
    const formula *a = parse_sum(p), *b = NULL;
    if (function->arity == 2) {
        expect(p, ',', "a comma and a second argument");
        b = parse_sum(p);
    }
    expect(p, ')', "')'");
    return checked(p, name,
                   function->definition
                       ? formula_from_rule(p->store, function->definition, a, b, NULL, NULL)
                       : formula_call(p->store, function, a, b));
}

/* The part of a name such as k_xy, or of the _x after a bracket, that asks for derivatives. */
static const char *derivative_suffix(const parser *p, const char *name)
{
    const char *suffix = strrchr(name, '_');
    const char *letters = p->source && p->source->scope->is_general ? "xyt" : "xy";
    return suffix && suffix[1] && !suffix[1 + strspn(suffix + 1, letters)] ? suffix : NULL;
}

/* f, differentiated by each letter of a suffix such as "_xy". */
static const formula *differentiated(parser *p, token at, const formula *f, const char *suffix)
{
    const name_scope *scope = p->source->scope;
    const unsigned data = USES(SYMBOL_X) | USES(SYMBOL_Y) | USES(SYMBOL_T) | USES(SYMBOL_U);
    const unsigned in_space = USES(SYMBOL_UX) | USES(SYMBOL_UY) | USES(SYMBOL_INTEGRAL);
    for (const char *letter = suffix + 1; *letter && !p->failed; letter++) {
        const symbol_kind variable = variable_of_letter(*letter);
        f = opened(p, at, f);
        if (f->uses & ~(data | (variable == SYMBOL_T ? 0 : in_space)))
            return refuse(p, at, STEKLOV_CAUSE_UNSUPPORTED, DERIVATIVES);
        admitted(p, at, formula_symbol(p->store, variable, 0));
        if (scope->keeps_brackets && variable != SYMBOL_T &&
            (f->uses & USES_UNKNOWN || !formula_is_continuous(p->store, f)))
            f = formula_bracket(p->store, f, variable);
        else
            f = expanded(p, at, f, variable);
        if (variable == SYMBOL_T && scope->backward)
            f = formula_negate(p->store, f);
    }
    return admitted(p, at, f);
}

/* "integral" "(" sum ")", after its name. */
static const formula *parse_integral(parser *p, token name)
{
    const unsigned allowed = p->source->allowed;
    const unsigned fit = USES(SYMBOL_X) | USES(SYMBOL_Y) | USES(SYMBOL_T) | USES(SYMBOL_U) |
                         USES(SYMBOL_UX) | USES(SYMBOL_UY);
    if (!(allowed & USES(SYMBOL_INTEGRAL)))
        return admitted(p, name, formula_integral(p->store, formula_number(p->store, 1)));
    take(p);
    const formula *inside = opened(p, name, parse_sum(p));
    expect(p, ')', "')'");
    if (inside->uses & ~fit)
        return refuse(
            p, name, STEKLOV_CAUSE_UNSUPPORTED,
            "an integral may hold the unknowns and their first derivatives in space, but no "
            "other derivative and no integral; integrate by parts");
    return formula_integral(p->store, inside);
}

/* A call that the source reads by itself, after its name; or NULL. */
static const formula *parse_own_call(parser *p, token name)
{
    formula_source inner = *p->source;
    const formula *f = NULL;
    inner.place.at = token_read(p->next.end).start;
    inner.nesting = p->nesting;
    p->failed = inner.read_call(&inner, name, &f, p->error) != STEKLOV_OK;
    if (p->failed)
        return formula_number(p->store, 0);
    if (f) {
        p->next = token_read(inner.place.at);
        expect(p, ')', "')'");
    }
    return f ? checked(p, name, f) : NULL;
}

/* Refuses an unknown name, with a guess at what was meant. */
static const formula *refuse_name(parser *p, token word)
{
    memory_pool *pool = p->store->pool;
    const char *name = spelling(p, word), *suffix = strrchr(name, '_');
    if (function_named(word))
        return refuse(p, word, STEKLOV_CAUSE_SYNTAX,
                      pool_format(pool, "'%s' needs its argument in brackets", name));
    word_list functions = {0};
    for (const function_rule *rule = function_rules; rule->name; rule++)
        words_append(pool, &functions, rule->name);
    const bool called = p->next.kind == '(';
    const char *hint = words_suggest(pool, called ? &functions : &p->source->scope->names, name);
    if (suffix && strlen(suffix) > 2 && strspn(suffix + 1, "xyt") == strlen(suffix + 1) &&
        (strlen(suffix) > 3 || strchr(suffix, 't')))
        hint = "; " DERIVATIVES;
    for (size_t tail = 1; tail <= 2 && tail < strlen(name); tail++) { /* uxx for u_xx */
        const size_t k = strlen(name) - tail;
        const char *parted = pool_format(pool, "%.*s_%s", (int)k, name, name + k);
        if (words_find(&p->source->scope->names, parted) < p->source->scope->names.count)
            hint = pool_format(pool, "; did you mean '%s'?", parted);
    }
    if (same_text(name, "e"))
        hint = "; write exp(a) for e^a";
    if (same_text(name, "lambda") || same_text(name, "\u03bb"))
        hint = "; give it a value in [parameters], or find it as an eigenvalue with steklov eigen";
    return refuse(
        p, word, STEKLOV_CAUSE_NAME,
        pool_format(pool, "unknown %s '%.60s'%s", called ? "function" : "name", name, hint));
}

/* Where the name is in the scope, or the number of names. */
static size_t find_name(parser *p, const char *name)
{
    name_scope *scope = p->source->scope;
    const size_t count = scope->names.count;
    size_t found = words_find(&scope->names, name), matches = 0;
    if (found < count || (name[1] == '\0' && strchr("XYTI", name[0])))
        return found;
    for (size_t k = 0; k < count; k++)
        if (strcasecmp(scope->names.words[k], name) == 0 && matches++ == 0)
            found = k;
    if (matches == 1)
        words_include(
            p->store->pool, &scope->notes,
            pool_format(p->store->pool, "reading '%s' as '%s'", name, scope->names.words[found]));
    return matches == 1 ? found : count;
}

/* What a name stands for: a call, a meaning in the scope, or a derivative of one. */
static const formula *parse_name(parser *p, token word)
{
    static const char *const arguments[] = {"a", "b", "da", "db"};
    const function_rule *function = p->next.kind == '(' ? function_named(word) : NULL;
    if (function)
        return parse_call(p, word, function);
    if (!p->source) { /* a rule knows its arguments, and pi */
        for (size_t k = 0; k < 4; k++)
            if (token_is(word, arguments[k], strlen(arguments[k])))
                return p->arguments[k];
        return formula_number(p->store, M_PI);
    }

    name_scope *scope = p->source->scope;
    const char *name = spelling(p, word);
    const bool may_be_own = p->next.kind == '(' && p->source->read_call && !p->failed;
    const formula *own = may_be_own ? parse_own_call(p, word) : NULL;
    if (own)
        return own;
    if (scope->is_general && p->next.kind == '(' && strcasecmp(name, "integral") == 0)
        return parse_integral(p, word);
    const size_t found = find_name(p, name);
    scope->saw_i |= same_text(name, "i");
    if (found < scope->names.count)
        return admitted(p, word, scope->meanings[found]);
    const char *suffix = derivative_suffix(p, name);
    const size_t base = suffix ? words_find(&scope->names, pool_format(p->store->pool, "%.*s",
                                                                       (int)(suffix - name), name))
                               : found;
    /* With a constant k, k_x is more likely a wave number that was never defined. */
    if (base == scope->names.count ||
        (scope->meanings[base]->kind == NUMBER && base >= scope->solved_count))
        return refuse_name(p, word);
    return differentiated(p, word, scope->meanings[base], suffix);
}

/* What stands in brackets, or a call, may be followed by _x and the like. */
static const formula *with_suffix(parser *p, const formula *f)
{
    const char *next = p->next.kind == TOKEN_NAME ? spelling(p, p->next) : "";
    return derivative_suffix(p, next) == next ? differentiated(p, take(p), f, next) : f;
}

/* atom = number | name [suffix] | "(" sum ")" [suffix] */
static const formula *parse_atom(parser *p)
{
    if (p->next.kind != TOKEN_NUMBER && p->next.kind != TOKEN_NAME && p->next.kind != '(')
        return refuse_token(p, "a number, a name or '('");
    const token first = take(p);
    if (first.kind == TOKEN_NAME)
        return with_suffix(p, parse_name(p, first));
    if (first.kind == TOKEN_NUMBER)
        return checked(p, first, formula_number(p->store, first.value));
    const formula *inside = parse_sum(p);
    expect(p, ')', "')'");
    return with_suffix(p, inside);
}

static const formula *parse_signed(parser *p);

/* What the user may have meant by two values side by side. */
static const char *advice_on_missing_operator(const parser *p)
{
    if (token_is(p->next, "j", 1))
        return "the imaginary unit is i, as in 2*i";
    if (token_is(p->next, "e", 1))
        return "write an exponent with its digits, as in 1e-3";
    return p->source && !p->source->allowed
               ? "write a list with commas, as in 4, 4, and a product with *"
               : "write a product with *, as in 2*x";
}

/* 2x could be meant as 2*x, but then 1/2x is either of two things; so it is refused. */
static const formula *parse_power(parser *p)
{
    const token first = p->next;
    const formula *f = parse_atom(p);
    if (p->next.kind == '^' || p->next.kind == TOKEN_RAISED) {
        const token sign = take(p);
        const formula *exponent =
            sign.kind == '^' ? parse_signed(p) : formula_number(p->store, sign.value);
        f = checked(p, sign, formula_binary(p->store, POWER, f, exponent));
    }
    if (p->next.kind == TOKEN_NUMBER || p->next.kind == TOKEN_NAME || p->next.kind == '(')
        return refuse(p, p->next, STEKLOV_CAUSE_SYNTAX,
                      pool_format(p->store->pool, "an operator is missing in '%.60s': %s",
                                  spelling(p, (token){.start = first.start, .end = p->next.end}),
                                  advice_on_missing_operator(p)));
    return f;
}

/* signed = ("+" | "-") signed | power */
static const formula *parse_signed(parser *p)
{
    if (p->nesting > MOST_NESTING)
        return refuse(p, p->next, STEKLOV_CAUSE_LIMIT,
                      "the formula is nested more deeply than the limit of 200");
    p->nesting++;
    const int sign = p->next.kind == '-' || p->next.kind == '+' ? take(p).kind : 0;
    const formula *f = sign ? parse_signed(p) : parse_power(p);
    p->nesting--;
    return sign == '-' ? formula_negate(p->store, f) : f;
}

/* product = signed {("*" | "/") signed} */
static const formula *parse_product(parser *p)
{
    const formula *f = parse_signed(p);
    while (!p->failed && (p->next.kind == '*' || p->next.kind == '/')) {
        const token sign = take(p);
        f = checked(
            p, sign,
            formula_binary(p->store, sign.kind == '*' ? MULTIPLY : DIVIDE, f, parse_signed(p)));
    }
    return f;
}

/* sum = product {("+" | "-") product} */
static const formula *parse_sum(parser *p)
{
    const formula *f = parse_product(p);
    while (!p->failed && (p->next.kind == '+' || p->next.kind == '-')) {
        const token sign = take(p);
        f = checked(
            p, sign,
            formula_binary(p->store, sign.kind == '+' ? ADD : SUBTRACT, f, parse_product(p)));
    }
    return f;
}

steklov_status formula_parse(formula_source *source, const formula **result, steklov_error *error)
{
    parser p = {.store = source->scope->store,
                .source = source,
                .next = token_read(source->place.at),
                .nesting = source->nesting,
                .error = error};
    *result = parse_sum(&p);
    const bool closes = p.next.kind == ')' && source->nesting > 0;
    if (p.next.kind != TOKEN_END && p.next.kind != ',' && p.next.kind != '=' && !closes)
        refuse_token(&p, "an operator");
    source->place.at = p.next.start;
    return p.failed ? STEKLOV_BAD_INPUT : STEKLOV_OK;
}

const formula *formula_from_rule(formula_store *store, const char *rule, const formula *a,
                                 const formula *b, const formula *da, const formula *db)
{
    const formula *const arguments[] = {a, b, da, db};
    parser p = {.store = store, .arguments = arguments, .next = token_read(rule)};
    return parse_sum(&p);
}

steklov_status formula_constant(memory_pool *pool, const char *text, double *value,
                                steklov_error *error)
{
    formula_store store = {.pool = pool, .scratch = pool};
    name_scope scope = scope_create(&store);
    const source_place start = {"constant", 1, text, text};
    formula_source source = {&scope, start, .where = "in a constant"};
    const formula *f = NULL;
    TRY(formula_parse(&source, &f, error));
    if (*source.place.at)
        return fail_at(source.place, STEKLOV_CAUSE_SYNTAX, error, "one value is expected here");
    if (scope.saw_i)
        return fail_at(start, STEKLOV_CAUSE_VALUE, error, "this must be a real number");
    *value = creal(f->number);
    return STEKLOV_OK;
}
