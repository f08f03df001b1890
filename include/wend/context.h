/* The context: where work runs, and how it reports progress, warnings and failure. */
#ifndef WEND_CONTEXT_H
#define WEND_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define WEND_API extern "C" __attribute__((visibility("default")))
#else
#define WEND_API __attribute__((visibility("default")))
#endif

typedef enum {
    WEND_OK = 0,
    WEND_BAD_INPUT = 1,    /* A file's content is wrong, or past a limit. */
    WEND_BAD_ARGUMENT = 2, /* An argument or a setting is wrong. */
    WEND_FILE_ERROR = 3,   /* A file could not be read or written. */
    WEND_NO_MEMORY = 4,
    WEND_DEVICE_ERROR = 5,
    WEND_CANCELLED = 6 /* The progress callback asked to stop. */
} wend_status;

typedef struct wend_context wend_context;

typedef struct {
    const char *stage; /* What is being done, such as "simulating". */
    const char *unit;  /* What `done` and `total` count, such as "agent-seconds". */
    double done;
    double total; /* 0 where it is not known. */
} wend_progress;

/* Several processes that share one job, as under MPI. Each makes the same calls in the same order, and gets the
 * result that a single process would; only rank 0 writes files. If a call fails on one, end them all.
 * Start from wend_default_cluster(), which is a single process. */
typedef struct {
    size_t size;
    uint32_t rank, ranks;
    uint32_t local_rank, local_ranks; /* Among those on this machine, which share its cores and devices. */
    /* Replaces `count` unsigned numbers of `size` bytes, 4 or 8, by their sums over all ranks. */
    bool (*sum)(void *user, void *numbers, size_t count, size_t size);
    void *user;
} wend_cluster;

static inline wend_cluster wend_default_cluster(void)
{
    wend_cluster cluster = {sizeof cluster, 0, 1, 0, 1, NULL, NULL};
    return cluster;
}

/* Start from wend_default_context_options(). */
typedef struct {
    size_t size;
    const char *backend; /* "auto" (or NULL), "opencl", "cpu" or "reference". */
    int32_t device;      /* An index for wend_device_at(), or -1 for the best device. */
    uint32_t threads;    /* 1 to 1024, or 0 for as many as the process may use. */
    /* Both are optional, and are called on the thread that called the library. */
    bool (*on_progress)(void *user, const wend_progress *progress); /* Return false to cancel. */
    void (*on_warning)(void *user, const char *warning);
    void *user;
    const wend_cluster *cluster; /* Optional. It is copied. */
    /* Optional, and called only if GDAL cannot be loaded. It reads a GIS file, and gives that to
     * wend_add_table() by `name`. `layer` may be NULL. */
    bool (*read_gis)(void *user, const char *path, const char *layer, const char *name);
    /* Not 0 if the context will make only one crowd. Then it keeps nothing for another, and a crowd gives back
     * most of its memory as it finishes. */
    uint64_t runs_once;
} wend_context_options;

static inline wend_context_options wend_default_context_options(void)
{
    wend_context_options options = {sizeof options, NULL, -1, 0, NULL, NULL, NULL, NULL, NULL, 0};
    return options;
}

/* The library's version, as "major.minor.patch". */
WEND_API const char *wend_version(void);

/* `options` may be NULL. Returns NULL only when memory runs out, or a struct has no size;
 * wend_open_backend() checks the options. */
WEND_API wend_context *wend_context_create(const wend_context_options *options);
WEND_API void wend_context_free(wend_context *context);

/* Why the latest call failed. Valid until the next call with this context. */
WEND_API const char *wend_context_error(const wend_context *context);

typedef struct {
    const char *name;   /* "opencl", "cpu" or "reference". */
    const char *device; /* The OpenCL device, or the processor's instruction set. */
    const char *reason; /* Why "auto" chose it, else empty. */
    uint32_t threads;
    double kernel_s, transfer_s; /* What an OpenCL device has spent so far, by its own clock. */
    const char *shape;           /* Of its kernels: "wide" for GPUs, or "narrow" for processors. */
    uint64_t launches, work_items, waits, bytes_moved; /* Of an OpenCL device, so far. */
    /* In the wide shape: the steps that the walk's warps of 32 lanes had room for, and those that agents took.
     */
    uint64_t lane_steps, busy_lane_steps;
} wend_backend_info;

/* Opens the back end, which otherwise happens on first use. `info` may be NULL. */
WEND_API wend_status wend_open_backend(wend_context *context, const wend_backend_info **info);

typedef struct {
    const char *name;
    const char *platform;
    const char *driver;
    const char *kind; /* "gpu", "cpu" or "accelerator". */
    uint32_t compute_units;
    uint64_t memory_bytes;
    uint64_t largest_buffer_bytes;
    const char *near_cores; /* The processors with the shortest path to it, such as "0-7,16-23". */
} wend_device;

/* Finds the OpenCL devices. Having none is not an error. */
WEND_API wend_status wend_count_devices(wend_context *context, uint32_t *count);

/* One of the devices that wend_count_devices() found, or NULL past the last. Lives as long as the context. */
WEND_API const wend_device *wend_device_at(const wend_context *context, uint32_t index);

#endif
