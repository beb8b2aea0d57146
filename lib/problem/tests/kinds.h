/* One problem of each kind that needs the general form, on the unit square, and ways to open them.
 */
#ifndef TESTS_KINDS_H
#define TESTS_KINDS_H

#include "problem/handle.h"
#include "support/tests/scratch.h"

#include <math.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Its solutions are in x, y and a time factor s, which the test defines. */
typedef struct {
    const char *name, *equations, *boundary, *solutions;
    bool is_steady;
    int lost_in_h, lost_in_time; /* the orders that theory takes away, for the reason beside each */
} problem_kind;

#define WAVE "sin(2*x + 1)*cos(y - 0.3)"
#define OTHER "cos(x + 2*y)"
#define LAYERS "(1 + 9*step(x - 0.5))"

static const problem_kind kinds[] = {
    {"two materials", "(2 - step(x - 0.5))*u_t = (" LAYERS "*(1 + y)*u_x)_x + (" LAYERS "*u_y)_y",
     "top: u_n = exact", "u = s*sin(3*x - 1.5)*cos(y)/" LAYERS},
    {"nonlinear conductivity", "u_t = ((1 + u^2)*u_x)_x + ((1 + u^2)*u_y)_y", "left: u_n = exact",
     "u = s*" WAVE},
    {"time-dependent coefficients", "(1 + t)*u_t = exp(t)*(u_xx + u_yy + u_xy/2) - t*u_x",
     "right: u_n + (1 + t)*u = exact", "u = s*" WAVE},
    /* Where a reaction is stiff, Radau steps keep their stage order (Prothero and Robinson). */
    {"stiff reaction", "u_t = (u_x)_x + ((1 + x)*u_y)_y - 1e4*(u + u^3)", "", "u = s*" WAVE,
     .lost_in_time = 1},
    {"steady minimal surface",
     "(u_x/sqrt(1 + u_x^2 + u_y^2))_x + (u_y/sqrt(1 + u_x^2 + u_y^2))_y = 0", "", "u = " WAVE "/3",
     true},
    {"cross-diffusion",
     "u_t = (u_x + u*v_x/4)_x + (u_y + u*v_y/4)_y\nv_t = v_xx + v_yy + (u_xx + u_yy)/3",
     "left: u_n + v_n/2 = exact\nleft: v - u^2/4 = exact", "u = s*" WAVE "\nv = s*" OTHER},
    {"an unknown that does not diffuse", "u_t = u_xx + u_yy - u*w\nw_t = u - w^3", "",
     "u = s*" WAVE "\nw = s*" OTHER},
    {"Cahn-Hilliard", "c_t = mu_xx + mu_yy\nmu = c^3 - c - (c_xx + c_yy)/2",
     "all: c_n = exact\nall: mu_n = exact", "c = s*" WAVE "\nmu = s*" OTHER},
    /* The vorticity at a wall is a second derivative of psi. So where a map or a hanging face
     * leaves psi no more than the order p - 2, it may have two less. */
    {"stream function and vorticity",
     "psi_xx + psi_yy + w = 0\npsi_y*w_x - psi_x*w_y = (w_xx + w_yy)/10",
     "all: psi = exact\nall: psi_n = exact", "psi = " WAVE "\nw = " OTHER, true, .lost_in_h = 2},
    {"radiating and partly held sides", "u_t = u_xx + u_yy",
     "all: u_n + (2 + u)^4/20 = exact\nbottom where x < 0.5: u = exact", "u = s*" WAVE},
    {"an integral", "u_t = (1 + integral(u^2))*(u_xx + u_yy) + integral(u_x*y)*u", "",
     "u = s*" WAVE},
    {"insulated", "((2 + x*y)*u_x)_x + ((2 + x*y)*u_y)_y = 0", "all: u_n = exact",
     "u = sin(2*x - 1)*cos(y)", true},
    {"complex", "u_t = ((1 + i + abs(u)^2)*u_x)_x + ((1 + i + abs(u)^2)*u_y)_y + i*conj(u)",
     "left: u_n - i*u = exact", "u = s*(" WAVE " + i*" OTHER ")/2"},
    {"a nonlinear wave", "u_tt + u_t = ((2 + sin(u))*u_x)_x + ((2 + sin(u))*u_y)_y",
     "right: u_n + u_t = exact", "u = s*" WAVE}};

/* The map keeps the square, and the line x = 0.5. The refinement is at a corner of leaves, so that
 * the hanging faces keep their pattern as the leaves shrink. */
static const char *const meshes[] = {"", "map = x + sin(2*pi*x)*y/20, y + x*y*(1 - y)/4",
                                     "refine = 0.5, 0, 1"};

static inline const char *text_of_kind(const problem_kind *kind, const char *mesh, const char *s,
                                       const char *time)
{
    return pool_format(
        &pool,
        "[parameters]\ns = %s\n[mesh]\nx = 0, 0.5, 1\ny = 0, 0.5, 1\n%s\n[equation]\n%s\n"
        "[boundary]\n%s\n[manufactured]\n%s\n[time]\n%s\n",
        kind->is_steady ? "1" : s, mesh, kind->equations, kind->boundary, kind->solutions,
        kind->is_steady ? "" : time);
}

static inline void require(steklov_status status, const steklov_error *error, const char *text)
{
    if (status != STEKLOV_OK)
        fail_msg("%s\nin\n%s", error->message, text);
}

/* The problem at its start. */
static inline steklov_problem *opened(const char *text)
{
    const steklov_problem_options options = {
        .size = sizeof options, .text = text, .no_estimate = 1};
    steklov_problem *problem = NULL;
    steklov_error error;
    require(steklov_problem_create(&options, &problem, &error), &error, text);
    require(steklov_problem_advance(problem, steklov_problem_get_info(problem)->start, &error),
            &error, text);
    return problem;
}

#endif
