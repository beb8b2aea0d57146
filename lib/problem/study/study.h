/* One problem at a series of resolutions, the levels: with Steklov's solver, or with another. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "problem/model/model.h"
#include "problem/study/compare.h"
#include "problem/study/jobs.h"

/* Set the first three members and lock = -1, and zero the rest. It holds all that a pool does not,
 * so that study_close can follow any failure. */
typedef struct {
    finding_list *found;
    steklov_study_options options;
    steklov_problem_options text;

    steklov_problem *problem; /* of the level that is being solved here */
    problem_model model;      /* just the mesh of a level that a job has solved */
    reference_solution reference;
    job_list jobs;
    const char *stem;    /* FOLDER/NAME.study-WHAT */
    const char *partial; /* the jobs' folder, by its absolute path */
    bool resumes;
    int lock;
} study_state;

/* steklov_study, within its guard. */
steklov_status study_run(study_state *study, steklov_error *error);
void study_close(study_state *study);

/* ---- For the two kinds of study ---- */

/* Whether the levels run as jobs. */
bool study_has_jobs(const study_state *study);

/* Makes and locks the folder NAME.study-WHAT.partial, and a list of so many jobs. */
steklov_status study_open_jobs(study_state *study, const char *what, size_t count,
                               steklov_error *error);

/* Notes the jobs that have ended already, and runs the others. */
steklov_status study_run_jobs(study_state *study, steklov_error *error);

/* Makes that folder NAME.study-WHAT.levels, once the study is whole. */
void study_publish_jobs(study_state *study);

steklov_status study_own_solver(study_state *state, steklov_error *error);   /* refine.c */
steklov_status study_other_solver(study_state *state, steklov_error *error); /* solver.c */

#endif
