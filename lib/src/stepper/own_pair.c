/* The caller's own ESDIRK method or additive pair: its form, its orders and its stability. */
#include "stepper/order_conditions.h"

#include <math.h>

#define REQUIRE_FORM(condition, ...) REQUIRE_OF(STEKLOV_CAUSE_TABLEAU, condition, __VA_ARGS__)

/* to = `count` entries of the caller's, from the first on, if there are any. */
static steklov_status copy_entries(const char *name, const double *from, size_t first, size_t count,
                                   double *to, steklov_error *error)
{
    for (size_t j = 0; from && j < count; j++) {
        to[j] = from[first + j];
        REQUIRE_FORM(isfinite(to[j]), "%s has an entry that is not finite", name);
    }
    return STEKLOV_OK;
}

/* Copies the caller's numbers, with their defaults. */
static steklov_status copy_tableau(const steklov_tableau *given, runge_kutta *pair,
                                   steklov_error *error)
{
    const size_t s = given->stages;
    REQUIRE_FORM(
        s >= 2 && s <= MAX_STAGES,
        "the tableau has %zu stages; with its explicit first one it must have from 2 to %d", s,
        MAX_STAGES);
    REQUIRE_FORM(given->a_implicit && given->b, "the tableau needs a_implicit and b");
    REQUIRE_FORM(given->a_explicit || !given->b_explicit,
                 "the tableau has b_explicit, but no a_explicit");
    *pair = (runge_kutta){
        .name = "the given tableau", .stages = s, .has_explicit = given->a_explicit != NULL};
    for (size_t i = 0; i < s; i++) {
        TRY(copy_entries("a_implicit", given->a_implicit, i * s, s, pair->implicit[i], error));
        TRY(copy_entries("a_explicit", given->a_explicit, i * s, s, pair->explicit[i], error));
        for (size_t j = 0; j < s; j++)
            pair->c[i] += pair->implicit[i][j];
    }
    pair->gamma = pair->implicit[1][1];
    TRY(copy_entries("b", given->b, 0, s, pair->b, error));
    TRY(copy_entries("b_explicit", given->b_explicit ? given->b_explicit : given->b, 0, s,
                     pair->explicit_b, error));
    TRY(copy_entries("b_embedded", given->b_embedded, 0, s, pair->embedded, error));
    return copy_entries("c", given->c, 0, s, pair->c, error);
}

/* Whether two of the caller's numbers are meant to be one. */
static bool agree(double a, double b)
{
    return fabs(a - b) <= CONDITION_TOLERANCE;
}

/* Fails unless row i, counted from 0, is that of an ESDIRK method and an explicit one. */
static steklov_status check_row(const runge_kutta *pair, size_t i, steklov_error *error)
{
    double sum = 0, explicit_sum = 0;
    for (size_t j = 0; j < pair->stages; j++) {
        REQUIRE_FORM(j <= i || pair->implicit[i][j] == 0,
                     "a_implicit(%zu, %zu) lies above the diagonal, so this is no ESDIRK method",
                     i + 1, j + 1);
        REQUIRE_FORM(
            j < i || pair->explicit[i][j] == 0,
            "a_explicit(%zu, %zu) is not below the diagonal, so that table is not explicit", i + 1,
            j + 1);
        sum += pair->implicit[i][j];
        explicit_sum += pair->explicit[i][j];
    }
    REQUIRE_FORM(i > 0 || pair->implicit[0][0] == 0,
                 "a_implicit(1, 1) is %g, but the first stage of an ESDIRK method is explicit. An "
                 "SDIRK method becomes one with a first row and column of zeros",
                 pair->implicit[0][0]);
    REQUIRE_FORM(i != 1 || pair->gamma > 0, "a_implicit(2, 2) is %g; it must be positive",
                 pair->gamma);
    REQUIRE_FORM(i == 0 || agree(pair->implicit[i][i], pair->gamma),
                 "a_implicit(%zu, %zu) is %.12g, not %.12g: an ESDIRK method has one value on its "
                 "diagonal, so that all stages share a factorization",
                 i + 1, i + 1, pair->implicit[i][i], pair->gamma);
    REQUIRE_FORM(agree(sum, pair->c[i]), "row %zu of a_implicit sums to %.12g, but c(%zu) is %.12g",
                 i + 1, sum, i + 1, pair->c[i]);
    REQUIRE_FORM(!pair->has_explicit || agree(explicit_sum, pair->c[i]),
                 "row %zu of a_explicit sums to %.12g, but c(%zu) is %.12g", i + 1, explicit_sum,
                 i + 1, pair->c[i]);
    return STEKLOV_OK;
}

