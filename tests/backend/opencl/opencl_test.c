/* Devices that are small or wrong, made by changing a real driver's answers. */
#include "api/crowd.h"
#include "api/map.h"
#include "backend/opencl/faulty_driver.h"
#include "backend/opencl/opencl.h"
#include "base/context.h"
#include "support/scene.h"
#include "wend/grid.h"

#include <stdio.h>
#include <stdlib.h>

static void need_a_device(void)
{
    wend_context *context = context_for("opencl", 2);
    uint32_t count = 0;
    wend_count_devices(context, &count);
    wend_context_free(context);
    cr_assert(count > 0 || !getenv("CI"), "there is no OpenCL device");
    if (count == 0)
        cr_skip_test("there is no OpenCL device");
}

TestSuite(opencl, .init = need_a_device);

typedef struct {
    wend_status status;
    uint64_t hash;
    double betweenness;
    size_t page_bytes;
    bool ended_on_cpu;
    char error[MESSAGE_SIZE];
} outcome;

static outcome simulate_town(const char *backend_name, uint32_t side, const char *given)
{
    wend_context *context = context_for(backend_name, 2);
    wend_map *map = random_map(context, side, 1);
    wend_scenario *settings = scenario_with(context, given);
    wend_crowd *crowd = NULL;
    outcome got = {.status = wend_crowd_create(map, settings, &crowd)};
    snprintf(got.error, sizeof got.error, "%s", wend_context_error(context));
    if (crowd) {
        cr_assert(wend_crowd_advance(crowd, INFINITY) == WEND_OK && wend_map_analyze(map, NULL) == WEND_OK);
        got.hash = wend_crowd_describe(crowd)->result_hash;
        got.page_bytes = crowd->run->plan->flat.cohorts->tables[TABLE_pages].bytes;
        got.ended_on_cpu = strcmp(context->backend->info.name, "cpu") == 0;
        got.betweenness = map->measures.betweenness.items[map->town.streets.count / 2];
    }
    wend_crowd_free(crowd);
    wend_scenario_free(settings);
    wend_map_free(map);
    wend_context_free(context);
    return got;
}

static outcome simulate(const char *backend_name)
{
    return simulate_town(backend_name, 12,
                         "crowd agents 60000; crowd people 9000; crowd duration 1m; crowd warm_up 0");
}

Test(opencl, builds_and_follows_fields_that_do_not_fit_in_one_buffer)
{
    static const char LONG_TRIPS[] =
        "crowd agents 3000; crowd duration 2m; trips to streets; trips decay_m none";
    outcome whole = simulate_town("cpu", 40, LONG_TRIPS);
    faults.largest_buffer_bytes = whole.page_bytes * 2 / 7;
    outcome split = simulate_town("opencl", 40, LONG_TRIPS);
    cr_assert_eq(split.status, WEND_OK, "%s", split.error);
    cr_expect_eq(split.hash, whole.hash);
}

Test(opencl, keeps_within_the_work_groups_that_a_kernel_allows)
{
    setenv("WEND_WIDE", "1", 1);
    faults.largest_group = 8;
    outcome small = simulate("opencl");
    cr_assert_eq(small.status, WEND_OK, "%s", small.error);
    cr_expect_eq(small.hash, simulate("cpu").hash);
}

Test(opencl, ranks_a_discrete_gpu_above_an_integrated_one_with_more_units)
{
    found_device discrete = {
        .about = {.kind = "gpu", .compute_units = 20}, .clock_mhz = 1500, .is_usable = true};
    found_device integrated = discrete, larger = discrete;
    integrated.is_integrated = true;
    integrated.about.compute_units = 96;
    larger.about.compute_units = 68;
    cr_expect(merit_of(&integrated) < merit_of(&discrete) && merit_of(&discrete) < merit_of(&larger));
}

Test(opencl, is_chosen_only_for_large_work_and_given_up_whenever_it_fails)
{
    static const char LARGE[] = "crowd agents 200000; crowd duration 55m; archetype speed_m_s 0.2";
    uint64_t wanted = simulate_town("cpu", 5, LARGE).hash;
    faults.poses_as_gpu = true;
    cr_expect(simulate_town("auto", 5, "crowd agents 100").ended_on_cpu);
    cr_expect_not(simulate_town("auto", 5, LARGE).ended_on_cpu);
    /* In preparing, and in the middle of the walk. */
    static const int LAUNCHES[] = {2, 3, 300};
    for (size_t i = 0; i < sizeof LAUNCHES / sizeof *LAUNCHES; i++) {
        int launch = faults.failing_launch = LAUNCHES[i];
        outcome got = simulate_town("auto", 5, LARGE);
        cr_expect(got.ended_on_cpu && got.hash == wanted, "launch %d: %s", launch, got.error);
    }
}

