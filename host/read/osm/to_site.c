/* Turns OpenStreetMap objects into a site. The site's first vertices are the nodes, in their order. */
#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/text.h"
#include "geometry/projection.h"
#include "read/osm/data.h"
#include "site/squares.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    osm_data *data;
    site *place;
    osm_rings rings;
    bool *is_walked; /* For each node. */
    uint32_t clipped_ways;
    warning_tally unknown_ways, unclear_ways;
    uint32_t next_square; /* Its feature. */
} site_maker;

typedef bool shape_visitor(site_maker *maker, const osm_shape *shape, bool is_relation);

static bool visit_shapes(site_maker *maker, shape_visitor *visit)
{
    const osm_shapes *both[] = {&maker->data->ways, &maker->data->relations};
    for (size_t kind = 0; kind < COUNT_OF(both); kind++)
        for (uint32_t i = 0; i < both[kind]->id_count; i++)
            if (!visit(maker, &both[kind]->shapes.items[both[kind]->by_id[i].index], kind == 1))
                return false;
    return true;
}

static square_rings found_rings(const site_maker *maker)
{
    return (square_rings){maker->rings.nodes.items, maker->rings.ends.items, maker->rings.ends.count};
}

/* Adds the segments between nodes that the file has; it never bridges a gap. */
static bool add_segments(site_maker *maker, const uint32_t *nodes, uint32_t count)
{
    site *place = maker->place;
    uint32_t feature = place->features.count - 1;
    for (uint32_t i = 0; i < count; i++) {
        if (nodes[i] == NONE)
            continue;
        maker->is_walked[nodes[i]] = true;
        if (i > 0 && nodes[i - 1] != NONE && nodes[i - 1] != nodes[i] &&
            !PUSH(place->memory, place->segments, (site_segment){nodes[i - 1], nodes[i], feature}))
            return false;
    }
    return true;
}

static bool add_way(site_maker *maker, const osm_shape *way)
{
    const uint32_t *nodes = maker->data->way_nodes + way->first_part;
    bool clipped = false;
    for (uint32_t i = 0; i < way->part_count; i++)
        clipped |= nodes[i] == NONE;
    maker->clipped_ways += clipped;
    return add_segments(maker, nodes, way->part_count);
}

static bool add_feature(site_maker *maker, const osm_shape *shape, bool is_relation)
{
    site *place = maker->place;
    site_feature feature = {.name = shape->name,
                            .width_m = shape->meaning.width_m,
                            .traits = shape->meaning.traits,
                            .rules = shape->meaning.rules,
                            .needs_a_street = shape->meaning.needs_a_street};
    char id[32];
    snprintf(id, sizeof id, "%s%" PRId64, is_relation ? "r" : "", shape->id);
    place->source.ways_read++;
    return store_text(place->memory, &place->text, id, &feature.source_id) &&
           PUSH(place->memory, place->features, feature);
}

static bool add_line(site_maker *maker, const osm_shape *shape, bool is_relation)
{
    if (shape->meaning.is_unknown)
        tally_case(&maker->unknown_ways, "%" PRId64, shape->id);
    if (shape->meaning.is_unclear)
        tally_case(&maker->unclear_ways, "%" PRId64, shape->id);
    maker->place->source.ways_dropped += shape->meaning.is_highway && !shape->meaning.is_walkable;
    return !shape->meaning.is_walkable || shape->meaning.is_area ||
           (add_feature(maker, shape, is_relation) && add_way(maker, shape));
}

/* Where the file lacks a part of a square, what it has of the edge is walked as lines. */
static bool add_square_feature(site_maker *maker, const osm_shape *shape, bool is_relation)
{
    const osm_rings *rings = &maker->rings;
    if (!shape->meaning.is_walkable || !shape->meaning.is_area)
        return true;
    if (!add_feature(maker, shape, is_relation) ||
        !osm_find_rings(maker->data, shape, is_relation, &maker->rings))
        return false;
    for (uint32_t i = 0; i < rings->nodes.count; i++)
        maker->is_walked[rings->nodes.items[i]] = true;
    maker->place->source.squares += rings->ends.count > 0;
    for (uint32_t i = 0; i < rings->open_ways.count; i++)
        if (!add_way(maker, &maker->data->ways.shapes.items[rings->open_ways.items[i]]))
            return false;
    return true;
}

