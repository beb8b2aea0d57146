/* What the BLAS that was loaded can bear. The calls are in algebra/. */
#ifndef STEKLOV_BLAS_H
#define STEKLOV_BLAS_H

#include "base/base.h"

/* Comes before any call. Fails if this BLAS would crash or hang, and lowers *threads to the number
 * that may call it at once. */
steklov_status sk_prepare_blas(int *threads, steklov_error *error);

/* Around each call. The first waits while too many threads, ours or the caller's, are inside, and
 * returns what the second needs. */
int sk_enter_blas(void);
void sk_leave_blas(int entered);

/* Stops OpenBLAS from starting threads of its own, in the whole process. */
void sk_serialise_blas(void);

#endif
