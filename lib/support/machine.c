#include "support/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { LONGEST_PATH = 4096 };

/* Number `index`, from 0, on the first line of a file; `otherwise` if there is none, as for "max".
 */
static double number_in(const char *path, int index, double otherwise)
{
    char line[256] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return otherwise;
    char *at = fgets(line, sizeof line, file);
    fclose(file);
    double value = otherwise;
    for (int k = 0; at && k <= index; k++) {
        const char *start = at;
        value = strtod(start, &at);
        if (at == start)
            return otherwise;
    }
    return value;
}

/* What a limit leaves, given the column of /proc/self/statm that counts its pages. */
static double left_under(int resource, int column)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    const double used = number_in("/proc/self/statm", column, 0) * (double)sysconf(_SC_PAGESIZE);
    return fmax(0, (double)limit.rlim_cur - used);
}

double machine_address_space_left(void)
{
    return fmin(left_under(RLIMIT_AS, 0), left_under(RLIMIT_DATA, 5));
}

/* The least number in the file `name` of a group and of those above it. Shortens `group` as it
 * climbs. */
static double least_on_the_way_up(const char *root, const char *mount, char *group,
                                  const char *name)
{
    double least = INFINITY;
    for (;;) {
        char path[2 * LONGEST_PATH];
        snprintf(path, sizeof path, "%s%s%s/%s", root, mount, group, name);
        least = fmin(least, number_in(path, 0, INFINITY));
        char *slash = strrchr(group, '/');
        if (!slash)
            return least;
        *slash = '\0';
    }
}

/* Each line of /proc/self/cgroup is ID:CONTROLLERS:GROUP. Version 2 names no controllers. */
double machine_group_limit(const char *root)
{
    char line[LONGEST_PATH];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "r");
    if (!groups)
        return INFINITY;
    double least = INFINITY;
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (*controllers == '\0')
            least = fmin(least, least_on_the_way_up(root, "/sys/fs/cgroup", group, "memory.max"));
        else if (strstr(controllers, "memory"))
            least = fmin(least, least_on_the_way_up(root, "/sys/fs/cgroup/memory", group,
                                                    "memory.limit_in_bytes"));
    }
    fclose(groups);
    return least;
}

double machine_memory(void)
{
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(installed, machine_group_limit(""));
}
