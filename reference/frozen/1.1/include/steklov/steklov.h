/* Steklov: the Hierarchical Poincare-Steklov solver with implicit Runge-Kutta steps, for
 *
 *     L u = f    and    inertia u_tt + kappa u_t = L u + f(x, y, t) + h(u, grad u, x, y, t),
 *     L u = c11 u_xx + 2 c12 u_xy + c22 u_yy + c1 u_x + c2 u_y + c u.
 *
 * Conventions
 * - A field is an array of steklov_mesh_node_count() values. A complex value is two doubles,
 *   the real part first. Several fields lie one after the other.
 * - An options struct starts with its own size, and zero means the default where there is one:
 *   steklov_mesh_options options = {.size = sizeof options, .p = 16};
 * - A call that can fail returns a status, and explains it in *error unless that is NULL. The
 *   others check nothing, so their handle must not be NULL.
 * - The caller destroys what it creates, and may destroy NULL. A mesh must outlive its operators,
 *   and an operator its solvers and steppers. Options are copied; user pointers are kept.
 * - Any number of threads may use one handle through const pointers.
 */
#ifndef STEKLOV_STEKLOV_H
#define STEKLOV_STEKLOV_H

#include <stddef.h>

/* The version of this header. steklov_version() gives that of the library. */
#define STEKLOV_VERSION_MAJOR 1
#define STEKLOV_VERSION_MINOR 1
#define STEKLOV_VERSION_PATCH 0
#define STEKLOV_VERSION_AT_LEAST(major, minor, patch)                                              \
    ((STEKLOV_VERSION_MAJOR * 1000L + STEKLOV_VERSION_MINOR) * 1000 + STEKLOV_VERSION_PATCH >=     \
     ((major)*1000L + (minor)) * 1000 + (patch))

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define STEKLOV_API __attribute__((visibility("default")))
#else
#define STEKLOV_API
#endif

/* Define STEKLOV_WARN_UNUSED, and the compiler warns of a status that is ignored. */
#if defined(__GNUC__) && defined(STEKLOV_WARN_UNUSED)
#define STEKLOV_CHECKED STEKLOV_API __attribute__((warn_unused_result))
#else
#define STEKLOV_CHECKED STEKLOV_API
#endif

/* ---- Status and set-up ---------------------------------------------------------------------- */

typedef enum {
    STEKLOV_OK = 0,
    STEKLOV_BAD_INPUT = 1,
    STEKLOV_NO_MEMORY = 2,
    STEKLOV_SINGULAR = 3,
    STEKLOV_DIVERGED = 4,
    STEKLOV_NOT_CONVERGED = 5,   /* an iteration, or the control of the step */
    STEKLOV_CALLBACK_FAILED = 6, /* a callback returned something other than 0 */
    STEKLOV_FILE_ERROR = 7
} steklov_status;

