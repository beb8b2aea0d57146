/* Commands that run side by side, each in a process group of its own and without a shell. */
#ifndef STUDY_JOBS_H
#define STUDY_JOBS_H

#include "problem/gate/findings.h"

#include <sys/types.h>

/* Set the label and the stem, and `ended` if it need not run; zero the rest. */
typedef struct {
    const char *label; /* for messages: "n = 64" */
    const char *stem;  /* the path of its files, without their endings */
    bool ended;

    word_list command;   /* of this try */
    const char *product; /* the file that this try is to write */
    int tries;
    pid_t process; /* 0 unless it runs */
    double due;    /* when it may start; while it runs, when it gets the next signal */
    int signals;   /* that it was sent */
    bool reaped;   /* its first process has ended, */
    int status;    /* with this status */
} job;

typedef struct {
    size_t count;
    job *jobs;

    size_t at_once;
    word_list launcher;
    double timeout;    /* 0 for none */
    bool side_by_side; /* a lost job is tried again, and a failure lets the others finish */

    /* The first sets job k's command and product. The second takes up the product. */
    steklov_status (*prepare)(void *user, size_t k, steklov_error *error);
    steklov_status (*collect)(void *user, size_t k, steklov_error *error);
    void *user;
} job_list;

/* Runs those that have not ended. The first failure is returned, and others are warned of. */
steklov_status jobs_run(finding_list *found, job_list *list, steklov_error *error);

/* Ends those that still run. It allocates nothing, so it can follow any failure. */
void jobs_stop(job_list *list);

/* *words = the command, split as a shell would, with 'quotes', "quotes" and backslashes. */
steklov_status command_split(memory_pool *pool, const char *command, word_list *words,
                             steklov_error *error);

#endif
