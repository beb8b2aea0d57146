/* The memory that a problem needs, from its description alone. */
#include "problem/model/model.h"

#include "support/machine.h"

#include <math.h>

/* The address space in which OpenBLAS works. Little of it becomes memory. */
static const double OPENBLAS_BUFFER = 137e6;

/* A level of refinement halves up to 4 leaves at its point, and as many again for balance. */
static double estimated_leaves(const problem_spec *spec)
{
    const steklov_mesh_options *mesh = &spec->mesh;
    if (mesh->region_count > 0) /* which are its leaves */
        return (double)mesh->region_count;
    double leaves = (double)(mesh->x.break_count + 1) * mesh->x.leaves;
    if (spec->dimension == 2)
        leaves *= (double)(mesh->y.break_count + 1) * mesh->y.leaves;
    if (spec->domain)
        leaves *= (double)spec->domain->blocks.count;
    for (size_t k = 0; k < mesh->refined_count; k++)
        leaves += (spec->dimension == 2 ? 24 : 2) * mesh->refined[k].levels;
    return leaves;
}

double estimated_nodes(const problem_spec *spec)
{
    const int p = spec->mesh.p;
    return estimated_leaves(spec) * (spec->dimension == 2 ? p * (p - 2) : p - 1);
}

/* Values per leaf. The tree keeps 15.5 q^2 for each doubling of the side; sharing leaves about 12
 * q^2 in all, with what the top merges need while they are built. A dense leaf keeps q^4 + 4 q^3.
 */
static double factor_values(const problem_spec *spec, const unknown_spec *u)
{
    const double q = spec->mesh.p - 2;
    const formula *const *c = u->factors;
    const unsigned in_x = c[SYMBOL_UXX]->uses | c[SYMBOL_UX]->uses,
                   in_y = c[SYMBOL_UYY]->uses | c[SYMBOL_UY]->uses;
    const bool varies = spec->map[0] || (spec->domain && !spec->domain->is_regular) ||
                        in_x | in_y | c[SYMBOL_UXY]->uses | c[SYMBOL_U]->uses;
    const bool dense = is_mapped(spec) || in_x & USES(SYMBOL_Y) || in_y & USES(SYMBOL_X) ||
                       (varies && !formula_is(c[SYMBOL_UXY], 0));
    if (spec->dimension == 1)
        return 200 + (varies ? q * (q + 2) : 0);
    if (!varies)
        return 200 + 12 * q * q;
    return 200 + q * q * (7.75 * log2(estimated_leaves(spec)) + (dense ? q * (q + 4) : 0));
}

/* The fields that a step keeps for one unknown. An iteration keeps several of each that it finds.
 */
static double step_fields(const problem_spec *spec, const unknown_spec *u)
{
    const time_method *method = &spec->method;
    if (method->family != STEKLOV_ARK)
        return (u->is_wave ? 2 : 1) * (5 + method->stages * (spec->iterated ? 8 : 2));
    const double stages =
        method->pair ? (double)method->pair->tableau.stages : 2 * method->order - 2;
    return 8 + (spec->iterated ? stages + 6 : formula_is(u->rest, 0) ? stages : 2 * stages);
}

/* With Newton's method all leaves are dense, and hold all unknowns, each as one or two real ones.
 */
static double bytes_with_newton(const problem_spec *spec)
{
    const double q = spec->mesh.p - 2, m = (double)(spec->reals * spec->names.count);
    const double stages = fmax(spec->method.stages, 1), leaves = estimated_leaves(spec);
    const double per_leaf =
        spec->dimension == 1 ? q * (q + 4) + 200 : q * q * (q * (q + 8) + 16 + 7.75 * log2(leaves));
    return (m * m * leaves * per_leaf * stages + m * estimated_nodes(spec) * (40 + 20 * stages)) *
           sizeof(double);
}

/* It would hold up to two sets of factors, and a companion as many again. */
bool is_room_for_newton(const problem_spec *spec)
{
    return 4 * bytes_with_newton(spec) <= fmin(machine_memory(), machine_address_space_left());
}

/* Radau and Gauss steps factor once per stage, or in a real problem once per complex pair. */
double estimated_bytes(const problem_spec *spec)
{
    const double nodes = estimated_nodes(spec), factors = fmax(spec->method.stages, 1);
    const double modes =
        spec->eigenvalues ? 7 * (double)spec->eigenvalues + 30 : 0; /* ARPACK's too */
    double values = nodes * (double)spec->names.count * modes + (spec->domain ? 24 * nodes : 0);
    if (!spec->has_operators)
        return bytes_with_newton(spec) + values * (double)(spec->reals * sizeof(double));
    values += 6 * nodes; /* the mesh, and one snapshot */
    for (size_t k = 0; k < spec->names.count; k++) {
        const unknown_spec *u = &spec->unknowns[k];
        values += nodes * (spec->steady ? 3 : step_fields(spec, u)) +
                  estimated_leaves(spec) * factors * factor_values(spec, u);
    }
    return values * (double)(spec->reals * sizeof(double));
}

steklov_status require_room(const problem_spec *spec, steklov_error *error)
{
    const double nodes = estimated_nodes(spec), needed = estimated_bytes(spec);
    const double buffer = strstr(steklov_blas(), "OpenBLAS") ? OPENBLAS_BUFFER : 0;
    const double memory = machine_memory(), space = machine_address_space_left();
    if (needed > memory)
        explain(error, STEKLOV_CAUSE_MEMORY,
                "this mesh has %.3g nodes and needs about %.3g GB of memory, but there are %.3g "
                "GB; use fewer leaves or a lower p",
                nodes, needed / 1e9, memory / 1e9);
    else if (needed + buffer > space)
        explain(error, STEKLOV_CAUSE_MEMORY,
                "this mesh has %.3g nodes and needs about %.3g GB of memory, and the BLAS %.3g GB "
                "of address space, but the limit on this process (ulimit -v or -d) leaves %.3g GB",
                nodes, needed / 1e9, buffer / 1e9, space / 1e9);
    else
        return STEKLOV_OK;
    add_marked_place(spec->mesh_place, error);
    return STEKLOV_NO_MEMORY;
}
