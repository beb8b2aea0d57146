/* A series as a table, as sentences, and with its verdict. */
#ifndef GATE_VERDICT_H
#define GATE_VERDICT_H

#include "problem/gate/convergence.h"
#include "problem/gate/findings.h"

/* Says the table under three headings, then what its rate is and which rows were set aside. */
void tell_series(finding_list *found, const convergence_series *series,
                 const convergence_rules *rules, const char *const headings[3]);

/* Says whether the series has the expected order, unless that is NULL, and adds it to the findings.
 * If its rate is unsettled, the expected one is the least. */
void judge_series(finding_list *found, const convergence_series *series,
                  const convergence_rules *rules, const double *expected);

/* Says the verdict on an order that is expected, and returns it. */
steklov_verdict tell_verdict(finding_list *found, bool holds, double expected, double tolerance);

/* ---- extrapolation.c ---- */

/* Both of those for sorted rows whose `error` is a value: the order of their differences, their
 * limit, and the grid convergence index. */
void judge_values(finding_list *found, const convergence_series *series,
                  const convergence_rules *rules, const char *const headings[2],
                  const double *expected);

#endif
