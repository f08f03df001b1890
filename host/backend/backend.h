/* What every back end must do, and the helpers that they share. A back end runs the heavy work on flat arrays,
 * on the processor or on a device. It is a table of functions, so no stage knows which one it has. */
#ifndef WEND_BACKEND_BACKEND_H
#define WEND_BACKEND_BACKEND_H

#include "backend/simulation.h"
#include "graph/hierarchy/chordal.h"
#include "kernels/sight/layout.h"
#include "kernels/syntax/choice_layout.h"

/* Searches from each source of a network with no loops. The reference goes by the network, and adds to `loads`
 * and `distances`. The kernels go by its hierarchy, and add to the sums of that. */
typedef struct {
    network net;
    const float *weights;      /* For each junction: the targets that it stands for. */
    const source_row *sources; /* LANES for each batch. */
    uint32_t batch_count;
    uint64_t *loads; /* For each street: source weight x target weight of the paths along it, in LOAD_BITS. */
    uint64_t *distances; /* For each junction: source weight x distance in cm. */

    /* set_up_sweep() fills these in. */
    sweep_row row;
    const rung_row *rungs;
    const link_row *links;
    const batch_row *batches;
    index_list first_rung; /* For each height, and one more. */
    uint64_t *link_loads, *rung_distances;
    void *begun; /* The back end's own, after begin_sweep(). */
} sweep_job;

/* Builds as many bundles of guidance fields as there is room for. */
typedef struct {
    const uint32_t *first_way;
    const passage_row *passages;
    uint32_t junction_count;
    const bundle_row *bundles;
    uint32_t bundle_count;
    shelf_row *shelf;      /* A back end may lessen its room. */
    field_row *fields;     /* For each junction. */
    chapter_row *chapters; /* These two are the room, which is zeroed. */
    page_row *pages;
    const chordal_graph *chordal; /* NULL unless the back end `sweeps_fields`. */
} field_job;

/* Searches from each source of a directed graph, and adds to the two results. */
typedef struct {
    choice_row row; /* The back end sets `worker_count` and `steps`. */
    const uint32_t *first_arc;
    const arc_row *arcs;
    const float *weights;
    const source_row *sources;
    const uint32_t *lucks; /* Only for a tree, for each pair of nodes. */
    node_sums *sums;
    uint64_t *loads; /* For each arc, in LOAD_BITS. */
} choice_job;

/* Counts the cells that each source sees. */
typedef struct {
    sight_row row; /* The back end sets `worker_count` and `steps`. */
    uint32_t cell_count;
    const uint8_t *moves;
    const uint32_t *sources;
    uint32_t *areas;
} sight_job;

typedef struct backend backend;

typedef struct {
    bool (*sweep)(const backend *engine, const sweep_job *job);
    /* Optional, together. The first lets idle threads make a start on a job, which must then be given to
     * sweep() or to the second before it moves or `memory` is freed. */
    bool (*begin_sweep)(const backend *engine, pool *memory, sweep_job *job);
    void (*drop_sweep)(const backend *engine, const sweep_job *job);
    bool (*choose)(const backend *engine, const choice_job *job);
    bool (*look)(const backend *engine, const sight_job *job);
    bool (*build_fields)(const backend *engine, const field_job *job);

    /* Goes on from what the ledger says. The plan and the ledger outlive `*simulation`, which needs stop() even
     * if starting fails. */
    bool (*start)(const backend *engine, const crowd_plan *plan, ledger *books, void **simulation);
    /* The roster is the back end's from the first of these until the second, which waits for all its work. */
    bool (*take_agents)(void *simulation, roster *everyone);
    bool (*return_agents)(void *simulation);
    /* One window: takes the census, then walks. The work may go on after this returns. */
    bool (*advance)(void *simulation, window_row window);
    /* Brings the ledger up to date. */
    bool (*read)(void *simulation);
    /* With several ranks: this one's agents for each group and course, and what to add to them from now on for
     * the others'. The caller leaves those alone until it has counted again. */
    bool (*count_own)(void *simulation, count_row *own);
    bool (*set_elsewhere)(void *simulation, const count_row *others);
    void (*stop)(void *simulation);

    void (*close)(backend *engine); /* Optional. */
} backend_ops;

struct backend {
    wend_context *context;
    const backend_ops *ops;
    wend_backend_info info;
    uint64_t memory_bytes; /* What it has for a simulation. */
    /* It likes to be handed at least this many new trips at once, since each handing over makes it wait. */
    uint32_t least_intake;
    bool sweeps_fields;     /* It builds them faster with a chordal graph. */
    bool is_the_judge;      /* It is given nothing that was mended, so that it can check what is. */
    const backend *on_host; /* Walks a few trips with no device to wait for. It may be this one. */

    const void *own;
    bool is_provisional; /* It gives way to a better one for large work. */
    backend *earlier;    /* The one that it took the place of, which a crowd may still be using. */
};

/* Gives this rank its share of the sources, and sums the results over all ranks. */
bool choose_on_backend(const backend *engine, const choice_job *job);

/* Takes those who are on a roster through an empty town to their ends. */
bool walk_to_the_end(const backend *engine, void *simulation, roster *rows);

/* For the back ends. */

/* Adds each of several workers' `count` sums to `sums`. */
void add_slices(uint64_t *sums, const uint64_t *slices, size_t count, uint32_t slice_count);

/* A choice job's sums for its nodes, as plain numbers. */
static inline uint64_t *sums_as_numbers(const choice_job *job)
{
    return (uint64_t *)(void *)job->sums;
}

static inline size_t node_sum_count(const choice_job *job)
{
    return job->row.node_count * (sizeof(node_sums) / sizeof(uint64_t));
}

/* Each is false if the caller cancels. The second sets `*finished`. */
bool report_choosing(wend_context *context, const choice_row *row, double sources_begun);
bool report_lookers(wend_context *context, const sight_row *row, const looker_row *lookers, bool *finished);

/* The steps of one launch on a processor: about a twentieth of a second. */
enum { NARROW_CHOICE_STEPS = 4 << 20, NARROW_SIGHT_STEPS = 16 << 20 };

#endif