/* A status says what went wrong, and a cause with what. Later releases add causes. */
typedef enum {
    STEKLOV_CAUSE_NONE = 0,
    STEKLOV_CAUSE_ARGUMENT = 1, /* a pointer, a size, or an option out of range */
    STEKLOV_CAUSE_MEMORY = 2,
    STEKLOV_CAUSE_FILE = 3,
    STEKLOV_CAUSE_BLAS = 4, /* the one that was loaded has 64-bit integers */

    STEKLOV_CAUSE_MESH = 10,    /* its axes, blocks, removed boxes or refinements */
    STEKLOV_CAUSE_MAP = 11,     /* it fails, is not finite, or folds */
    STEKLOV_CAUSE_OUTSIDE = 12, /* a point is not in the domain */

    /* A function that fails, or whose values cannot be used: */
    STEKLOV_CAUSE_COEFFICIENT = 20, /* of L, or kappa */
    STEKLOV_CAUSE_ROBIN_COEFFICIENT = 21,
    STEKLOV_CAUSE_INITIAL_DATA = 22,
    STEKLOV_CAUSE_BOUNDARY_DATA = 23,
    STEKLOV_CAUSE_FORCING = 24,
    STEKLOV_CAUSE_H = 25,
    STEKLOV_CAUSE_MONITOR = 26,
    STEKLOV_CAUSE_FUNCTION = 27, /* any other */

    STEKLOV_CAUSE_NOT_ELLIPTIC = 30,
    STEKLOV_CAUSE_BACKWARD_DIFFUSION = 31,
    STEKLOV_CAUSE_GROWING_MODES = 32, /* of a Schrodinger or wave equation on this mesh */
    STEKLOV_CAUSE_NULL_SPACE = 33,    /* the whole problem is singular */
    STEKLOV_CAUSE_RESONANCE = 34,     /* only a leaf or a box of leaves is */
    STEKLOV_CAUSE_BLOW_UP = 35,
    STEKLOV_CAUSE_ITERATION = 36,
    STEKLOV_CAUSE_STEP_SIZE = 37, /* none meets the tolerance, or the given one is too long */
    STEKLOV_CAUSE_ROUNDING = 38,  /* in a nearly singular problem, or on very thin leaves */
    STEKLOV_CAUSE_TABLEAU = 39,   /* the caller's own Runge-Kutta pair */

    /* A checkpoint that is refused: */
    STEKLOV_CAUSE_DAMAGED = 40,
    STEKLOV_CAUSE_NEWER_FORMAT = 41,
    STEKLOV_CAUSE_OTHER_PROBLEM = 42,

    /* Only from problem.h, where some come as warnings: */
    STEKLOV_CAUSE_ENCODING = 50, /* the bytes are no text */
    STEKLOV_CAUSE_SYNTAX = 51,
    STEKLOV_CAUSE_NAME = 52,           /* unknown, taken, out of place, or in another letter case */
    STEKLOV_CAUSE_MISSING = 53,        /* a line that the problem needs */
    STEKLOV_CAUSE_CONFLICT = 54,       /* two lines that exclude each other */
    STEKLOV_CAUSE_VALUE = 55,          /* out of range, or not finite */
    STEKLOV_CAUSE_UNSUPPORTED = 56,    /* an equation or a condition that Steklov cannot solve */
    STEKLOV_CAUSE_LIMIT = 57,          /* on the size of a text or a formula */
    STEKLOV_CAUSE_EXACT_SOLUTION = 58, /* it is not finite, or does not fit the problem */
    STEKLOV_CAUSE_UNRESOLVED_DATA = 59, /* a formula jumps or is steep between the nodes */
    STEKLOV_CAUSE_UNRESOLVED_SOLUTION = 60,
    STEKLOV_CAUSE_LARGE_ERROR = 61, /* against the exact solution, and far above the estimate */
    STEKLOV_CAUSE_NO_ESTIMATE = 62, /* the error cannot be told */

    /* From verify.h, and the first also from a problem's table(): */
    STEKLOV_CAUSE_TABLE = 70,     /* how one was read, or what its rows show */
    STEKLOV_CAUSE_REFERENCE = 71, /* its error is too large for a verdict */
    STEKLOV_CAUSE_JOB = 72        /* a level of a study that runs in a process of its own */
} steklov_cause;

/* A text that ends in a zero. This struct cannot grow, so its last byte holds the cause. */
typedef struct {
    char message[512];
} steklov_error;

/* The cause of the failure that *error explains. */
STEKLOV_API steklov_cause steklov_error_cause(const steklov_error *error);

/* In the place of an index: no leaf, no side or no unknown. */
#define STEKLOV_NONE ((size_t)-1)

/* "MAJOR.MINOR.PATCH". */
STEKLOV_API const char *steklov_version(void);

/* The BLAS in use, with its version and kernels where it tells them. */
STEKLOV_API const char *steklov_blas(void);

/* Sets the calling thread's OpenMP thread count, which new handles take, and returns how many of
 * those threads can be had. 0 means OMP_NUM_THREADS, or else one per core. It also stops OpenBLAS
 * from starting threads inside ours, in the whole process. Results are right without this call;
 * factorizations are slower. */
