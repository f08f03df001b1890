#include "base/machine.h"

#include <criterion/criterion.h>
#include <sched.h>

static const char ROOT[] = SOURCE_DIR "/tests/data/cgroup";

Test(cgroup, limits_are_the_tightest_on_the_way_up_in_either_version)
{
    cr_expect_eq(cgroup_processors(ROOT, "0::/outer/inner\n"), 2.5);
    cr_expect_eq(cgroup_memory_bytes(ROOT, "0::/outer/inner\n"), 1e9);
    cr_expect_eq(cgroup_processors(ROOT, "5:memory:/job\n4:cpu,cpuacct:/job\n0::/\n"), 1.5);
    cr_expect_eq(cgroup_processors(ROOT, "4:cpu,cpuacct:/\n0::/\n"), 0);
}

Test(pinning, holds_a_thread_to_one_processor_and_then_lets_it_go)
{
    cpu_set_t before, during, after;
    machine host = survey_machine();
    sched_getaffinity(0, sizeof before, &before);
    pin_threads(&host, host.bound_processors, true);
    sched_getaffinity(0, sizeof during, &during);
    pin_threads(&host, host.bound_processors, false);
    sched_getaffinity(0, sizeof after, &after);
    machine_free(&host);
    cr_expect_eq(CPU_COUNT(&during), 1);
    cr_expect(CPU_EQUAL(&before, &after));
}