static bool add_obstacles(const site_maker *maker)
{
    site *place = maker->place;
    const osm_data *data = maker->data;
    for (uint32_t i = 0; i < data->nodes.count; i++) {
        if (!maker->is_walked[i] || data->nodes.items[i].obstacle == 0)
            continue;
        obstacle placed = data->obstacles.items[data->nodes.items[i].obstacle - 1];
        placed.at = place->vertices.items[i];
        if (!PUSH(place->memory, place->obstacles, placed))
            return false;
    }
    return true;
}

/* A closed barrier gives each of the lines that reach it an end of its own. */
static bool cut_at_barriers(site_maker *maker)
{
    site *place = maker->place;
    for (uint32_t i = 0; i < 2 * place->segments.count; i++) {
        uint32_t *end = i % 2 ? &place->segments.items[i / 2].to : &place->segments.items[i / 2].from;
        if (!maker->data->nodes.items[*end].is_closed_barrier)
            continue;
        place->source.closed_barriers += maker->is_walked[*end];
        maker->is_walked[*end] = false;
        point at = place->vertices.items[*end];
        *end = place->vertices.count;
        if (!PUSH(place->memory, place->vertices, at) ||
            !PUSH(place->memory, place->barriers, (site_barrier){at, place->segments.items[i / 2].feature}))
            return false;
    }
    return true;
}

static bool refuse_streetless(const site_maker *maker)
{
    const site *place = maker->place;
    uint32_t ways = maker->data->ways.id_count, dropped = place->source.ways_dropped;
    wend_context *context = place->memory->context;
    if (place->source.ways_read > 0)
        return fail(context, WEND_BAD_INPUT,
                    "%s has no walkable streets: it has %s ways to walk on, but not their nodes. "
                    "In Overpass, end the query with \"(._;>;); out;\"",
                    place->path, grouped(place->source.ways_read).text);
    if (dropped > 0)
        return fail(context, WEND_BAD_INPUT,
                    "%s has no walkable streets (%s ways, %s tagged highway, all closed to people on foot)",
                    place->path, grouped(ways).text, grouped(dropped).text);
    return fail(context, WEND_BAD_INPUT,
                "%s has no walkable streets (%s ways, none tagged highway). Was it exported with a filter?",
                place->path, grouped(ways).text);
}

static bool is_within_reach(point p)
{
    return dot(p, p) <= MOST_REACH_M * MOST_REACH_M;
}

static bool project_nodes(site_maker *maker)
{
    site *place = maker->place;
    const osm_node *nodes = maker->data->nodes.items;
    point_list walked = {0};
    if (!RESERVE(place->memory, place->vertices, maker->data->nodes.count))
        return false;
    for (uint32_t i = 0; i < place->segments.count; i++)
        if (!PUSH(place->memory, walked, nodes[place->segments.items[i].from].degrees))
            return false;
    for (uint32_t i = 0; place->segments.count == 0 && i < maker->data->nodes.count; i++)
        if (maker->is_walked[i] && !PUSH(place->memory, walked, nodes[i].degrees))
            return false;
    for (uint32_t i = 0; i < maker->data->nodes.count; i++)
        place->vertices.items[place->vertices.count++] = nodes[i].degrees;
    if (!find_centre(place->memory, walked.items, walked.count, &place->source.centre) ||
        !project_to_metres(place->memory->context, place->source.centre, place->vertices.items,
                           place->vertices.count))
        return false;

    for (uint32_t i = 0; i < place->vertices.count; i++)
        if (maker->is_walked[i] && !is_within_reach(place->vertices.items[i]))
            return fail(place->memory->context, WEND_BAD_INPUT,
                        "%s: node %" PRId64
                        " of a street is at %.7g,%.7g, over %.0f km from the middle of the map at %.7g,%.7g. "
                        "Move it, or cut out one town",
                        place->path, nodes[i].id, nodes[i].degrees.x, nodes[i].degrees.y, MOST_REACH_M / 1000,
                        place->source.centre.x, place->source.centre.y);
    return true;
}

