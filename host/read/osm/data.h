/* The nodes, ways and relations of one OpenStreetMap file, cut down to what matters on foot, and the steps that
 * turn them into a site. */
#ifndef WEND_READ_OSM_DATA_H
#define WEND_READ_OSM_DATA_H

#include "base/structures/sort.h"
#include "files/input.h"
#include "read/tags/meaning.h"

typedef struct {
    int64_t id;
    point degrees;
    osm_use use;
    uint32_t version;  /* 0 if the file gives none. */
    uint32_t obstacle; /* Its place among the obstacles plus one, or 0. */
    bool is_closed_barrier;
} osm_node;

/* A way, whose parts are nodes, or a multipolygon, whose parts are ways. */
typedef struct {
    int64_t id, version;
    uint32_t first_part, part_count;
    uint32_t name; /* Offset in the site's text. */
    bool is_deleted;
    osm_meaning meaning;
} osm_shape;

typedef struct {
    LIST(osm_shape) shapes;
    LIST(int64_t) parts;
    keyed_index *by_id; /* Once resolved: one entry for each id that exists. */
    uint32_t id_count;
} osm_shapes;

struct osm_data {
    site *place;
    LIST(osm_node) nodes;
    obstacle_list obstacles;
    osm_shapes ways, relations;
    LIST(keyed_index) stop_members; /* The id of each node in a stop area, and the number of that area. */
    uint32_t stop_areas;
    bool has_nameless_nodes;
    const char *credit; /* NULL unless the file says whose data it is. */
    /* Once resolved: for each part of each way, its index in `nodes`, or NONE if the file lacks it. */
    uint32_t *way_nodes;
};

bool parse_osm_xml(osm_data *data, const input *file);
bool parse_osm_json(osm_data *data, const input *file);

/* Overpass gives some points by position alone. Adds one as a node, under an id made from its position. */
bool osm_add_nameless_node(osm_data *data, point degrees, int64_t *id);

/* Overpass reports failure in a remark, at the end of what may look like a whole map. */
bool osm_check_remark(osm_data *data, const char *remark);

/* Drops deleted and repeated objects, and links ways to their nodes. */
bool osm_resolve(osm_data *data);

/* The way with this id, or NULL. */
const osm_shape *osm_find_way(const osm_data *data, int64_t id);

/* Rings of nodes: `nodes` holds them one after another, each closed by its first node again. */
typedef struct {
    index_list nodes;
    index_list ends;
    index_list open_ways; /* Ways that are in no ring, because the file lacks a part of it. */
} osm_rings;

/* Joins a multipolygon's ways into rings, or takes a closed way as one. Replaces what `rings` held. */
bool osm_find_rings(const osm_data *data, const osm_shape *shape, bool is_relation, osm_rings *rings);

/* Turns resolved data into its site. */
bool osm_make_site(osm_data *data);

/* Adds the homes, shops, work, stations and landmarks to a site whose first vertices are the nodes. */
bool osm_add_venues(osm_data *data);

#endif
