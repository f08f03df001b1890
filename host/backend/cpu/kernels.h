/* The kernels compiled as C, once for each instruction set, and the state that they work on. Each call is one
 * item of a parallel loop. */
#ifndef WEND_BACKEND_CPU_KERNELS_H
#define WEND_BACKEND_CPU_KERNELS_H

#include "backend/backend.h"
#include "base/instruction_sets.h"
#include "base/structures/sort.h"
#include "base/team.h"

typedef struct {
    pool memory;
    const struct cpu_kernels *kernels;
    const crowd_plan *plan;
    ledger *books; /* All but its tallies and trips are kept in place. */
    roster *everyone;
    LIST(keyed_index) parties; /* Those that have agents. */
    census_row census;         /* It has a slice for each worker. */
    uint32_t census_parts;     /* Items of work in counting. */
    window_row window;
    tally_row *tallies;
    const count_row *elsewhere; /* NULL unless there are other ranks. */
    worker_totals *totals;
} cpu_simulation;

/* In each of these, every table but the job's has a part for each worker. */
typedef struct {
    const sweep_job *job;
    lane_row *climbs, *paths;
    uint32_t *is_climbed;
    uint64_t *loads, *distances;
    team_loop spare;
    uint32_t first_batch; /* Those before it are done. */
} cpu_sweep;

typedef struct {
    const field_job *job;
    nearness_row *nearness;
    uint32_t *lists, *covered;
} cpu_fields;

typedef struct {
    const choice_job *job;
    choice_row row;
    label_row *labels;
    float *onward;
    uint64_t *heap;
    uint32_t *lists;
    node_sums *sums;
    uint64_t *loads;
    seeker_row *seekers;
} cpu_choice;

typedef struct {
    const sight_job *job;
    sight_row row;
    uint16_t *scores;
    looker_row *lookers;
} cpu_sight;

typedef bool cpu_kernel(void *state, uint32_t worker, uint32_t item);

typedef struct cpu_kernels {
    cpu_kernel *count_stretches, *count_views, *walk; /* These take a cpu_simulation. */
    cpu_kernel *sweep, *build_fields, *seek, *look;
} cpu_kernels;

extern const cpu_kernels IN_EVERY_SET(kernels);

#endif