STEKLOV_API int steklov_set_threads(int count);

/* ---- Functions of space and time ------------------------------------------------------------ */

typedef enum { STEKLOV_REAL = 0, STEKLOV_COMPLEX = 1 } steklov_scalar;

typedef struct {
    double real, imag;
} steklov_complex;

typedef struct {
    size_t count;
    double t;
    const double *x, *y;   /* y is 0 in 1D */
    const double *nx, *ny; /* the outward unit normal on the boundary; elsewhere NULL */
} steklov_points;

/* Writes one value per point, real or complex as the problem is, and returns 0. */
typedef int (*steklov_callback)(const steklov_points *at, double *values, void *user);

/* The callback if there is one, else the constant: {.real = 2} or {.callback = potential}. */
typedef struct {
    double real, imag;
    steklov_callback callback;
    void *user;
} steklov_function;

/* ---- Mesh ----------------------------------------------------------------------------------- */

typedef struct steklov_mesh steklov_mesh;

/* STEKLOV_CUT is the boundary that removed leaves leave behind. */
typedef enum {
    STEKLOV_LEFT = 0,
    STEKLOV_RIGHT = 1,
    STEKLOV_BOTTOM = 2,
    STEKLOV_TOP = 3,
    STEKLOV_CUT = 4,
    STEKLOV_SIDES = 5
} steklov_side;

typedef struct {
    double from, to;
    int leaves;           /* at least 1, per interval between break points */
    int periodic;         /* joins the two ends */
    const double *breaks; /* ascending, strictly between from and to */
    size_t break_count;
} steklov_axis;

typedef struct {
    double x0, x1, y0, y1;
} steklov_box;

typedef struct {
    double x, y;
    int levels;
} steklov_refinement;

/* The leaves that overlap the box are halved, along x and along y, until they are at most about
 * this wide, or have 30 levels. All is in the mesh's own coordinates, or in those of the block. A
 * box without width takes in the leaves that touch it. */
typedef struct {
    size_t block;
    steklov_box box;
    double width[2];
} steklov_region;

/* Writes the physical position of points given in the mesh's own coordinates, and returns 0. */
typedef int (*steklov_map)(const steklov_points *at, double *x, double *y, void *user);

/* The same for points of one block, whose own coordinates run from -1 to 1. */
typedef int (*steklov_block_map)(size_t block, const steklov_points *at, double *x, double *y,
                                 void *user);

/* A domain of quadrilaterals. Two that have both ends of an edge in common are joined there, in
 * whichever orientation, and must agree on its points. Any number may meet at a vertex. */
typedef struct {
    size_t size;
    size_t vertex_count;
    const double *x, *y;
    size_t count;
    const size_t *corners; /* per block, its vertices at (-1, -1), (1, -1), (-1, 1) and (1, 1) */

    /* Per block, a number for its left, right, bottom and top edge: the side that it is on, if it
     * is joined to none. NULL puts the whole boundary on side 0. */
    const size_t *sides;

    const int *curved;     /* per block: whether `map` gives its shape. NULL makes all bilinear */
    steklov_block_map map; /* a mesh calls it only while it is created */
    void *map_user;
} steklov_blocks;

/* Takes `own` from a guess, such as (0, 0), to the place in a block that has the physical position
 * `point`. If there is none, it ends on an edge, and *miss > 0 tells about how much further it
 * would have had to go. The blocks are not checked. */
STEKLOV_CHECKED steklov_status steklov_block_locate(const steklov_blocks *blocks, size_t block,
                                                    const double point[2], double own[2],
                                                    double *miss, steklov_error *error);

/* Where a leaf's p - 2 inner nodes lie. */
typedef enum {
    STEKLOV_CHEBYSHEV = 0, /* the extrema of T_(p-1), as in the paper */
    STEKLOV_LEGENDRE = 1   /* the zeros of P_(p-2) */
} steklov_node_family;

