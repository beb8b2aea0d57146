/* What the machine can do at best, with the run's threads. */
#ifndef BENCHMARK_MACHINE_H
#define BENCHMARK_MACHINE_H

#include "experiment.h"

typedef struct {
    double bytes_per_second; /* read from memory */
    double flops_per_second; /* in large products of matrices */
} machine_limits;

machine_limits measure_machine(experiment *run);

/* The kernels that the BLAS chose for this processor, or its name if it does not tell. They may
 * not be the fastest that the processor could run, and they set the rate of products. */
const char *blas_kernels(void);

#endif
