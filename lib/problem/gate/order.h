/* The orders in anybody's table. */
#ifndef GATE_ORDER_H
#define GATE_ORDER_H

#include "problem/gate/findings.h"

/* steklov_order, within its guard. */
steklov_status order_of_table(finding_list *found, const steklov_order_options *options,
                              steklov_error *error);

#endif