typedef struct {
    size_t size;
    steklov_axis x, y; /* y left at zero makes the mesh 1D */
    int p;             /* nodes across a leaf, ends included: 4 to 64 */
    steklov_node_family nodes;
    const steklov_box *removed; /* drops the leaves inside each box */
    size_t removed_count;
    const steklov_refinement *refined; /* halves the leaves at each point, `levels` times */
    size_t refined_count;
    steklov_map map; /* smooth and one to one; called during steklov_mesh_create only */
    void *map_user;

    /* In place of the axes, `removed` and `map`. Each block then starts with x.leaves leaves a
     * side, and the points of refinement are physical ones. Legendre nodes suit blocks best. */
    const steklov_blocks *blocks;

    const steklov_region *regions; /* adapt.h makes them from another mesh */
    size_t region_count;
    int conforming; /* the regions then halve whole rows of leaves, so that no face hangs */
} steklov_mesh_options;

STEKLOV_CHECKED steklov_status steklov_mesh_create(const steklov_mesh_options *options,
                                                   steklov_mesh **mesh, steklov_error *error);
STEKLOV_API void steklov_mesh_destroy(steklov_mesh *mesh);

/* The nodes are those inside the leaves, leaf by leaf with x running fastest, then those on the
 * faces. Leaves have no corner nodes. */
STEKLOV_API size_t steklov_mesh_node_count(const steklov_mesh *mesh);
STEKLOV_API size_t steklov_mesh_interior_count(const steklov_mesh *mesh);
STEKLOV_API size_t steklov_mesh_leaf_count(const steklov_mesh *mesh);

/* STEKLOV_SIDES, or for blocks one more than the highest side on their boundary. */
STEKLOV_API size_t steklov_mesh_side_count(const steklov_mesh *mesh);

/* The physical coordinates of the nodes, owned by the mesh. */
STEKLOV_API const double *steklov_mesh_x(const steklov_mesh *mesh);
STEKLOV_API const double *steklov_mesh_y(const steklov_mesh *mesh);

/* ---- Fields --------------------------------------------------------------------------------- */

typedef enum { STEKLOV_X = 0, STEKLOV_Y = 1 } steklov_direction;

/* field = function(nodes, t). */
STEKLOV_CHECKED steklov_status steklov_field_sample(const steklov_mesh *mesh, steklov_scalar scalar,
                                                    const steklov_function *function, double t,
                                                    double *field, steklov_error *error);

/* derivative = d field / dx or dy; on a face, the mean of its two sides. Not in place. */
STEKLOV_CHECKED steklov_status steklov_field_derivative(const steklov_mesh *mesh,
                                                        steklov_scalar scalar, const double *field,
                                                        steklov_direction direction,
                                                        double *derivative, steklov_error *error);

/* integral = the field's integral over the domain: one value. */
STEKLOV_CHECKED steklov_status steklov_field_integral(const steklov_mesh *mesh,
                                                      steklov_scalar scalar, const double *field,
                                                      double *integral, steklov_error *error);

/* values[k] = field(x[k], y[k]). y may be NULL in 1D. A point outside the domain is an error. */
STEKLOV_CHECKED steklov_status steklov_field_evaluate(const steklov_mesh *mesh,
                                                      steklov_scalar scalar, const double *field,
                                                      size_t count, const double *x,
                                                      const double *y, double *values,
                                                      steklov_error *error);

/* values = the field at the nodes of another mesh, which differs from its own only in its leaves
 * and nodes. This goes by the meshes' own coordinates, and so inverts no map. */
STEKLOV_CHECKED steklov_status steklov_field_transfer(const steklov_mesh *mesh,
                                                      steklov_scalar scalar, const double *field,
                                                      const steklov_mesh *other, double *values,
                                                      steklov_error *error);

/* The field on a grid in each leaf, corners and edges included, for pictures. `across` holds
 * `count` positions from -1 to 1 across a leaf; NULL means its own p nodes, and count must then be
 * p. x, y and values each get count^dimension entries per leaf, with x running fastest. */
