/* Who won each race, and by how much. */
#ifndef RACE_STANDINGS_H
#define RACE_STANDINGS_H

#include "experiment.h"
#include "ladder.h"

bool is_ours(const char *solver);

/* Prints each solver's best run at each target, and writes them to the table `race`. */
void report_standings(experiment *run, ladder_list done);

#endif
