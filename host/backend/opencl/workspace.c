/* Buffers, kernels and launches, with every OpenCL call checked. */
#include "backend/opencl/opencl.h"
#include "base/context.h"

bool check_cl(wend_context *context, cl_int error, const char *doing)
{
    bool is_short = error == CL_MEM_OBJECT_ALLOCATION_FAILURE || error == CL_OUT_OF_RESOURCES ||
                    error == CL_OUT_OF_HOST_MEMORY;
    return error == CL_SUCCESS ||
           fail(context, WEND_DEVICE_ERROR,
                "OpenCL failed while %s, with error %d%s. The cpu back end gives the same results", doing,
                error, is_short ? " (out of memory or resources)" : "");
}

static bool check(const workspace *space, cl_int error, const char *doing)
{
    if (error != CL_SUCCESS) /* The caller may now free rows that an earlier transfer has yet to fill. */
        clFinish(space->device->queue);
    return check_cl(space->device->context, error, doing);
}

void workspace_free(workspace *space)
{
    if (space->unfinished.count > 0) /* Launches may still be using the host's memory. */
        clFinish(space->device->queue);
    for (uint32_t i = 0; i < space->unfinished.count; i++)
        clReleaseEvent(space->unfinished.items[i].event);
    for (uint32_t i = 0; i < space->kernels.count; i++)
        clReleaseKernel(space->kernels.items[i]);
    for (uint32_t i = 0; i < space->buffers.count; i++)
        clReleaseMemObject(space->buffers.items[i].buffer);
    pool_free(&space->memory);
}

/* Where the next command is to leave its event; NULL on failure. */
static cl_event *next_event(workspace *space)
{
    if (RESERVE(&space->memory, space->unfinished, 1))
        return &space->unfinished.items[space->unfinished.count].event;
    clFinish(space->device->queue);
    return NULL;
}

static bool enqueued(workspace *space, cl_int error, double *seconds, const char *doing)
{
    if (error == CL_SUCCESS)
        space->unfinished.items[space->unfinished.count++].seconds = seconds;
    return check(space, error, doing);
}

bool finish(workspace *space)
{
    cl_int error = clFinish(space->device->queue);
    space->device->info->waits++;
    for (; space->unfinished.count > 0; space->unfinished.count--) {
        timed_command command = space->unfinished.items[space->unfinished.count - 1];
        cl_int outcome = CL_COMPLETE;
        cl_ulong start_ns = 0, end_ns = 0;
        /* A launch that fails on the device may say so only in its event. */
        clGetEventInfo(command.event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof outcome, &outcome, NULL);
        error = error == CL_SUCCESS && outcome < 0 ? outcome : error;
        if (space->device->is_timed &&
            clGetEventProfilingInfo(command.event, CL_PROFILING_COMMAND_START, sizeof start_ns, &start_ns,
                                    NULL) == CL_SUCCESS &&
            clGetEventProfilingInfo(command.event, CL_PROFILING_COMMAND_END, sizeof end_ns, &end_ns, NULL) ==
                CL_SUCCESS)
            *command.seconds += 1e-9 * (double)(end_ns - start_ns);
        clReleaseEvent(command.event);
    }
    return check(space, error, "running kernels");
}

bool transfer(workspace *space, cl_mem buffer, size_t offset, void *rows, size_t bytes, bool is_upload)
{
    if (bytes == 0)
        return true;
    cl_command_queue queue = space->device->queue;
    cl_event *event = next_event(space);
    space->device->info->bytes_moved += bytes;
    return event &&
           enqueued(space,
                    is_upload
                        ? clEnqueueWriteBuffer(queue, buffer, CL_FALSE, offset, bytes, rows, 0, NULL, event)
                        : clEnqueueReadBuffer(queue, buffer, CL_FALSE, offset, bytes, rows, 0, NULL, event),
                    &space->device->info->transfer_s, is_upload ? "uploading" : "reading results");
}

bool overwrite(workspace *space, cl_mem buffer, const void *rows, size_t bytes)
{
    return transfer(space, buffer, 0, (void *)rows, bytes, true);
}

bool download(workspace *space, cl_mem buffer, void *rows, size_t bytes)
{
    return transfer(space, buffer, 0, rows, bytes, false);
}

bool download_sums(workspace *space, cl_mem buffer, uint32_t slice_count, uint64_t *sums, size_t count)
{
    uint64_t *slices = NULL;
    if (!ALLOCATE(&space->memory, slices, slice_count * count) ||
        !download(space, buffer, slices, slice_count * count * sizeof *slices) || !finish(space))
        return false;
    add_slices(sums, slices, count, slice_count);
    return true;
}

static bool make_buffer(workspace *space, cl_mem_flags flags, size_t bytes, const void *rows, cl_mem *buffer)
{
    const wend_device *about = &space->device->device->about;
    if (bytes > about->largest_buffer_bytes)
        return fail(space->device->context, WEND_DEVICE_ERROR,
                    "this needs a table of %.1f MB, and %s allows %.1f MB. Use the cpu back end",
                    (double)bytes / 1e6, about->name, (double)about->largest_buffer_bytes / 1e6);
    if (!RESERVE(&space->memory, space->buffers, 1))
        return false;
    cl_int error = CL_SUCCESS;
    *buffer = clCreateBuffer(space->device->cl, flags, bytes, flags & CL_MEM_USE_HOST_PTR ? (void *)rows : NULL,
                             &error);
    if (error == CL_SUCCESS)
        space->buffers.items[space->buffers.count++] = (held_buffer){*buffer, rows};
    return check(space, error, "creating a buffer");
}