STEKLOV_CHECKED steklov_status steklov_field_resample(const steklov_mesh *mesh,
                                                      steklov_scalar scalar, const double *field,
                                                      size_t count, const double *across, double *x,
                                                      double *y, double *values,
                                                      steklov_error *error);

/* *tail = the largest of the two highest Chebyshev coefficients along any leaf's grid lines, and
 * *node a node on that line. A tail that is not small beside the field shows too coarse a mesh. */
STEKLOV_CHECKED steklov_status steklov_field_tail(const steklov_mesh *mesh, steklov_scalar scalar,
                                                  const double *field, double *tail, size_t *node,
                                                  steklov_error *error);

/* ---- Operator: L and the kind of condition on each side -------------------------------------- */

typedef struct steklov_operator steklov_operator;

typedef enum {
    STEKLOV_DIRICHLET = 0, /* u = g */
    STEKLOV_NEUMANN = 1,   /* u_n = g, along the outward normal */
    STEKLOV_ROBIN = 2      /* u_n + robin u = g */
} steklov_condition;

typedef struct {
    size_t size;
    steklov_scalar scalar;
    steklov_function c11, c12, c22, c1, c2, c;  /* sampled once; 1D uses c11, c1 and c */
    steklov_condition condition[STEKLOV_SIDES]; /* unused on periodic sides */
    steklov_function robin[STEKLOV_SIDES];

    /* For layers, without c12 or a map: k in x and in y, of one sign and constant on each leaf.
     * Between leaves it is then k u_n that is continuous. Blocks take the first for both, and need
     * c11 = c22. */
    steklov_function conductivity[2];

    /* Unless NULL, these replace `condition` and `robin`, with an entry for each side of the mesh.
     */
    const steklov_condition *conditions;
    const steklov_function *robins;
} steklov_operator_options;

STEKLOV_CHECKED steklov_status steklov_operator_create(const steklov_mesh *mesh,
                                                       const steklov_operator_options *options,
                                                       steklov_operator **op, steklov_error *error);
STEKLOV_API void steklov_operator_destroy(steklov_operator *op);

/* The collocation system has one row per node: L u inside a leaf, the jump of the flux between
 * leaves, and the condition on the boundary. This writes its right-hand side: f, 0, and g from
 * `boundary`, which has a function for each side of the mesh. Either may be NULL for zero. */
STEKLOV_CHECKED steklov_status steklov_operator_load(const steklov_operator *op,
                                                     const steklov_function *f,
                                                     const steklov_function *boundary, double t,
                                                     double *rhs, steklov_error *error);

/* rows = the collocation matrix times u. Not in place. */
STEKLOV_CHECKED steklov_status steklov_operator_apply(const steklov_operator *op, const double *u,
                                                      double *rows, steklov_error *error);

/* Receives one entry of a matrix, and returns 0. Entries at the same place add up. */
typedef int (*steklov_entry_callback)(size_t row, size_t column, steklov_complex value, void *user);

/* Lists the collocation matrix, for other solvers and for eigenvalues. */
STEKLOV_CHECKED steklov_status steklov_operator_entries(const steklov_operator *op,
                                                        steklov_entry_callback entry, void *user,
                                                        steklov_error *error);

/* ---- Solver: factor once, solve often ------------------------------------------------------- */

typedef struct steklov_solver steklov_solver;

typedef struct {
    size_t size;
    int dense; /* looks for no structure: every leaf and merge gets its own dense matrices */
} steklov_solver_options;

typedef struct {
    size_t size;
    size_t bytes, peak_bytes; /* kept by the factorization; held at once while it was built */
    size_t leaf_classes, separable_classes, merge_classes; /* the operators that are stored */
    double flops;                                          /* in one solve */
    double build_flops; /* in the dense inverses and products of the factorization */
} steklov_solver_statistics;

/* Factors the collocation matrix. `options` may be NULL. */
STEKLOV_CHECKED steklov_status steklov_solver_create(const steklov_operator *op,
                                                     const steklov_solver_options *options,
                                                     steklov_solver **solver, steklov_error *error);
