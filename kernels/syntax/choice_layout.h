/* The flat arrays of the choice kernel, which measures betweenness for any cost and within a radius. It
 * searches a directed graph whose nodes are either junctions, or in pairs the two sides of each street. */
#ifndef WEND_KERNELS_CHOICE_LAYOUT_H
#define WEND_KERNELS_CHOICE_LAYOUT_H

#include "kernels/syntax/betweenness_layout.h"

typedef struct {
    uint32_t to;
    uint32_t cost; /* At least 1. */
    uint32_t length_cm;
} arc_row;

/* What one search knows of a node. Zeroed, it is unreached. */
typedef struct {
    uint32_t cost; /* Plus one. */
    uint32_t length_cm;
    float paths; /* Times 2^scale, as in a lane_row. */
    union {
        int32_t scale;
        uint32_t arc; /* In a tree: the one that leads here, or NONE at the source. */
    };
} label_row;

/* An arc, as the node that it leads to lists it. */
typedef struct {
    uint32_t from, arc;
} entrance_row;

/* Sums over the sources, each term times the source's weight. The first two have LOAD_BITS binary places. */
typedef struct {
    uint64_t through; /* The weight of the targets whose paths pass the node. */
    uint64_t reached; /* The sources that reach the node's street or junction by this node... */
    uint64_t depth;   /* ...and their costs, shifted right by depth_bits, with DEPTH_BITS binary places. */
} node_sums;

enum { DEPTH_BITS = 4 };

enum {
    PHASE_CLEAR,
    PHASE_SEARCH,
    PHASE_COUNT,
    PHASE_LOAD,
    PHASE_FINISHED
}; /* The third is the wide shape's. */

/* How far a worker has come. It takes every worker_count-th source. Zeroed, it is about to start. */
typedef struct {
    uint32_t sources_begun, phase;
    uint32_t queued, settled;
    uint32_t cursor; /* Among the settled nodes. */

    /* The wide shape's. Its ring has the nodes from `first` up to `queued`. Those that cost more than the
     * `horizon` wait in another list, and the two change places when the ring is empty. */
    uint32_t first, taken, waiting, horizon, least_waiting, ring;
} seeker_row;

/* A worker's lists, each with room for every node. */
enum { LIST_PLACES, LIST_SETTLED, CHOICE_LISTS };

/* In the wide shape, the first list has marks, and the heap's room has the two queues. */
enum { LIST_MARKS = LIST_PLACES };

typedef struct {
    uint32_t node_count, arc_count, source_count, worker_count;
    uint32_t pair_bit; /* 1 if nodes are in pairs, of which a source is both and a target the cheaper. */
    uint32_t radius_cm, depth_bits;
    /* Credits a node by how far along a path it lies, twice over at the end, so that nodes beside a sampled
     * source do not stand out. */
    uint32_t is_scaled;
    /* With `is_scaled` and pairs: of equal paths only one counts, and all sums are of whole numbers. It gives
     * only the loads, in TREE_BITS, and those are the same to the last bit in any order of work. */
    uint32_t is_tree;
    uint32_t band;  /* How far the wide shape's horizon moves at once. */
    uint32_t steps; /* A launch ends after so many, and the next takes up from there. */
} choice_row;

#endif
