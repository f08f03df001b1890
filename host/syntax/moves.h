/* Measures betweenness where turning costs something, or within a radius; space syntax calls that choice. It
 * first makes the graph of moves that the choice kernel searches.
 *
 * For the metric cost its nodes are the junctions. For the others they are the sides of the streets, and an arc
 * leads from the middle of one to the middle of the next. Direction is measured over a stretch of the route, in
 * two ways. A street's line is straightened first. And besides the arcs between streets that meet, there are
 * arcs that pass over a short knot of streets, such as a pavement's jog at a crossing or a roundabout, and pay
 * only for the change of direction from before it to after it. */
#ifndef WEND_SYNTAX_MOVES_H
#define WEND_SYNTAX_MOVES_H

#include "backend/backend.h"
#include "graph/map.h"

typedef enum { METRIC, ANGULAR, MIXED, COST_KINDS } cost_kind;

enum { ANGLE_BITS = 11 }; /* The angular cost counts half degrees above these bits, and metres within them. */

typedef struct {
    const street_map *map;
    cost_kind cost;
    const bool *is_left_out; /* NULL, or for each street: whether no turn leads into it or out of it. */
    index_list first_arc;
    LIST(arc_row) arcs;
    index_list first_passed, passed; /* For each arc, and one more: the streets that it goes along in full. */
} move_graph;

bool find_moves(pool *memory, const street_map *map, cost_kind cost, const bool *is_left_out,
                move_graph *moves);

typedef struct {
    double radius_m;  /* Or INFINITY. */
    bool by_length;   /* A place counts for its metres of street, not for one. */
    uint32_t samples; /* About how many sources to estimate from, or 0 for all. */
    uint64_t seed;
    bool is_scaled; /* Gives only `choice`, in the way that errs least when sampled. Each rank does it all. */

    const box *sources; /* If not NULL, only paths from within this count. */

    /* If not NULL, these take the place of the weights and the sample above. They are for costs other than the
     * metric one, and a source is twice a street's number. */
    const float *street_weights;
    const source_row *given_sources;
    uint32_t given_count;
    /* If not NULL with those and a radius, only one of equal paths counts, which is picked by this luck of each
     * street. That is faster, and gives the same bits on every back end. */
    const uint32_t *street_lucks;
} choice_request;

/* Each has a value for each street. Depths are in metres, or for the angular cost in right angles. */
typedef struct {
    double *choice;  /* Each unordered pair once. */
    double *reached; /* The other places within the radius. */
    double *depth;   /* The sum of the costs to them. */
    double *closeness;
    bool is_sampled;
} choice_result;

/* With no `engine`, it is worked out on the host, and must be scaled. */
bool measure_choice(pool *memory, const backend *engine, const move_graph *moves, choice_request request,
                    choice_result *found);

/* The name of a measure's column, such as betweenness_angular_r800. NULL on failure. */
const char *name_measure(pool *memory, const char *stem, cost_kind cost, choice_request request);

#endif