static bool add_outline_of_nodes(site *place, const osm_meaning *meaning, bool hole, const uint32_t *nodes,
                                 uint32_t count)
{
    outline added = {place->outline_points.count, count, (uint16_t)meaning->kind, hole, meaning->height_m};
    if (!RESERVE(place->memory, place->outline_points, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        place->outline_points.items[place->outline_points.count++] = place->vertices.items[nodes[i]];
    return PUSH(place->memory, place->outlines, added);
}

/* Adds each run of nodes that the file has. */
static bool add_divide(const site_maker *maker, const osm_shape *way)
{
    const uint32_t *nodes = maker->data->way_nodes + way->first_part;
    for (uint32_t first = 0, end = 0; first < way->part_count; first = ++end) {
        while (end < way->part_count && nodes[end] != NONE &&
               is_within_reach(maker->place->vertices.items[nodes[end]]))
            end++;
        if (end - first >= 2 &&
            !add_outline_of_nodes(maker->place, &way->meaning, false, nodes + first, end - first))
            return false;
    }
    return true;
}

static bool add_shape_outline(site_maker *maker, const osm_shape *shape, bool is_relation)
{
    site *place = maker->place;
    if (shape->meaning.kind >= AREA_KINDS)
        return shape->meaning.kind != DIVIDE || add_divide(maker, shape);
    if (!osm_find_rings(maker->data, shape, is_relation, &maker->rings))
        return false;
    for (uint32_t i = 0; i < maker->rings.nodes.count; i++)
        if (!is_within_reach(place->vertices.items[maker->rings.nodes.items[i]]))
            return true;
    place->source.buildings += shape->meaning.kind == BUILDING && maker->rings.ends.count > 0;
    for (int holes = 0; holes <= 1; holes++)
        for (uint32_t ring = 0, first = 0; ring < maker->rings.ends.count;
             first = maker->rings.ends.items[ring++])
            if (is_hole(place->vertices.items, found_rings(maker), ring) == holes &&
                !add_outline_of_nodes(place, &shape->meaning, holes, maker->rings.nodes.items + first,
                                      maker->rings.ends.items[ring] - first))
                return false;
    return true;
}

/* Squares come in the order in which add_square_feature() gave them their features. */
static bool add_next_square(site_maker *maker, const osm_shape *shape, bool is_relation)
{
    if (!shape->meaning.is_walkable || !shape->meaning.is_area)
        return true;
    uint32_t feature = maker->next_square++;
    if (!osm_find_rings(maker->data, shape, is_relation, &maker->rings))
        return false;
    if (maker->rings.ends.count == 0)
        return true;

    maker->place->features.items[feature].is_square = shape->meaning.kind == SQUARE;
    return add_square(maker->place, found_rings(maker), feature);
}

static bool warn_of_losses(const site_maker *maker)
{
    site *place = maker->place;
    if (!warn_of_tally(place->memory, &place->told.warnings, &maker->unknown_ways,
                       "ways with an unknown value of highway are left out, unless they have foot=yes") ||
        !warn_of_tally(place->memory, &place->told.warnings, &maker->unclear_ways,
                       "ways whose conditional access cannot be judged, and is passed over") ||
        !note(place->memory, &place->told.notes,
              "Read %s as OpenStreetMap data. Ways and areas that can be walked: %s. Left out as closed to "
              "people on foot, or not built: %s. Cut by closed gates and doors: %s.",
              file_name(place->path), grouped(place->source.ways_read).text,
              grouped(place->source.ways_dropped).text, grouped(place->source.closed_barriers).text))
        return false;
    return maker->clipped_ways == 0 ||
           warn(place->memory, &place->told.warnings,
                "the file lacks some nodes of %s walkable %s, as at the edge of an extract; the parts that it "
                "has are used",
                grouped(maker->clipped_ways).text, maker->clipped_ways == 1 ? "way" : "ways");
}

bool osm_make_site(osm_data *data)
{
    site *place = data->place;
    site_maker maker = {.data = data, .place = place};
    if (!ALLOCATE(place->memory, maker.is_walked, data->nodes.count) || !visit_shapes(&maker, add_line))
        return false;
    maker.next_square = place->features.count;
    if (!visit_shapes(&maker, add_square_feature))
        return false;
    if (place->segments.count == 0 && place->source.squares == 0)
        return refuse_streetless(&maker);
    return project_nodes(&maker) && add_obstacles(&maker) && cut_at_barriers(&maker) &&
           visit_shapes(&maker, add_next_square) && visit_shapes(&maker, add_shape_outline) &&
           osm_add_venues(data) && warn_of_losses(&maker);
}