Test(opencl, splits_agents_that_do_not_fit_in_one_buffer)
{
    faults.largest_buffer_bytes = 500000; /* A cohort has 640,000 bytes of agents. */
    outcome split = simulate("opencl"), whole = simulate("cpu");
    cr_assert_eq(split.status, WEND_OK, "%s", split.error);
    cr_expect_eq(split.hash, whole.hash);
    cr_expect_float_eq(split.betweenness, whole.betweenness, 1e-5 * whole.betweenness);
}

Test(opencl, refuses_work_that_cannot_fit_with_the_size_that_it_needs)
{
    faults.memory_bytes = 1000000;
    outcome refused = simulate("opencl");
    cr_expect_eq(refused.status, WEND_NO_MEMORY);
    cr_expect_not_null(strstr(refused.error, "needs at least 2 MB"), "%s",
                       refused.error); /* 60,000 x 36 bytes. */
}

Test(opencl, refuses_a_device_that_fails_its_self_test)
{
    faults.reads_wrongly = true;
    outcome refused = simulate("opencl");
    cr_expect_eq(refused.status, WEND_DEVICE_ERROR);
    cr_expect_not_null(strstr(refused.error, "failed its self-test"), "%s", refused.error);
}

static wend_status use_every_kernel(wend_context *context, uint64_t *hash)
{
    wend_map *map = random_map(context, 3, 1);
    wend_scenario *settings = scenario_with(
        context,
        "crowd agents 20; crowd duration 20; crowd warm_up 0; archetype strategy directed; trips to streets");
    wend_crowd *crowd = NULL;
    wend_grid *grid = NULL;
    const wend_position *positions = NULL;
    const uint32_t *areas = NULL;
    wend_analysis_options analysis = wend_default_analysis_options();
    analysis.costs |= WEND_COST_ANGULAR;
    wend_status status = wend_crowd_create(map, settings, &crowd);
    status = status ? status : wend_crowd_advance(crowd, 10);
    status = status ? status : wend_crowd_positions(crowd, &positions);
    status = status ? status : wend_map_analyze(map, &analysis);
    status = status ? status : wend_grid_load(context, SOURCE_DIR "/tests/data/room.map", NULL, &grid);
    status = status ? status : wend_grid_see_all(grid, NULL, &areas);
    *hash = status ? 0
                   : wend_crowd_describe(crowd)->result_hash + areas[0] +
                         (uint64_t)map->measures.betweenness.items[0];
    wend_grid_free(grid);
    wend_crowd_free(crowd);
    wend_scenario_free(settings);
    wend_map_free(map);
    return status;
}

/* Some calls, such as those of the kernel cache, may fail without harm. The answer must then be right. */
Test(opencl, gives_a_clean_error_whichever_call_fails)
{
    uint64_t wanted = 0, found = 0;
    int errors = 0;
    wend_context *context = context_for("cpu", 1);
    cr_assert_eq(use_every_kernel(context, &wanted), WEND_OK);
    wend_context_free(context);
    for (int call = 1; faults.failing_call == 0; call++) {
        context = context_for("opencl", 1);
        faults.failing_call = call;
        wend_status status = use_every_kernel(context, &found);
        errors += status != WEND_OK;
        cr_assert(status == WEND_OK ? found == wanted
                                    : faults.failing_call == 0 && *wend_context_error(context) &&
                                          (status == WEND_DEVICE_ERROR || status == WEND_NO_MEMORY),
                  "call %d: status %d, %s", call, status, wend_context_error(context));
        wend_context_free(context);
    }
    cr_expect_gt(errors, 100);
}

static void expect_a_fall_back(const char *cause)
{
    const wend_backend_info *info = NULL;
    wend_context *context = context_for("auto", 1);
    cr_assert_eq(wend_open_backend(context, &info), WEND_OK);
    cr_expect(strcmp(info->name, "cpu") == 0 && strstr(info->reason, cause), "%s", info->reason);
    wend_context_free(context);
}

Test(opencl, with_a_kernel_that_fails_to_build_shows_the_log_or_falls_back)
{
    faults.breaks_source = faults.poses_as_gpu = true;
    outcome refused = simulate("opencl");
    cr_expect_eq(refused.status, WEND_DEVICE_ERROR);
    cr_expect(strstr(refused.error, "a planted fault") && strstr(refused.error, "cpu"), "%s", refused.error);
    expect_a_fall_back("build");
}

Test(opencl, with_a_platform_but_no_device_says_so_or_falls_back)
{
    faults.has_no_devices = true;
    outcome refused = simulate("opencl");
    cr_expect(refused.status == WEND_DEVICE_ERROR && strstr(refused.error, "device"), "%s", refused.error);
    expect_a_fall_back("device");
}