STEKLOV_API void steklov_solver_destroy(steklov_solver *solver);

/* The bytes of scratch memory that a solve with `count` right-hand sides needs. */
STEKLOV_API size_t steklov_solver_workspace_bytes(const steklov_solver *solver, size_t count);

/* Solves for `count` right-hand sides at once; `solutions` may be `rhs`. On a hanging face, whose
 * row says that it interpolates the coarser one, a right-hand side counts as zero. Each thread that
 * calls brings its own workspace; with NULL the call allocates one. A NaN in a right-hand side
 * spreads to its solution. */
STEKLOV_CHECKED steklov_status steklov_solver_solve(const steklov_solver *solver, size_t count,
                                                    const double *rhs, double *solutions,
                                                    void *workspace, steklov_error *error);

/* The caller sets statistics->size. */
STEKLOV_API void steklov_solver_get_statistics(const steklov_solver *solver,
                                               steklov_solver_statistics *statistics);

/* ---- Stepper -------------------------------------------------------------------------------- */

typedef struct steklov_stepper steklov_stepper;
typedef struct steklov_system steklov_system; /* general equations: system.h */

/* inertia u_tt + kappa u_t = L u + forcing + h, for one unknown u. With an inertia it is a *wave*.
 * Wherever a call takes or gives all unknowns, the u_t of each wave follow them as more fields. */
typedef struct {
    size_t size;
    const steklov_operator *op; /* all unknowns have the same mesh and scalar */
    steklov_complex kappa;      /* default 1; in a wave it is the damping, and 0 means none */
    steklov_function initial, forcing;
    steklov_function boundary[STEKLOV_SIDES];      /* g */
    steklov_function boundary_rate[STEKLOV_SIDES]; /* g_t; if left out, it is found from g */
    double least_range; /* for by_range: if u starts from rest, what it is sure to reach */

    double inertia;                    /* needs STEKLOV_GAUSS or STEKLOV_RADAU */
    steklov_function initial_velocity; /* u_t of a wave */
    steklov_function damping;          /* of a wave: sampled once, and added to kappa */

    /* Unless NULL, these replace `boundary` and `boundary_rate`, with an entry for each side. */
    const steklov_function *boundaries, *boundary_rates;
} steklov_equation;

/* The unknowns at some of the interior nodes: u[k][i] is unknown k at point i. */
typedef struct {
    const steklov_points *at;
    const double *const *u, *const *ux, *const *uy;
    const double *const *ut; /* for h, ut[k] is NULL unless unknown k is a wave */

    /* Only for the laws of system.h: */
    const double *const *utt, *const *divergence;
    const double *integral;
} steklov_state;

/* Writes h[k][i] for every unknown k and point i, and returns 0. */
typedef int (*steklov_term)(const steklov_state *state, double *const *h, void *user);

/* Sees all unknowns after each whole step, and returns 0 to go on. */
typedef int (*steklov_monitor)(double t, const double *u, void *user);

typedef enum {
    STEKLOV_SLOPE = 0, /* the stages meet g_t: the paper's k_i formulation */
    STEKLOV_STAGE = 1 /* the stages meet g: its u_i formulation; order reduction if g varies in t */
} steklov_formulation;

typedef enum {
    STEKLOV_ARK = 0,   /* an ESDIRK method for L u + f, and an explicit one for h */
    STEKLOV_RADAU = 1, /* Radau IIA, of order 2 stages - 1: it damps what it cannot resolve */
    STEKLOV_GAUSS = 2  /* of order 2 stages: it damps nothing, and keeps a norm or an energy */
} steklov_method;

enum { STEKLOV_MOST_COLLOCATION_STAGES = 8, STEKLOV_MOST_TABLEAU_STAGES = 16 };

/* The caller's own ESDIRK method, or additive pair. Its first stage is explicit, and the others
 * have one value on the diagonal. The tables hold stages x stages entries, row by row. */
