/* The choice kernel on an OpenCL device. */
#include "backend/cpu/searches.h"
#include "backend/opencl/opencl.h"
#include "base/context.h"
#include "base/numbers.h"

enum {
    SETTINGS,
    FIRST_ARC,
    ARCS,
    WEIGHTS,
    SOURCES,
    LABELS,
    ONWARD,
    HEAP,
    LISTS,
    SUMS,
    LOADS,
    SEEKERS,
    PROGRESS,
    FIRST_ENTRANCE,
    ENTRANCES,
    LUCKS,
    BUFFERS
};

/* Enough to keep the device busy, or as many as fit. Each has tables of its own. */
static uint32_t count_workers(const open_device *device, const choice_row *row)
{
    enum { GROUPS_A_UNIT = 8 };
    double each = sizeof(label_row) + sizeof(float) + sizeof(uint64_t) + CHOICE_LISTS * sizeof(uint32_t);
    double largest = device->is_narrow ? fmax((double)row->node_count * sizeof(node_sums),
                                              (double)row->arc_count * sizeof(uint64_t))
                                       : (double)row->node_count * sizeof(label_row);
    uint32_t wanted = device->is_narrow ? device->threads : device->device->about.compute_units * GROUPS_A_UNIT;
    return workers_that_fit(device, each * row->node_count, largest, least_of(wanted, row->source_count));
}

static bool seek_all(workspace *space, device_kernel kernel, cl_mem progress, const choice_row *row)
{
    enum { SOURCES_BEGUN, WORKERS_FINISHED };
    uint32_t *done = NULL;
    if (!ALLOCATE(&space->memory, done, 2))
        return false;
    for (launch_pace pace = {0}; done[WORKERS_FINISHED] < row->worker_count;) {
        for (uint32_t left = launches_before_waiting(&pace); left > 0; left--)
            if (!launch(space, kernel, (size_t)row->worker_count * kernel.group_size))
                return false;
        if (!download(space, progress, done, 2 * sizeof *done) || !finish(space) ||
            !report_choosing(space->device->context, row, done[SOURCES_BEGUN]))
            return false;
    }
    return true;
}

/* Lists the arcs by the nodes that they lead to. It also fits the wide shape's rounds to the graph: llvmpipe
 * allows 65,535 loop passes in a launch. */
static bool upload_entrances(workspace *space, const choice_job *job, choice_row *row, cl_mem *buffers)
{
    enum { MOST_PASSES = 50000, PASSES_AN_ARC = 3, MOST_ROUNDS = 2048, ARCS_A_BAND = 2 };
    uint32_t *first = NULL, most_arcs = 2;
    entrance_row *entrances = NULL;
    uint64_t costs = 0;
    if (!ALLOCATE(&space->memory, first, (size_t)row->node_count + 2) ||
        !ALLOCATE(&space->memory, entrances, row->arc_count))
        return false;
    for (uint32_t a = 0; a < row->arc_count; a++) {
        first[job->arcs[a].to + 2]++;
        costs += job->arcs[a].cost;
    }
    for (uint32_t node = 0; node < row->node_count; node++) {
        most_arcs =
            most_of(most_arcs, most_of(first[node + 2], job->first_arc[node + 1] - job->first_arc[node]));
        first[node + 2] += first[node + 1];
    }
    for (uint32_t node = 0; node < row->node_count; node++)
        for (uint32_t a = job->first_arc[node]; a < job->first_arc[node + 1]; a++)
            entrances[first[job->arcs[a].to + 1]++] = (entrance_row){node, a};
    row->steps = least_of(most_of(MOST_PASSES / PASSES_AN_ARC / most_arcs, 1), MOST_ROUNDS);
    row->band = ARCS_A_BAND * (uint32_t)(costs / most_of(row->arc_count, 1)) + 1;
    return upload(space, TABLE_OF(first, (size_t)row->node_count + 1), &buffers[FIRST_ENTRANCE]) &&
           upload(space, TABLE_OF(entrances, row->arc_count), &buffers[ENTRANCES]) &&
           upload(space, TABLE_OF(job->lucks, row->node_count / 2), &buffers[LUCKS]);
}

static bool choose_in(workspace *space, const choice_job *job)
{
    bool is_narrow = space->device->is_narrow;
    uint32_t workers = count_workers(space->device, &job->row), slices = is_narrow ? workers : 1;
    size_t rows = (size_t)workers * job->row.node_count;
    choice_row *row = NULL;
    if (!ALLOCATE(&space->memory, row, 1))
        return false;
    *row = job->row;
    row->worker_count = workers;
    row->steps = NARROW_CHOICE_STEPS;

    cl_mem buffers[BUFFERS] = {NULL};
    device_kernel kernel;
    return (is_narrow || upload_entrances(space, job, row, buffers)) &&
           upload(space, TABLE_OF(row, 1), &buffers[SETTINGS]) &&
           upload(space, TABLE_OF(job->first_arc, (size_t)row->node_count + 1), &buffers[FIRST_ARC]) &&
           upload(space, TABLE_OF(job->arcs, row->arc_count), &buffers[ARCS]) &&
           upload(space, TABLE_OF(job->weights, row->node_count), &buffers[WEIGHTS]) &&
           upload(space, TABLE_OF(job->sources, row->source_count), &buffers[SOURCES]) &&
           make_zeroed(space, rows, sizeof(label_row), &buffers[LABELS]) &&
           make_zeroed(space, rows, sizeof(float), &buffers[ONWARD]) &&
           make_zeroed(space, rows, sizeof(uint64_t), &buffers[HEAP]) &&
           make_zeroed(space, rows * CHOICE_LISTS, sizeof(uint32_t), &buffers[LISTS]) &&
           make_zeroed(space, (size_t)slices * row->node_count, sizeof(node_sums), &buffers[SUMS]) &&
           make_zeroed(space, (size_t)slices * row->arc_count, sizeof(uint64_t), &buffers[LOADS]) &&
           make_zeroed(space, workers, sizeof(seeker_row), &buffers[SEEKERS]) &&
           make_zeroed(space, 2, sizeof(uint32_t), &buffers[PROGRESS]) &&
           make_kernel(space, "seek_choices", buffers, BUFFERS, &kernel) &&
           seek_all(space, kernel, buffers[PROGRESS], row) &&
           download_sums(space, buffers[SUMS], slices, sums_as_numbers(job), node_sum_count(job)) &&
           download_sums(space, buffers[LOADS], slices, job->loads, row->arc_count);
}

bool opencl_choose(const backend *engine, const choice_job *job)
{
    const open_device *device = engine->own;
    if ((device->is_narrow && job->row.is_tree) || is_host_quicker(device, count_workers(device, &job->row)))
        return choose_on_host(engine->context, job);
    workspace space = new_workspace(device);
    bool chosen = choose_in(&space, job);
    workspace_free(&space);
    return chosen;
}
