/* What the machine can do at best, with the run's threads. */
#ifndef BENCHMARK_MACHINE_H
#define BENCHMARK_MACHINE_H

#include "experiment.h"

typedef struct {
    double bytes_per_second; /* read from memory */
    double flops_per_second; /* in large products of matrices */
} machine_limits;

machine_limits measure_machine(experiment *run);

#endif
