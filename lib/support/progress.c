#include "support/progress.h"

#include <math.h>
#include <unistd.h>

progress_meter progress_start(FILE *stream, const char *label, double total)
{
    progress_meter meter = {.stream = stream, .label = label, .total = total};
    meter.terminal = isatty(fileno(stream));
    meter.started = wall_seconds();
    meter.due = meter.started + (meter.terminal ? 1 : 10);
    return meter;
}

/* In seconds, minutes or hours, whichever reads best. */
static void print_duration(FILE *stream, double seconds)
{
    if (seconds < 100)
        fprintf(stream, "%.0f s", ceil(seconds));
    else if (seconds < 6000)
        fprintf(stream, "%.0f min", seconds / 60);
    else
        fprintf(stream, "%.1f h", seconds / 3600);
}

void progress_advance(progress_meter *meter, double work)
{
    meter->done += work;
    const double now = wall_seconds();
    if (now < meter->due || meter->done <= 0 || meter->done >= meter->total)
        return;
    const double elapsed = now - meter->started;
    const double fraction = meter->done / meter->total;
    progress_clear(meter);
    fprintf(meter->stream, "%s: %.0f %%, about ", meter->label, floor(100 * fraction));
    print_duration(meter->stream, elapsed * (1 - fraction) / fraction);
    fputs(meter->terminal ? " left" : " left\n", meter->stream);
    fflush(meter->stream);
    meter->line_open = meter->terminal;
    /* A log's lines thin out, so that a run of hours does not fill it. */
    meter->due = now + (meter->terminal ? 0.25 : fmax(20, elapsed / 5));
}

void progress_clear(progress_meter *meter)
{
    if (meter->line_open)
        fputs("\r\033[K", meter->stream);
    meter->line_open = false;
}
