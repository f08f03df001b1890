/* What a street is, besides its line: its kind, its level, and the rules for walking it. The readers find these
 * in tags or columns, and each street of the graph keeps them. */
#ifndef WEND_SITE_TRAITS_H
#define WEND_SITE_TRAITS_H

#include "kernels/common/dialect.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    KIND_UNKNOWN,
    KIND_PAVEMENT,
    KIND_PATH,
    KIND_STEPS,
    KIND_ESCALATOR,
    KIND_LIFT,
    KIND_CROSSING,
    KIND_PEDESTRIAN_STREET,
    KIND_MINOR_ROAD,
    KIND_MAIN_ROAD,
    KIND_SERVICE_ROAD,
    STREET_KINDS
} street_kind;

enum {
    IS_BRIDGE = 1 << 0,
    IS_TUNNEL = 1 << 1,
    IS_INDOORS = 1 << 2,
    ONLY_FORWARD = 1 << 3,     /* People on foot may go only the way that its line is drawn... */
    ONLY_BACKWARD = 1 << 4,    /* ...or only against that. */
    HAD_SIGNALS = 1 << 5,      /* Only in a .wend file of version 2. */
    LEVEL_IS_UNKNOWN = 1 << 6, /* It comes from a .wend file of version 1. */
    IS_PROPOSED = 1 << 7,      /* A scenario has added it. */
    IS_LAST_RESORT =
        1 << 8, /* It is meant for vehicles, and is kept only because there is no other good way. */

    /* What the source says of a road. These only help to decide which roads are left out, and are then cleared.
     */
    PAVEMENTS_ARE_APART = 1 << 9,
    WELCOMES_WALKERS = 1 << 10,
    SHUNS_WALKERS = 1 << 11,
    HAS_ONE_WAY_TRAFFIC = 1 << 12,
    ROAD_HINTS = PAVEMENTS_ARE_APART | WELCOMES_WALKERS | SHUNS_WALKERS | HAS_ONE_WAY_TRAFFIC,

    HAS_ASSUMED_WIDTH = 1 << 13, /* The source does not give the room for walking, for some or all of it. */
    FLAGS_OF_ANY_PART = HAS_ASSUMED_WIDTH
};

static const double USUAL_TREAD_M = 1; /* The width of an escalator. */

enum { MOST_LEVELS = 99, UNMEASURED_SLOPE = INT16_MAX };

/* Zeroed, it is a street of an unknown kind on the ground. */
typedef struct {
    uint16_t kind, flags;
    int16_t level; /* Its storey or its layer: above 0 on a bridge, and below 0 in a tunnel. */
    int16_t
        slope_per_mille; /* Its rise along its line. Plus or minus UNMEASURED_SLOPE is just "up" or "down". */

    /* These are zero unless the heights of the ground are known. */
    uint32_t steepest_per_mille; /* Up or down. */
    uint16_t extra_time[2];      /* In 1,024ths of the time on the flat: along its line, and against it. A
 street's stretches have their own, and those are what count. */
} street_traits;

static inline bool is_road(street_traits traits)
{
    return traits.kind == KIND_MINOR_ROAD || traits.kind == KIND_MAIN_ROAD || traits.kind == KIND_SERVICE_ROAD;
}

/* Steps, escalators and lifts belong to every level that they pass. */
static inline bool joins_levels(street_traits traits)
{
    return traits.kind == KIND_STEPS || traits.kind == KIND_ESCALATOR || traits.kind == KIND_LIFT;
}

/* The traits of the same street, were its line drawn the other way. */
static inline street_traits turned_round(street_traits traits)
{
    if (traits.flags & (ONLY_FORWARD | ONLY_BACKWARD))
        traits.flags ^= ONLY_FORWARD | ONLY_BACKWARD;
    uint16_t along = traits.extra_time[0];
    traits.extra_time[0] = traits.extra_time[1];
    traits.extra_time[1] = along;
    traits.slope_per_mille = (int16_t)-traits.slope_per_mille;
    return traits;
}

/* Whether two pieces can be one street. Widths need not agree, since a street records where it has each. */
static inline bool are_alike(street_traits one, street_traits other)
{
    return one.kind == other.kind && one.level == other.level && one.slope_per_mille == other.slope_per_mille &&
           ((one.flags ^ other.flags) & ~FLAGS_OF_ANY_PART) == 0;
}

/* How much of a street's length is lined with doors, where nothing better is known. A road has two pavements,
 * and nobody lives along a tunnel or a new link. */
static inline double frontage_share(street_traits traits)
{
    static const double SHARES[STREET_KINDS] = {
        [KIND_UNKNOWN] = 1,    [KIND_PAVEMENT] = 0.5, [KIND_PATH] = 0.2,        [KIND_PEDESTRIAN_STREET] = 1,
        [KIND_MINOR_ROAD] = 1, [KIND_MAIN_ROAD] = 1,  [KIND_SERVICE_ROAD] = 0.3};
    return traits.flags & (IS_TUNNEL | IS_BRIDGE | IS_PROPOSED | IS_LAST_RESORT) ? 0 : SHARES[traits.kind];
}

#endif
