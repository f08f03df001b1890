/* The part of a customisable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016) that no cost affects.
 *
 * Junctions are taken out one by one, always one that has the fewest neighbours, and its neighbours are all
 * linked to each other. Whatever the costs, every least-cost path is then matched by a run of links that climbs
 * and then descends. */
#ifndef WEND_GRAPH_HIERARCHY_CHORDAL_H
#define WEND_GRAPH_HIERARCHY_CHORDAL_H

#include "graph/network.h"

/* Its rungs are the junctions, in an order in which every link goes up, and neighbours are mostly together. */
typedef struct {
    uint32_t rung_count;
    uint32_t *rung_of, *junction_at;
    uint32_t *first_link; /* For each rung, and one more. */
    uint32_t *links;      /* The higher rungs, in order. */
} chordal_graph;

/* A street map has about three links for each junction. A network that would need far more, such as a very
 * large lattice, gets a graph with no rungs. */
bool make_chordal_graph(pool *memory, const network *net, chordal_graph *made);

#endif
