/* The eigenvalues of one discretisation that are nearest to a point, each as often as it occurs. */
#ifndef EIGEN_SPECTRUM_H
#define EIGEN_SPECTRUM_H

#include "problem/eigen/shifted.h"

typedef struct {
    double complex value;
    double rounding;                   /* about how far that has moved it */
    const double complex *coordinates; /* of its mode, in the spectrum's images */
} eigenpair;

/* In the scratch pool. */
typedef struct {
    size_t count;
    eigenpair *pairs; /* by their distance from spec->near; there may be more than were asked for */
    double **images;  /* of a basis of their modes, under the shifted map */
    double complex shift;
} spectrum;

/* Finds spec->eigenvalues of them. It starts with this shift, and moves it if it must. *s is left
 * open, even after a failure. */
steklov_status find_spectrum(shifted_problem *s, const problem_spec *spec,
                             const data_survey *survey, double complex shift, spectrum *found,
                             steklov_error *error);

#endif