/* If b agrees with the last row, makes it that row. */
static void note_stiff_accuracy(runge_kutta *pair)
{
    const double *last_row = pair->implicit[pair->stages - 1];
    for (size_t j = 0; j < pair->stages; j++)
        if (!agree(pair->b[j], last_row[j]))
            return;
    pair->stiffly_accurate = true;
    for (size_t j = 0; j < pair->stages; j++)
        pair->b[j] = last_row[j];
}

/* What one implicit step with the weights b makes of 1, in u' = (z / dt) u. */
static double complex growth(const runge_kutta *pair, const double *b, double complex z)
{
    double complex stage[MAX_STAGES], next = 1;
    for (size_t i = 0; i < pair->stages; i++) {
        stage[i] = 1;
        for (size_t j = 0; j < i; j++)
            stage[i] += z * pair->implicit[i][j] * stage[j];
        stage[i] /= 1 - z * pair->implicit[i][i];
        next += z * b[i] * stage[i];
    }
    return next;
}

/* The only pole is positive, so the growth is largest on the imaginary axis. This samples that up
 * to 1e4, where the rounding of the tables still does not show. */
static bool is_a_stable(const runge_kutta *pair)
{
    for (int k = -100; k <= 200; k++)
        if (!(cabs(growth(pair, pair->b, sk_complex(0, pow(10, k / 50.0)))) <= 1 + 1e-6))
            return false;
    return true;
}

/* Reads and checks the tableau, and reports on it. */
static steklov_status examine(const steklov_tableau *tableau, runge_kutta *pair,
                              steklov_tableau_report *report, steklov_error *error)
{
    steklov_tableau given;
    TRY(sk_read_options(&given, sizeof given, tableau, "steklov_tableau", error));
    TRY(copy_tableau(&given, pair, error));
    for (size_t i = 0; i < pair->stages; i++)
        TRY(check_row(pair, i, error));
    note_stiff_accuracy(pair);

    order_found both, implicit, embedded, implicit_embedded;
    TRY(sk_find_order(pair, pair->b, pair->has_explicit ? pair->explicit_b : NULL, &both, error));
    TRY(sk_find_order(pair, pair->b, NULL, &implicit, error));
    TRY(sk_find_order(pair, pair->embedded, pair->has_explicit ? pair->embedded : NULL, &embedded,
                      error));
    TRY(sk_find_order(pair, pair->embedded, NULL, &implicit_embedded, error));
    REQUIRE_FORM(both.order > 0,
                 "the weights %s miss a sum of 1 by %.3g, so the method has no order",
                 implicit.order > 0 ? "b_explicit" : "b", both.miss);
    REQUIRE_FORM(!given.b_embedded || embedded.order > 0,
                 "the weights b_embedded miss a sum of 1 by %.3g", embedded.miss);
    *report = (steklov_tableau_report){.order = both.order,
                                       .implicit_order = implicit.order,
                                       .embedded_order = embedded.order,
                                       .implicit_embedded_order = implicit_embedded.order,
                                       .stage_order = sk_stage_order(pair),
                                       .miss = both.miss,
                                       .stiffly_accurate = pair->stiffly_accurate,
                                       .a_stable = is_a_stable(pair)};
    return STEKLOV_OK;
}

steklov_status steklov_tableau_check(const steklov_tableau *tableau, steklov_tableau_report *report,
                                     steklov_error *error)
{
    REQUIRE_GIVEN(report);
    runge_kutta pair;
    steklov_tableau_report ours;
    TRY(examine(tableau, &pair, &ours, error));
    sk_write_statistics(report, &ours, sizeof ours);
    return STEKLOV_OK;
}

/* The caution is found as for the published pairs. Embedded weights that estimate nothing on a
 * linear problem count as none. */
steklov_status sk_own_pair(const steklov_tableau *tableau, bool h_is_explicit, runge_kutta *pair,
                           steklov_error *error)
{
    steklov_tableau_report report;
    TRY(examine(tableau, pair, &report, error));
    pair->order = h_is_explicit ? report.order : report.implicit_order;
    const int embedded = h_is_explicit ? report.embedded_order : report.implicit_embedded_order;
    const double complex z = sk_complex(0, 0.1), next = growth(pair, pair->b, z);
    const double estimate = cabs(next - growth(pair, pair->embedded, z));
    pair->implicit_caution = 1;
    if (embedded > 0 && estimate > 1e-14) {
        pair->estimate_power = 1 + (embedded < pair->order ? embedded : pair->order);
        pair->implicit_caution = fmax(1, 3 * cabs(next - cexp(z)) / estimate);
    }
    return STEKLOV_OK;
}
