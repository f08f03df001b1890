/* The `opencl` back end, which runs the kernels on a GPU or any other OpenCL device: how it finds and opens a
 * device, and the buffers and launches of each piece of work. */
#ifndef WEND_BACKEND_OPENCL_OPENCL_H
#define WEND_BACKEND_OPENCL_OPENCL_H

#include "backend/backend.h"
#include "base/pool.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

typedef struct {
    wend_device about;
    cl_device_id id;
    cl_device_type type;
    uint32_t clock_mhz;
    bool is_integrated;   /* It shares the host's memory. */
    bool divides_exactly; /* If it is asked to. */
    bool is_usable;       /* It has OpenCL 1.2, a compiler and the host's byte order. */
    bool is_narrow;       /* It is best given the kernels' narrow shape. */
} found_device;

struct device_list {
    LIST(found_device) devices;
    uint32_t platform_count;
};

/* False if the machine has no OpenCL loader. No OpenCL function may be called unless this is true. */
bool load_opencl(void);

/* Looks for devices once for each context. NULL on failure. */
const struct device_list *need_devices(wend_context *context);

/* Fills in the processors that are nearest to each device, which takes a survey of the machine. */
bool find_near_cores(pool *memory, const struct device_list *list);

/* The more, the better the device is likely to be; 0 if it cannot be used. */
uint64_t merit_of(const found_device *device);

/* With `only_gpu`, any other kind of device is a failure. */
bool open_opencl(backend *engine, bool only_gpu);

/* The second has the walks of the strategies other than `guided`, and is built only when they are needed. */
typedef enum { MAIN_PROGRAM, OTHER_WALKS, PROGRAMS } program_id;

typedef struct {
    wend_context *context;
    const found_device *device;
    bool is_narrow, is_timed;
    bool may_decline; /* Nobody asked for it by name, so it leaves to the host what that does faster. */
    uint32_t threads; /* The work-items of a narrow launch. */
    cl_context cl;
    cl_command_queue queue;
    cl_program programs[PROGRAMS];
    wend_backend_info *info; /* For its timings and counts. */
} open_device;

/* Builds the kernels in the device's shape, and tests the device with them. */
bool need_program(open_device *device, program_id which);

/* `identity` is all that the compiled kernels depend on. A program is not yet built when loaded; NULL if
 * none. */
cl_program load_cached_program(const open_device *device, program_id which, const char *identity);
void cache_program(const open_device *device, program_id which, const char *identity);

/* Whether a call succeeded; if not, records that it failed at `doing`. */
bool check_cl(wend_context *context, cl_int error, const char *doing);

typedef struct {
    cl_mem buffer;
    const void *rows; /* What was uploaded, if anything. */
} held_buffer;

typedef struct {
    cl_event event;
    double *seconds; /* What its time is added to. */
} timed_command;

/* Owns the buffers and kernels of one piece of work. Start with new_workspace(), and end with
 * workspace_free(). */
typedef struct {
    pool memory;
    const open_device *device;
    program_id program; /* That make_kernel() looks in. */
    LIST(held_buffer) buffers;
    LIST(cl_kernel) kernels;
    LIST(timed_command) unfinished;
} workspace;

static inline workspace new_workspace(const open_device *device)
{
    return (workspace){.memory = new_pool(device->context), .device = device};
}

void workspace_free(workspace *space);

/* A kernel, and the size of the work-groups that it is launched in. */
typedef struct {
    cl_kernel cl;
    uint32_t group_size;
} device_kernel;

/* A read-only buffer with the table's rows, which must outlive it. Each table is uploaded only once. */
bool upload(workspace *space, table rows, cl_mem *buffer);

bool make_zeroed(workspace *space, size_t count, size_t size, cl_mem *buffer);

/* Waits for all the work so far. */
bool finish(workspace *space);

/* Each copies part of a buffer, the last two its start, after the work so far. The rows must be left alone
 * until the next finish(). */
bool transfer(workspace *space, cl_mem buffer, size_t offset, void *rows, size_t bytes, bool is_upload);
bool download(workspace *space, cl_mem buffer, void *rows, size_t bytes);
bool overwrite(workspace *space, cl_mem buffer, const void *rows, size_t bytes);

/* Adds `slice_count` runs of `count` sums on the device to `sums`, and waits for that. */
bool download_sums(workspace *space, cl_mem buffer, uint32_t slice_count, uint64_t *sums, size_t count);

/* A kernel whose first arguments are these buffers. */
bool make_kernel(workspace *space, const char *name, const cl_mem *buffers, uint32_t count,
                 device_kernel *kernel);

/* Sets its arguments from `first` on. */
bool set_numbers(const workspace *space, device_kernel kernel, uint32_t first, const uint32_t *numbers,
                 size_t count);
#define SET_NUMBERS(space, kernel, first, ...)                   \
    set_numbers(space, kernel, first, (uint32_t[]){__VA_ARGS__}, \
                sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

/* At least `work_items`, in whole work-groups. */
bool launch(workspace *space, device_kernel kernel, size_t work_items);

/* How many launches to queue before the next wait. It grows until a wait takes long enough not to matter, and
 * is still short enough for progress and Ctrl-C. */
typedef struct {
    uint32_t launches;
    double began_s;
} launch_pace;

uint32_t launches_before_waiting(launch_pace *pace);

/* How many of some workers fit on the device with `bytes_each`, of which `largest_each` are in one buffer. */
uint32_t workers_that_fit(const open_device *device, double bytes_each, double largest_each, uint32_t wanted);

/* A work-group waits at a barrier for each few nodes of its search. So unless many searches fit on a device at
 * once, the host's threads are taken to be quicker. */
bool is_host_quicker(const open_device *device, uint32_t searches_at_once);

bool opencl_sweep(const backend *engine, const sweep_job *job);
bool opencl_choose(const backend *engine, const choice_job *job);
bool opencl_look(const backend *engine, const sight_job *job);
bool opencl_build_fields(const backend *engine, const field_job *job);
bool opencl_start(const backend *engine, const crowd_plan *plan, ledger *books, void **simulation);
bool opencl_take_agents(void *simulation, roster *everyone);
bool opencl_return_agents(void *simulation);
bool opencl_advance(void *simulation, window_row window);
bool opencl_read(void *simulation);
bool opencl_count_own(void *simulation, count_row *own);
bool opencl_set_elsewhere(void *simulation, const count_row *others);
void opencl_stop(void *simulation);

#endif