typedef struct {
    size_t size;
    size_t stages;
    const double *a_implicit;
    const double *a_explicit; /* without it, h is iterated */
    const double *b;
    const double *b_explicit; /* default b */
    const double *b_embedded; /* a tolerance needs them */
    const double *c;          /* default the sums of the rows, which it must be */
} steklov_tableau;

typedef struct {
    size_t size;
    int order;          /* of the two tables together; at most 8 is tried */
    int implicit_order; /* of the implicit one alone, which counts unless h is explicit */
    int embedded_order; /* the same two with b_embedded; 0 without */
    int implicit_embedded_order;
    int stage_order;      /* of the implicit table, which bounds the order reduction */
    double miss;          /* the most by which a condition of order + 1 fails */
    int stiffly_accurate; /* b is the last row of the implicit table */
    int a_stable;         /* no decaying mode grows, whatever the step */
} steklov_tableau_report;

/* Checks the table's form, and tells which order conditions it meets to 1e-10. The caller sets
 * report->size. */
STEKLOV_CHECKED steklov_status steklov_tableau_check(const steklov_tableau *tableau,
                                                     steklov_tableau_report *report,
                                                     steklov_error *error);

typedef struct {
    size_t size;
    const steklov_equation *equations;
    size_t equation_count; /* default 1 */
    steklov_term h;        /* may be NULL */
    void *h_user;
    int h_ignores_gradient; /* saves computing ux and uy, which are then NULL */
    int concurrent;         /* h and the forcing may be called from several threads at once */
    int iterated;           /* iterates h in the implicit table, instead of the explicit one */
    int order;              /* of Kennedy and Carpenter's pair: 3, 4 (default) or 5 */
    steklov_formulation formulation;
    double start;
    double dt;          /* the step; with a tolerance, the largest step (default: any) */
    double tolerance;   /* if set, each step's estimated error is <= tolerance (1 + max |u|) */
    size_t cache_bytes; /* for the factorizations of different steps; default 2 GiB */
    double limit;       /* max |u| above this counts as divergence; default 1e100 */
    int keep_kinks;     /* starts from the face values as given, not from continuous fluxes */
    int no_penalty;     /* the slope form then keeps every jump of the flux for ever */
    int dense;          /* as in steklov_solver_options */
    steklov_monitor monitor;
    void *monitor_user;

    /* Judges each unknown by its own range, the largest difference between two of its values so
     * far: its estimated error is then <= tolerance * range, whatever its unit and its offset. */
    int by_range;
    int estimate_steps;     /* estimates the error of fixed steps too, for the statistics */
    const double *switches; /* ascending times at which data jump or bend: steps end on them */
    size_t switch_count;

    steklov_method method;          /* Radau and Gauss steps always iterate h */
    int stages;                     /* of those two: 1 to 8; default 5 */
    const steklov_tableau *tableau; /* with STEKLOV_ARK, in place of an order */

    /* Radau or Gauss steps solve these equations by Newton's method. The `equations` then need no
     * operator, and give only their initial data and least range. If they have one, they must state
     * the same problem: the steps then start with their faster iteration, until that fails. */
    const steklov_system *system;

    /* With a tolerance, a step of about this length follows the start and each switch, and is not
     * judged. It passes over a jump in the data, whose overshoot a nonlinear law may not bear. */
    double soft_step;

    int soft_steps; /* how many of those follow each other; default 1 */

    /* Unless NULL, a factor for the estimated error of a step on each leaf: below 1 where a leaf
     * is so small that it hardly counts. */
    const double *leaf_weights;

    double first_step; /* with a tolerance: about the first step to try; default by the data */

    /* Unless NULL, the run goes on from these fields at the time `now`, as on a new mesh. Its
     * steps still count from `start`, and so meet the same output times. */
    const double *state;
    double now;
} steklov_stepper_options;

