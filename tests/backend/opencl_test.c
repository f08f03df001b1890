/* Devices that are small or wrong, made by changing a real driver's answers. */
#include "backend/opencl.h"
#include "support/scene.h"
#include "wend/wend.h"

#include <stdlib.h>

static cl_ulong largest_buffer_bytes, memory_bytes; /* 0 for the device's own. */
static bool reads_wrongly;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap gives these their names.
__typeof__(clGetDeviceInfo) __real_clGetDeviceInfo, __wrap_clGetDeviceInfo;
__typeof__(clEnqueueReadBuffer) __real_clEnqueueReadBuffer, __wrap_clEnqueueReadBuffer;

cl_int __wrap_clGetDeviceInfo(cl_device_id id, cl_device_info what, size_t size, void *answer, size_t *used)
{
    cl_int error = __real_clGetDeviceInfo(id, what, size, answer, used);
    cl_ulong limit = what == CL_DEVICE_MAX_MEM_ALLOC_SIZE ? largest_buffer_bytes
                     : what == CL_DEVICE_GLOBAL_MEM_SIZE  ? memory_bytes
                                                          : 0;
    if (limit > 0)
        memcpy(answer, &limit, sizeof limit);
    return error;
}

cl_int __wrap_clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool waits, size_t offset,
                                  size_t size, void *rows, cl_uint count, const cl_event *before,
                                  cl_event *event)
{
    cl_int error = __real_clEnqueueReadBuffer(queue, buffer, waits, offset, size, rows, count, before, event);
    *(unsigned char *)rows ^= reads_wrongly;
    return error;
}
// NOLINTEND(bugprone-reserved-identifier)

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
    char error[256];
} outcome;

static outcome simulate(const char *backend_name)
{
    wend_context *context = context_for(backend_name, 2);
    wend_map *map = random_map(context, 12, 1);
    wend_scenario *settings =
        scenario_with(context, "crowd agents 60000; crowd people 9000; crowd duration 1m; crowd warm_up 0");
    wend_crowd *crowd = NULL;
    outcome got = {.status = wend_crowd_create(map, settings, &crowd)};
    snprintf(got.error, sizeof got.error, "%s", wend_context_error(context));
    if (crowd) {
        cr_assert(wend_crowd_advance(crowd, INFINITY) == WEND_OK && wend_map_analyze(map, NULL) == WEND_OK);
        got.hash = wend_crowd_describe(crowd)->result_hash;
        got.betweenness = map->betweenness.items[map->streets.count / 2];
    }
    wend_crowd_free(crowd);
    wend_scenario_free(settings);
    wend_map_free(map);
    wend_context_free(context);
    return got;
}

Test(opencl, splits_agents_that_do_not_fit_in_one_buffer)
{
    largest_buffer_bytes = 500000; /* A cohort has 640,000 bytes of agents. */
    outcome split = simulate("opencl"), whole = simulate("cpu");
    cr_assert_eq(split.status, WEND_OK, "%s", split.error);
    cr_expect_eq(split.hash, whole.hash);
    cr_expect_float_eq(split.betweenness, whole.betweenness, 1e-5 * whole.betweenness);
}

Test(opencl, refuses_work_that_cannot_fit_with_the_size_that_it_needs)
{
    memory_bytes = 1000000;
    outcome refused = simulate("opencl");
    cr_expect_eq(refused.status, WEND_NO_MEMORY);
    cr_expect_not_null(strstr(refused.error, "needs at least 2 MB"), "%s",
                       refused.error); /* 60,000 x 36 bytes. */
}

Test(opencl, refuses_a_device_that_fails_its_self_test)
{
    reads_wrongly = true;
    outcome refused = simulate("opencl");
    cr_expect_eq(refused.status, WEND_DEVICE_ERROR);
    cr_expect_not_null(strstr(refused.error, "failed its self-test"), "%s", refused.error);
}
