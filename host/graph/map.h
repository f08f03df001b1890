/* The town as a graph of junctions and streets, which every later stage works on. The thesis calls it the
 * informed bucket graph (IV.3): its crossroad buckets are our junctions, and its road buckets our streets.
 *
 * Junctions are sorted by component, then along a Hilbert curve; streets by their `from` junction. So a
 * component is a run of each, and neighbours on the ground are mostly neighbours in memory. */
#ifndef WEND_GRAPH_MAP_H
#define WEND_GRAPH_MAP_H

#include "graph/cost_table.h"
#include "graph/floor.h"
#include "graph/network.h"
#include "site/site.h"
#include "wend/map.h"

enum {
    MOST_STREETS = 20000000,
    MOST_WIDTH_M = 1000,
    MOST_UNKNOWN_FACTOR =
        5 /* Remembered distances, at this many times the true ones, must still be under FAR_CM. */
};

typedef struct {
    point at;
    uint32_t component;
    uint32_t polygon; /* Of the floor, if the map has one. */
} junction;

typedef struct {
    uint32_t from, to; /* from <= to. */
    uint32_t length_cm, area_dm2;
    uint32_t first_point, point_count; /* Its line, from `from` to `to`. */
    uint32_t name, source_ids;         /* Offsets in the map's text. */
    street_traits traits;              /* As it is walked from `from` to `to`. */
    uint32_t first_stretch, stretch_count;
    int32_t count_shift_cm; /* From its middle to where its flow is counted. Only an edit that splits it moves
                               that. */
} street;

/* A part of a street that is one feature of the source. An edit can close that part alone. */
typedef struct {
    uint32_t segment_count;
    uint32_t name, source_id; /* Offsets in the map's text. */
    float width_m;
    uint32_t has_assumed_width;
    uint16_t extra_time[2]; /* As in a street's traits. */
    passing_rules rules;
} stretch;

/* Where a street of an edited map lay in the map that it was made from. */
typedef struct {
    uint32_t street;         /* NONE for a new link. */
    uint32_t from_cm, to_cm; /* Of its two ends, along that street. */
} street_origin;

typedef struct street_map {
    pool memory;

    /* What a builder makes. */
    provenance source;
    LIST(junction) junctions;
    LIST(street) streets;
    LIST(stretch) stretches;
    obstacle_list obstacles;
    point_list points;
    point_list outline_points;
    outline_list outlines;
    venue_list venues;
    duplicate_list duplicates;
    char_list text;
    account told;
    uint32_t places_hash; /* Of the last scenario's [places] that it was given. */
    floor_mesh floor;     /* Empty unless built from a mesh. */

    /* Only in an edited map: the map before the edit, and for each street where it lay in that. */
    const struct street_map *base;
    LIST(street_origin) origins;

    /* Derived by index_map(). */
    network net;
    uint32_t *way_of_side;
    uint32_t *barred_side; /* For each street: the side that a one-way rule forbids, or NONE. */
    double *component_m;   /* For each component: its length of street. */
    double *length_m, *width_m;
    wend_map_info info;

    cost_table costs; /* Derived by find_costs(). */

    /* Only in a step-free view, where closed streets cut the components into pieces. */
    uint32_t *piece_of; /* For each junction: the first one of its piece. */
    uint32_t largest_piece;
} street_map;

static inline const point *street_line(const street_map *map, uint32_t id)
{
    return map->points.items + map->streets.items[id].first_point;
}

static inline uint32_t street_component(const street_map *map, uint32_t id)
{
    return map->junctions.items[map->streets.items[id].from].component;
}

static inline bool is_barred_side(const street_map *map, uint32_t side)
{
    return bars(map->barred_side[side / 2], side);
}

static inline bool is_closed_street(const street_map *map, uint32_t id)
{
    return map->barred_side[id] == BOTH_SIDES;
}

/* Two junctions can be walked between if this is the same for both. */
static inline uint32_t piece_at(const street_map *map, uint32_t junction_id)
{
    return map->piece_of ? map->piece_of[junction_id] : map->junctions.items[junction_id].component;
}

/* The junction that a side of a street leaves. */
static inline uint32_t start_of_side(const street_map *map, uint32_t side)
{
    return side % 2 ? map->streets.items[side / 2].to : map->streets.items[side / 2].from;
}

/* The direction, one metre long, in which a side of a street leaves its junction. */
point leaving_direction(const street_map *map, uint32_t side);

/* Makes the junctions and streets of an empty map from a site's centre lines. Unless it is NULL,
 * `street_of_segment` gets the street that each of the site's segments has become a part of. */
bool build_from_centre_lines(street_map *map, const site *place, uint32_t *street_of_segment);

/* Puts a builder's junctions and streets in their order, along a curve through `bounds`, and finds the
 * components. */
bool order_map(street_map *map, box bounds);

/* Fills in what is derived from the junctions and streets. */
bool index_map(street_map *map, const char *path);

#endif
