/* Progress and time left, for long runs; short ones stay silent. A terminal gets one line that is
 * redrawn, and a log gets a new line now and then. */
#ifndef SUPPORT_PROGRESS_H
#define SUPPORT_PROGRESS_H

#include "support/clock.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *label;
    double total, done;  /* in any unit that is proportional to time */
    double started, due; /* when the run began, and when the next line is to be shown */
    bool terminal, line_open;
} progress_meter;

/* Keeps `label`. The total may be raised later. */
progress_meter progress_start(FILE *stream, const char *label, double total);
void progress_advance(progress_meter *meter, double work);

/* Wipes the terminal's line: call it before printing anything else, and at the end. */
void progress_clear(progress_meter *meter);

#endif
