/* The memory that this process may use, in bytes. Each figure is infinite where there is no limit.
 */
#ifndef SUPPORT_MACHINE_H
#define SUPPORT_MACHINE_H

/* What `ulimit -v` and `-d` leave beyond what is mapped already. */
double machine_address_space_left(void);

/* The least limit on the process's control group, of either version, and on the groups above it.
 * `root` stands before /proc and /sys: "" for this machine. */
double machine_group_limit(const char *root);

/* The machine's memory, or that of the control group if it is less. */
double machine_memory(void);

#endif