/* A processor's driver can work on the host's own memory, where that is aligned as pools align it. */
static bool can_share(const workspace *space, const void *rows)
{
    return space->device->device->is_narrow && (uintptr_t)rows % 128 == 0;
}

bool upload(workspace *space, table rows, cl_mem *buffer)
{
    static const uint64_t NOTHING[8] = {0}; /* OpenCL has no empty buffers. */
    if (!rows.rows || rows.bytes == 0)
        rows = (table){NOTHING, sizeof NOTHING};
    for (uint32_t i = 0; i < space->buffers.count; i++)
        if (space->buffers.items[i].rows == rows.rows) {
            *buffer = space->buffers.items[i].buffer;
            return true;
        }
    if (rows.rows != NOTHING && can_share(space, rows.rows))
        return make_buffer(space, CL_MEM_READ_ONLY | CL_MEM_USE_HOST_PTR, rows.bytes, rows.rows, buffer);
    return make_buffer(space, CL_MEM_READ_ONLY, rows.bytes, rows.rows, buffer) &&
           overwrite(space, *buffer, rows.rows, rows.bytes);
}

bool make_zeroed(workspace *space, size_t count, size_t size, cl_mem *buffer)
{
    size_t bytes = ((count > 0 ? count : 1) * size + 3) / 4 * 4;
    if (space->device->device->is_narrow) {
        void *zeros = pool_allocate(&space->memory, 1, bytes);
        return zeros && make_buffer(space, CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR, bytes, zeros, buffer);
    }
    const cl_uint zero = 0;
    return make_buffer(space, CL_MEM_READ_WRITE, bytes, NULL, buffer) &&
           check(
               space,
               clEnqueueFillBuffer(space->device->queue, *buffer, &zero, sizeof zero, 0, bytes, 0, NULL, NULL),
               "clearing a buffer");
}

bool make_kernel(workspace *space, const char *name, const cl_mem *buffers, uint32_t count,
                 device_kernel *kernel)
{
    enum { WIDE_GROUP = 64 };
    if (!RESERVE(&space->memory, space->kernels, 1))
        return false;
    cl_int error = CL_SUCCESS;
    size_t largest_group = 1;
    kernel->cl = clCreateKernel(space->device->programs[space->program], name, &error);
    if (error == CL_SUCCESS) {
        space->kernels.items[space->kernels.count++] = kernel->cl;
        error = clGetKernelWorkGroupInfo(kernel->cl, space->device->device->id, CL_KERNEL_WORK_GROUP_SIZE,
                                         sizeof largest_group, &largest_group, NULL);
    }
    kernel->group_size =
        space->device->is_narrow ? 1 : most_of(least_of((uint32_t)largest_group, WIDE_GROUP), 1);
    for (uint32_t i = 0; i < count && error == CL_SUCCESS; i++)
        error = clSetKernelArg(kernel->cl, i, sizeof(cl_mem), &buffers[i]);
    return check(space, error, "setting up a kernel");
}

bool set_numbers(const workspace *space, device_kernel kernel, uint32_t first, const uint32_t *numbers,
                 size_t count)
{
    cl_int error = CL_SUCCESS;
    for (uint32_t i = 0; i < count && error == CL_SUCCESS; i++)
        error = clSetKernelArg(kernel.cl, first + i, sizeof *numbers, &numbers[i]);
    return check(space, error, "setting a kernel's argument");
}

bool launch(workspace *space, device_kernel kernel, size_t work_items)
{
    size_t local = kernel.group_size, global = (work_items + local - 1) / local * local;
    cl_event *event = next_event(space);
    space->device->info->launches++;
    space->device->info->work_items += global;
    return event && enqueued(space,
                             clEnqueueNDRangeKernel(space->device->queue, kernel.cl, 1, NULL, &global, &local,
                                                    0, NULL, event),
                             &space->device->info->kernel_s, "launching a kernel");
}

uint32_t launches_before_waiting(launch_pace *pace)
{
    static const double WANTED_S = 0.25, MOST_GROWTH = 8, MOST_LAUNCHES = 1024;
    double growth = fmin(WANTED_S / fmax(clock_s() - pace->began_s, 1e-6), MOST_GROWTH);
    pace->began_s = clock_s();
    return pace->launches = (uint32_t)fmin(fmax(pace->launches * growth, 1), MOST_LAUNCHES);
}

uint32_t workers_that_fit(const open_device *device, double bytes_each, double largest_each, uint32_t wanted)
{
    const wend_device *about = &device->device->about;
    double room =
        (double)about->memory_bytes / (device->device->is_integrated ? 4 : 2); /* The host needs its own. */
    return most_of(
        (uint32_t)fmin(fmin(room / bytes_each, (double)about->largest_buffer_bytes / largest_each), wanted), 1);
}

bool is_host_quicker(const open_device *device, uint32_t searches_at_once)
{
    enum { GROUPS_A_THREAD = 16 };
    return device->may_decline && searches_at_once < GROUPS_A_THREAD * device->threads;
}
