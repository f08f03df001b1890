/* Builds guidance fields by sweeps over a hierarchy (PHAST: Delling, Goldberg, Nowatzyk and Werneck, 2011).
 * They are the very fields that a search of the streets gives, but a junction is visited only once or twice.
 *
 * A field rounds each street up to its own unit, so each unit has costs of its own. The links are costed for
 * eight units at once. Then each unit gets a ladder, which has only the links that its least-cost paths need.
 */
#ifndef WEND_BACKEND_CPU_LADDERS_H
#define WEND_BACKEND_CPU_LADDERS_H

#include "backend/backend.h"
#include "base/instruction_sets.h"

enum { UNITS = 16, UNITS_AT_ONCE = 8, UNIT_GROUPS = UNITS / UNITS_AT_ONCE };
enum { UP, DOWN };

/* For a search that goes up a link, and one that goes down it. 0xffff is too far. */
typedef struct {
    uint16_t lengths[2][UNITS_AT_ONCE];
} link_costs;

typedef struct {
    uint32_t rung;
    uint32_t length;
} ladder_step;

/* Each rung's steps are in order of length, and end with one that is too far. */
typedef struct {
    OWN_CACHE_LINES pool memory;
    uint32_t most_nearness; /* Of its bundles. 0 if it has none. */
    uint32_t *first_step[2];
    ladder_step *steps[2];
} ladder;

/* One thread's tables, all zero between bundles. */
typedef struct {
    nearness_row *nearness; /* For each rung, and one more. */
    uint64_t *rung_bits[2]; /* Those that the climb has yet to visit, and the descent. */
    uint64_t *word_bits[2]; /* For each word of those: whether it may have any. */
    uint64_t *page_bits;
    uint32_t *pages, *page_lanes; /* Lists. */
    uint32_t *covered;            /* As a field_builder's. */
} ladder_climber;

typedef struct {
    const field_job *job;
    uint32_t least_unit_bits;
    link_costs *costs[UNIT_GROUPS];     /* Of paths through lower rungs alone... */
    link_costs *any_costs[UNIT_GROUPS]; /* ...and of any. */
    ladder ladders[UNITS];              /* From the least unit up. */
    /* For each junction, to the end of its page: its rung, and those of the ways that its entries have bits
     * for. The rung count stands for none. */
    uint32_t (*rungs)[1 + WAY_BITS];
    ladder_climber *climbers;
} ladder_job;

typedef bool ladder_pass(void *job, uint32_t worker, uint32_t item);

/* The items are groups of units, and bundles. */
ladder_pass IN_EVERY_SET(cost_links), IN_EVERY_SET(sweep_bundle);

/* For a job that has a chordal graph. */
bool build_fields_by_ladders(wend_context *context, const field_job *job);

#endif
