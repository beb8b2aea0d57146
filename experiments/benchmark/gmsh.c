/* A Gmsh mesh beside the dense path on a square of as many leaves, for I - dt Laplacian. */
#include "studies.h"

#include <math.h>
#include <stdlib.h>
#include <steklov/problem.h>
#include <string.h>

enum { ROUNDS = 3, BUILDS = 3 };

/* One mesh, with the least of its times. */
typedef struct {
    const char *name;
    steklov_mesh_options options;
    size_t leaves, nodes;
    double setup_seconds; /* the mesh and the operator */
    timing timed;
} contender;

static void measure(experiment *run, contender *c, bool is_first)
{
    const steklov_operator_options stage = {
        .size = sizeof stage, .c11.real = -1e-3, .c22.real = -1e-3, .c.real = 1};
    stage_system system = {.run = run, .width = 1};
    const double start = wall_seconds();
    experiment_require(run, steklov_mesh_create(&c->options, &system.mesh, &run->error));
    experiment_require(run, steklov_operator_create(system.mesh, &stage, &system.op, &run->error));
    const double setup = wall_seconds() - start;
    c->leaves = steklov_mesh_leaf_count(system.mesh);
    c->nodes = system.nodes = system.length = steklov_mesh_node_count(system.mesh);
    const timing t = time_solver(&system, NULL,
                                 (solver_setting){&with_steklov, DENSE_PATH, run->threads}, BUILDS);
    system_destroy(&system);
    if (is_first) {
        c->timed = t;
        c->setup_seconds = setup;
    }
    c->setup_seconds = fmin(c->setup_seconds, setup);
    c->timed.build_seconds = fmin(c->timed.build_seconds, t.build_seconds);
    c->timed.solve_seconds = fmin(c->timed.solve_seconds, t.solve_seconds);
}

static void report(experiment *run, FILE *table, const contender *c)
{
    const timing *t = &c->timed;
    fprintf(table, "%s,%zu,%zu,%.4g,%.4g,%.4g,%.2f,%.2f,%.6g,%.6g,%.2e\n", c->name, c->leaves,
            c->nodes, c->setup_seconds, t->build_seconds, t->solve_seconds, t->size.bytes / 1e6,
            t->size.peak_bytes / 1e6, t->size.build_flops, t->size.flops, t->residual);
    experiment_print(run, "  %-7s %7zu %9.3f %9.3f %9.2f %9.1f %9.1f\n", c->name, c->leaves,
                     c->setup_seconds, t->build_seconds, 1e3 * t->solve_seconds,
                     t->size.bytes / 1e6, t->size.peak_bytes / 1e6);
}

void compare_with_square(experiment *run, const char *path)
{
    const size_t size = strlen(path) + sizeof "mesh.file=";
    char *setting = experiment_allocate(run, size, 1);
    snprintf(setting, size, "mesh.file=%s", path);
    const steklov_problem_options text = {
        .size = sizeof text,
        .text = "[mesh]\np = 8\n[equation]\nu_xx + u_yy = 1\n[boundary]\nall: u = 0",
        .settings = &(const char *){setting},
        .setting_count = 1};
    steklov_problem *problem = NULL;
    experiment_require(run, steklov_problem_create(&text, &problem, &run->error));
    contender gmsh = {"gmsh", .options = *steklov_problem_get_info(problem)->mesh_options};
    const steklov_axis side = {-1, 1,
                               .leaves = (int)lround(sqrt((double)gmsh.options.blocks->count))};
    contender square = {"square",
                        .options = {sizeof square.options, side, side, .p = gmsh.options.p}};
    for (int round = 0; round < ROUNDS; round++) {
        measure(run, &gmsh, round == 0);
        measure(run, &square, round == 0);
    }
    FILE *table = experiment_table(run, "gmsh",
                                   "mesh,leaves,unknowns,setup_s,build_s,solve_s,memory_mb,peak_mb,"
                                   "build_flops,solve_flops,residual");
    experiment_print(run, "\ngmsh\n  %-7s %7s %9s %9s %9s %9s %9s\n", "mesh", "leaves", "setup s",
                     "build s", "solve ms", "kept MB", "peak MB");
    report(run, table, &gmsh);
    report(run, table, &square);
    experiment_print(run, "  %-15s %9.2f %9.2f %9.2f %9.2f %9.2f\n", "ratio",
                     gmsh.setup_seconds / square.setup_seconds,
                     gmsh.timed.build_seconds / square.timed.build_seconds,
                     gmsh.timed.solve_seconds / square.timed.solve_seconds,
                     gmsh.timed.size.bytes / square.timed.size.bytes,
                     gmsh.timed.size.peak_bytes / square.timed.size.peak_bytes);
    steklov_problem_destroy(problem);
    free(setting);
}
