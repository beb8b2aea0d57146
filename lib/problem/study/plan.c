#include "problem/study/plan.h"

#include <math.h>

/* A file with a tolerance has no steps to double, so it starts from FIRST_STEPS. */
enum { FIRST_STEPS = 16, P_STRIDE = 2, MOST_OWN_LEVELS = 30 };

double plan_count(const study_plan *plan, int level)
{
    const problem_spec *spec = &plan->spec;
    if (plan->kind == REFINE_P)
        return spec->mesh.p + P_STRIDE * level;
    return ldexp(plan->kind == REFINE_TIME ? spec->steps : spec->mesh.x.leaves, level);
}

/* The setting that refines the other discretisation: p for a study in time, and else the steps. */
static const char *crosswise_setting(memory_pool *pool, const study_plan *plan)
{
    const problem_spec *spec = &plan->spec;
    const int p = spec->mesh.p;
    if (plan->kind == REFINE_TIME)
        return pool_format(pool, "mesh.p=%d", p <= 60 ? p + 4 : p - 4);
    if (spec->tolerance > 0)
        return pool_format(pool, "time.tolerance=%.17g", fmax(spec->tolerance / 30, 1e-14));
    return pool_format(pool, "time.steps=%.0f", 2.0 * spec->steps);
}

/* Much of a Radau or Gauss step's error lies in the shortest waves, and so changes with the mesh.
 * But from three stages on, four times the steps leave next to none of it. */
bool plan_ends_with_more_steps(const study_plan *plan)
{
    return plan->kind == REFINE_TIME && plan->spec.method.stages >= 3;
}

steklov_problem_options plan_text(memory_pool *pool, const study_plan *plan, int k)
{
    if (k == plan->levels && plan_ends_with_more_steps(plan))
        return plan_text(pool, plan, k + 1);
    if (k == plan->levels)
        return with_setting(pool, plan_text(pool, plan, plan->middle),
                            crosswise_setting(pool, plan));
    const char *setting =
        pool_format(pool, "%s.%s=%.0f", plan->kind == REFINE_TIME ? "time" : "mesh",
                    plan->count_name, plan_count(plan, k));
    if (plan->kind == REFINE_LEAVES && plan->spec.dimension == 2)
        setting = pool_format(pool, "%s, %.0f", setting, ldexp(plan->spec.mesh.y.leaves, k));
    return with_setting(pool, plan->text, setting);
}

/* Fails if the finest level is past what a problem may have. */
static steklov_status check_reach(const study_plan *plan, steklov_error *error)
{
    const int last = plan->levels - 1;
    const double most = plan->kind == REFINE_P ? 64 : 1e9;
    double finest = plan_count(plan, last);
    if (plan->kind == REFINE_LEAVES)
        finest = fmax(finest, ldexp(plan->spec.mesh.y.leaves, last));
    if (finest > most)
        return bad_usage(error,
                         "%d levels would reach %g, past the limit of %g; use fewer, or start "
                         "coarser with --set",
                         plan->levels, finest, most);
    return STEKLOV_OK;
}

/* A study sets the resolution itself. A file without steps gets its accuracy for a tolerance. */
static steklov_status drop_accuracy(finding_list *found, study_plan *plan, steklov_error *error)
{
    document doc;
    TRY(document_read(found->scratch, &plan->text, &doc, error));
    remark_on(found, false, STEKLOV_CAUSE_CONFLICT,
              "a study leaves out the accuracy, and starts from the leaves and the p of [mesh]");
    plan->text = with_setting(found->kept, plan->text, "solve.accuracy=none");
    if (!plan->spec.steady && !document_find(&doc, TIME, "steps") &&
        !document_find(&doc, TIME, "tolerance"))
        plan->text = with_setting(
            found->kept, plan->text,
            pool_format(found->kept, "time.tolerance=%.17g", fmax(plan->spec.accuracy, 1e-14)));
    return problem_read(found->kept, found->scratch, &plan->text, &plan->spec, error);
}

steklov_status plan_study(finding_list *found, const steklov_problem_options *text,
                          const char *refine, int levels, study_plan *plan, steklov_error *error)
{
    static const char *const names[REFINEMENTS] = {"time", "leaves", "p"};
    const problem_spec *spec = &plan->spec;
    *plan = (study_plan){.text = *text};
    while (plan->kind < REFINEMENTS && !same_text(refine, names[plan->kind]))
        plan->kind++;
    if (plan->kind == REFINEMENTS)
        return bad_usage(error, "say what to refine: --refine time, leaves or p");
    if (levels != 0 && (levels < 3 || levels > MOST_OWN_LEVELS))
        return bad_usage(error, "a study takes 3 to %d levels", MOST_OWN_LEVELS);
    plan->count_name = plan->kind == REFINE_TIME ? "steps" : names[plan->kind];
    TRY(problem_read(found->kept, found->scratch, text, &plan->spec, error));
    if (spec->accuracy > 0)
        TRY(drop_accuracy(found, plan, error));
    findings_note_all(found, STEKLOV_CAUSE_NAME, &spec->notes);
    if (plan->kind == REFINE_TIME && spec->steady)
        return bad_usage(error, "%s is steady, so there is no time to refine",
                         text->origin ? text->origin : spec->name);
    if (plan->kind == REFINE_TIME && spec->steps == 0) {
        remark_on(found, false, STEKLOV_CAUSE_STEP_SIZE,
                  "starting from %d fixed steps instead of the tolerance; --set time.steps=N picks "
                  "others",
                  FIRST_STEPS);
        plan->text = with_setting(found->kept, plan->text,
                                  pool_format(found->kept, "time.steps=%d", FIRST_STEPS));
        TRY(problem_read(found->kept, found->scratch, &plan->text, &plan->spec, error));
    }
    plan->levels = levels ? levels : spec->has_exact ? 4 : 5;
    plan->middle = (plan->levels - 1) / 2;

    /* Against the finest run, the other discretisation's error cancels, unless a tolerance picks
     * other steps on each mesh. */
    plan->runs = plan->levels + (!spec->steady && (spec->has_exact || spec->tolerance > 0));
    return check_reach(plan, error);
}
