/* The rules of a search that keeps one tree of paths, which the host and the wide shape share. */
#ifndef WEND_KERNELS_SYNTAX_TREE_H
#define WEND_KERNELS_SYNTAX_TREE_H

#include "kernels/common/floats.h"
#include "kernels/common/random.h"
#include "kernels/syntax/choice_layout.h"

enum { SHARE_BITS = 30, SOURCE_BITS = 8, TREE_BITS = 18 };

/* Of two arcs that lead to a node as cheaply and as directly, the one with the lesser key is taken. That goes
 * by the luck of their streets and of the source, so it favours no direction and no number. */
static INLINE uint64_t key_of_tie(GLOBAL const uint32_t *lucks, uint32_t source, entrance_row way_in)
{
    return (uint64_t)luck_of(lucks[source / 2], lucks[way_in.from / 2]) << 32 | way_in.arc;
}

/* A path ends on the cheaper side of a street, and half of it on each if they are as cheap. Costs are plus one,
 * and 0 for a node that is not reached. */
static INLINE uint32_t share_of_target(float weight, uint32_t cost, uint32_t twin_cost, uint32_t length_cm)
{
    float share = quotient(weight, (float)(int32_t)most_of(length_cm, 1)) * (float)(1 << SHARE_BITS);
    uint32_t whole = (uint32_t)(int32_t)(share < (float)(1 << SHARE_BITS) ? share : 0);
    return (whole >> (twin_cost == cost)) & (0U - ((cost > 1) & (twin_cost - 1 >= cost - 1)));
}

/* What a source adds to an arc that starts `length_cm` along its paths, and leads to so many shares. */
static INLINE uint64_t load_of_branch(float source_weight, uint32_t length_cm, uint32_t shares)
{
    uint64_t weight = (uint32_t)(int32_t)(source_weight * (float)(2 << SOURCE_BITS));
    return ((uint64_t)length_cm * shares >> (SHARE_BITS - TREE_BITS)) * weight >> SOURCE_BITS;
}

#endif
