/* Whole problems, solved to a given accuracy by Steklov and by what a user would pick instead. */
#ifndef RACE_RACE_H
#define RACE_RACE_H

#include "experiment.h"

/* Runs the ladders of a file, or for NULL those of ladders.csv, on one thread. With a name for
 * `solver`, only of the solvers whose names start so. Adds the tables `race` and `race_runs`. */
void run_races(experiment *run, const char *ladders, const char *solver);

#endif