typedef struct {
    size_t size;
    double t, dt;                  /* where the whole steps have got to, and the next one */
    size_t steps, rejections;      /* whole steps taken, and steps refused */
    size_t landings;               /* short steps tried, to an output time */
    size_t solves, factorizations; /* a solve is one right-hand side */
    size_t evictions, bytes;       /* factorizations dropped from the cache; the size of the rest */
    size_t jacobians;              /* of a system */
} steklov_stepper_statistics;

/* One unknown, over the whole steps. Without by_range, only step_error is kept. */
typedef struct {
    size_t size;
    double range, largest; /* of its values so far; for complex ones, of the wider part */
    double step_error;     /* the largest estimated error of the last step, if there is one */
    double noise;          /* by how much the rounding of a system's unknowns moves its h / kappa */
    double imbalance;      /* in a system, as in steklov_newton_unknown */
} steklov_unknown_statistics;

/* Samples the initial data, and sets their face values to meet the boundary conditions. */
STEKLOV_CHECKED steklov_status steklov_stepper_create(const steklov_stepper_options *options,
                                                      steklov_stepper **stepper,
                                                      steklov_error *error);
STEKLOV_API void steklov_stepper_destroy(steklov_stepper *stepper);

/* Starts again from the fields u at time t, which are treated like initial data. */
STEKLOV_CHECKED steklov_status steklov_stepper_restart(steklov_stepper *stepper, double t,
                                                       const double *u, steklov_error *error);

/* u = all unknowns at time t. Takes whole steps as far as they fit, then a short one that only u
 * sees: the stepper itself may stay well before t, and will call your functions for those times
 * again. If they are to change at t, use steklov_stepper_stop_at. After a failure the stepper
 * stays at its last good step. */
STEKLOV_CHECKED steklov_status steklov_stepper_advance(steklov_stepper *stepper, double t,
                                                       double *u, steklov_error *error);

/* The same, but the stepper really stops at t, and counts its next steps from there. A control
 * loop may then change what the forcing, h and the boundary data return. */
STEKLOV_CHECKED steklov_status steklov_stepper_stop_at(steklov_stepper *stepper, double t,
                                                       double *u, steklov_error *error);

/* A reason to doubt the results that is not enough to refuse the problem, or STEKLOV_CAUSE_NONE.
 * STEKLOV_CAUSE_GROWING_MODES is the one so far. *explanation, unless NULL, says what to change. */
STEKLOV_API steklov_cause steklov_stepper_warning(const steklov_stepper *stepper,
                                                  steklov_error *explanation);

/* Writes the state after the last whole step; an older file stays whole if that fails. A monitor
 * may call this. */
STEKLOV_CHECKED steklov_status steklov_stepper_save(const steklov_stepper *stepper,
                                                    const char *path, steklov_error *error);

/* Goes on from a saved state, exactly as the unbroken run would have. The stepper must have been
 * created for the same problem; if the file is refused, it stays as it was. */
STEKLOV_CHECKED steklov_status steklov_stepper_load(steklov_stepper *stepper, const char *path,
                                                    steklov_error *error);

/* The same, but the saved run may have had another dt, another tolerance and fewer switches. The
 * steps from here on are this stepper's own, and count from its start. */
STEKLOV_CHECKED steklov_status steklov_stepper_extend(steklov_stepper *stepper, const char *path,
                                                      steklov_error *error);

/* The caller sets statistics->size. An unknown that does not exist gives zeros. */
STEKLOV_API void steklov_stepper_get_statistics(const steklov_stepper *stepper,
                                                steklov_stepper_statistics *statistics);
STEKLOV_API void steklov_stepper_get_unknown_statistics(const steklov_stepper *stepper,
                                                        size_t unknown,
                                                        steklov_unknown_statistics *statistics);

/* Richardson extrapolation. runs[k] holds `length` doubles, computed with the step dt / 2^k by a
 * method of the given order. Eliminates the powers order, ..., order + count - 2 of dt. */
STEKLOV_CHECKED steklov_status steklov_extrapolate(int order, size_t count,
                                                   const double *const *runs, size_t length,
                                                   double *result, steklov_error *error);

#ifdef __cplusplus
}
#endif

#endif
