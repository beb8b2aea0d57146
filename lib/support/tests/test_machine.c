/* Limits on memory, read from a folder that is laid out like a machine's /proc and /sys. */
#include "support/folder.h"
#include "support/machine.h"
#include "support/tests/scratch.h"

#include <math.h>

static void write_in(const char *folder, const char *name, const char *text)
{
    steklov_error error;
    assert_int_equal(folder_make(folder, &error), STEKLOV_OK);
    write_file(pool_format(&pool, "%s/%s", folder, name), text);
}

/* Slurm limits the job, and runs its tasks in groups below it. */
static void a_nested_group_has_the_least_limit_above_it(void **state)
{
    (void)state;
    assert_true(isinf(machine_group_limit(".")));
    write_in("proc/self", "cgroup", "0::/slurm/job_7/task_0\n");
    write_in("sys/fs/cgroup/slurm/job_7/task_0", "memory.max", "max\n");
    assert_true(isinf(machine_group_limit(".")));
    write_in("sys/fs/cgroup/slurm", "memory.max", "8000000000\n");
    write_in("sys/fs/cgroup/slurm/job_7", "memory.max", "2000000000\n");
    write_in("sys/fs/cgroup/slurm/job_8", "memory.max", "1000\n");
    assert_true(machine_group_limit(".") == 2e9);
    write_in("sys/fs/cgroup", "memory.max", "1000000000\n"); /* as a container sees its own */
    assert_true(machine_group_limit(".") == 1e9);
}

static void version_1_has_its_own_file(void **state)
{
    (void)state;
    write_in("proc/self", "cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n");
    write_in("sys/fs/cgroup/memory/slurm/job_7", "memory.limit_in_bytes", "9223372036854771712\n");
    write_in("sys/fs/cgroup/memory/slurm", "memory.limit_in_bytes", "3000000000\n");
    write_in("sys/fs/cgroup/memory/other", "memory.limit_in_bytes", "1000\n");
    assert_true(machine_group_limit(".") == 3e9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(a_nested_group_has_the_least_limit_above_it),
                                       scratch_test(version_1_has_its_own_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
