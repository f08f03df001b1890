/* Opens the `opencl` back end on a device. */
#include "backend/cpu/cpu.h"
#include "backend/opencl/opencl.h"
#include "base/context.h"

#include <stdlib.h>

enum { WIDE_INTAKE = 1 << 18 };

/* GPUs with memory of their own come first, then integrated ones, other accelerators, and drivers made for
 * processors. Size counts only within each of those, since an integrated GPU has many very small units. */
uint64_t merit_of(const found_device *device)
{
    uint64_t rank = strcmp(device->about.kind, "gpu") == 0   ? (device->is_integrated ? 4 : 5)
                    : strcmp(device->about.kind, "cpu") != 0 ? 3
                    : device->is_narrow                      ? 2
                                                             : 1;
    return device->is_usable
               ? (rank << 56) + (uint64_t)device->about.compute_units * most_of(device->clock_mhz, 1)
               : 0;
}

/* The ranks on one machine take its best devices in turn. */
static const found_device *best_device(const struct device_list *list, uint32_t local_rank)
{
    const found_device *devices = list->devices.items;
    uint64_t best = 0;
    uint32_t equals = 0;
    for (uint32_t i = 0; i < list->devices.count; i++) {
        equals = merit_of(&devices[i]) > best ? 1 : equals + (merit_of(&devices[i]) == best);
        best = merit_of(&devices[i]) > best ? merit_of(&devices[i]) : best;
    }
    for (uint32_t turn = local_rank % most_of(equals, 1);; devices++)
        if (merit_of(devices) == best && turn-- == 0)
            return devices;
}

static bool choose_device(wend_context *context, bool only_gpu, const found_device **chosen)
{
    const struct device_list *list = need_devices(context);
    if (!list)
        return false;
    if (list->devices.count == 0)
        return fail(context, WEND_DEVICE_ERROR, "%s%s",
                    list->platform_count == 0 ? "no OpenCL driver is installed"
                                              : "the OpenCL drivers have no device",
                    only_gpu ? "" : ". Install your GPU's driver, or pocl-opencl-icd, or use the cpu back end");
    int32_t wanted = context->options.device;
    if (wanted >= 0 && (uint32_t)wanted >= list->devices.count)
        return fail(context, WEND_DEVICE_ERROR,
                    "there is no OpenCL device %d; \"wend devices\" lists the %u that there are", wanted,
                    list->devices.count);

    *chosen = wanted >= 0 ? &list->devices.items[wanted] : best_device(list, context->cluster.local_rank);
    if (only_gpu && strcmp((*chosen)->about.kind, "gpu") != 0)
        return fail(context, WEND_DEVICE_ERROR, "no OpenCL device is a GPU");
    return (*chosen)->is_usable || fail(context, WEND_DEVICE_ERROR,
                                        "%s is busy, or lacks OpenCL 1.2 or a compiler", (*chosen)->about.name);
}

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value && strcmp(value, "0") != 0;
}

static void close_device(backend *engine)
{
    const open_device *device = engine->own;
    for (int i = 0; i < PROGRAMS; i++)
        if (device->programs[i])
            clReleaseProgram(device->programs[i]);
    if (device->queue)
        clReleaseCommandQueue(device->queue);
    if (device->cl)
        clReleaseContext(device->cl);
    engine->ops = NULL;
}

static bool open_helper(backend *engine)
{
    backend *helper = NULL;
    if (!ALLOCATE(&engine->context->memory, helper, 1))
        return false;
    *helper = *engine;
    engine->on_host = helper;
    return open_cpu(helper);
}

bool open_opencl(backend *engine, bool only_gpu)
{
    static const backend_ops OPS = {.sweep = opencl_sweep,
                                    .choose = opencl_choose,
                                    .look = opencl_look,
                                    .build_fields = opencl_build_fields,
                                    .start = opencl_start,
                                    .take_agents = opencl_take_agents,
                                    .return_agents = opencl_return_agents,
                                    .advance = opencl_advance,
                                    .read = opencl_read,
                                    .count_own = opencl_count_own,
                                    .set_elsewhere = opencl_set_elsewhere,
                                    .stop = opencl_stop,
                                    .close = close_device};
    wend_context *context = engine->context;
    const found_device *found = NULL;
    open_device *device = NULL;
    if (!choose_device(context, only_gpu, &found) || !open_helper(engine) ||
        !ALLOCATE(&context->memory, device, 1))
        return false;

    *device = (open_device){.context = context,
                            .device = found,
                            .is_narrow = (found->is_narrow && !is_set("WEND_WIDE")) || is_set("WEND_NARROW"),
                            .may_decline = only_gpu,
                            .threads = context->options.threads,
                            .info = &engine->info};
    engine->ops = &OPS;
    engine->own = device;
    engine->sweeps_fields = device->is_narrow || device->may_decline;
    engine->least_intake = device->is_narrow ? 0 : WIDE_INTAKE;
    engine->info.name = "opencl";
    engine->info.device = found->about.name;
    engine->info.shape = device->is_narrow ? "narrow" : "wide";

    cl_int error = CL_SUCCESS;
    device->cl = clCreateContext(NULL, 1, &found->id, NULL, NULL, &error);
    if (!check_cl(context, error, "creating a context"))
        return false;
    device->queue = clCreateCommandQueue(device->cl, found->id, CL_QUEUE_PROFILING_ENABLE, &error);
    device->is_timed = error == CL_SUCCESS;
    if (error == CL_INVALID_QUEUE_PROPERTIES)
        device->queue = clCreateCommandQueue(device->cl, found->id, 0, &error);
    if (!check_cl(context, error, "creating a queue") || !need_program(device, MAIN_PROGRAM))
        return false;
    if (!found->is_narrow || found->about.memory_bytes < engine->memory_bytes)
        engine->memory_bytes = found->about.memory_bytes;
    return true;
}
