/* Builds the graph from centre lines. There is a junction wherever other than two segments meet, or two that
 * are not alike, and a street for each chain of segments between junctions. */
#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "graph/map.h"

#include <string.h>

typedef struct {
    street_map *map;
    const site *place;
    pool scratch;
    network pieces;         /* The site's segments, with its vertices as junctions. */
    uint32_t *junction_of;  /* For each vertex: its junction plus one, or 0. */
    bool *is_junction;      /* For each vertex. */
    bool *is_traced;        /* For each segment. */
    double *feature_m;      /* For each feature: how much of the current street it makes up. */
    index_list features;    /* Those of the current street. */
    uint32_t *street_marks; /* For each segment, if it is wanted: the first point of its street. */
} tracer;

static bool find_junction(tracer *trace, uint32_t vertex, uint32_t *id)
{
    if (!trace->junction_of[vertex]) {
        if (!PUSH(&trace->map->memory, trace->map->junctions,
                  (junction){.at = trace->place->vertices.items[vertex],
                             .polygon = trace->map->floor.polygons.count > 0 ? vertex : 0}))
            return false;
        trace->junction_of[vertex] = trace->map->junctions.count;
    }
    *id = trace->junction_of[vertex] - 1;
    return true;
}

/* A street takes the name that covers most of it, and lists the ids of all its features. */
static bool label_street(tracer *trace, street *chain)
{
    street_map *map = trace->map;
    double longest_m = 0;
    const char *last_id = "";
    chain->source_ids = map->text.count;
    for (uint32_t i = 0; i < trace->features.count; i++) {
        uint32_t feature = trace->features.items[i], name = trace->place->features.items[feature].name;
        if (name && trace->feature_m[feature] > longest_m) {
            longest_m = trace->feature_m[feature];
            chain->name = name;
        }
        trace->feature_m[feature] = 0;
        const char *id = trace->place->text.items + trace->place->features.items[feature].source_id;
        if (!*id || strcmp(id, last_id) == 0)
            continue;
        last_id = id;
        if (!append_chars(&map->memory, &map->text, id, strlen(id)) || !PUSH(&map->memory, map->text, ' '))
            return false;
    }
    trace->features.count = 0;
    map->text.count -= *last_id != '\0'; /* The space after the last id. */
    return PUSH(&map->memory, map->text, '\0');
}

static street_traits traits_of_side(const site *place, uint32_t side)
{
    street_traits traits = place->features.items[place->segments.items[side / 2].feature].traits;
    return side % 2 ? turned_round(traits) : traits;
}

/* Adds a segment to the street's last stretch, or starts another. */
static bool extend_stretches(tracer *trace, street *chain, uint32_t side, bool is_same_feature)
{
    street_map *map = trace->map;
    const site_feature *feature = &trace->place->features.items[trace->place->segments.items[side / 2].feature];
    street_traits traits = traits_of_side(trace->place, side);
    chain->traits.flags |= traits.flags & HAS_ASSUMED_WIDTH;
    if (!is_same_feature) {
        const stretch part = {.name = feature->name,
                              .source_id = feature->source_id,
                              .width_m = (float)feature->width_m,
                              .has_assumed_width = (traits.flags & HAS_ASSUMED_WIDTH) != 0,
                              .extra_time = {traits.extra_time[0], traits.extra_time[1]},
                              .rules = feature->rules};
        if (!PUSH(&map->memory, map->stretches, part))
            return false;
        chain->stretch_count++;
    }
    map->stretches.items[map->stretches.count - 1].segment_count++;
    return true;
}

/* What is left of an edited street is still counted where the whole was, or as near to that as it reaches. */
static int32_t find_count_shift(const street_map *map, const street *chain, point count_point)
{
    enum { ROUNDING_CM = 2 };
    double along_cm =
        100 * distance_along(map->points.items + chain->first_point, chain->point_count, count_point);
    double most_cm = fmax(chain->length_cm / 2.0 - ROUNDING_CM, 0),
           shift_cm = along_cm - chain->length_cm / 2.0;
    return fabs(shift_cm) <= ROUNDING_CM ? 0 : (int32_t)fmin(fmax(shift_cm, -most_cm), most_cm);
}

/* Follows segments from the given side of one until the next junction. */
static bool trace_street(tracer *trace, uint32_t side)
{
    street_map *map = trace->map;
    const site *place = trace->place;
    site_segment first = place->segments.items[side / 2];
    uint32_t vertex = side % 2 ? first.to : first.from;
    street chain = {.first_point = map->points.count,
                    .traits = traits_of_side(place, side),
                    .first_stretch = map->stretches.count};
    if (!find_junction(trace, vertex, &chain.from) ||
        !PUSH(&map->memory, map->points, place->vertices.items[vertex]))
        return false;

    double length_m = 0, area_m2 = 0;
    for (uint32_t last_feature = NONE;;) {
        site_segment segment = place->segments.items[side / 2];
        double step_m = distance(place->vertices.items[segment.from], place->vertices.items[segment.to]);
        vertex = side % 2 ? segment.from : segment.to;
        if (!PUSH(&map->memory, map->points, place->vertices.items[vertex]) ||
            !extend_stretches(trace, &chain, side, segment.feature == last_feature) ||
            (trace->feature_m[segment.feature] == 0 &&
             !PUSH(&trace->scratch, trace->features, segment.feature)))
            return false;
        trace->is_traced[side / 2] = true;
        trace->feature_m[last_feature = segment.feature] += fmax(step_m, 1e-9);
        if (trace->street_marks)
            trace->street_marks[side / 2] = chain.first_point;
        length_m += step_m;
        area_m2 += step_m * place->features.items[segment.feature].width_m;
        if (trace->is_junction[vertex] || trace->junction_of[vertex])
            break;
        const way_row *both = trace->pieces.ways + trace->pieces.first_way[vertex];
        side = both[0].side == (side ^ 1) ? both[1].side : both[0].side;
    }
    chain.point_count = map->points.count - chain.first_point;
    chain.length_cm = (uint32_t)fmin(fmax(round(length_m * 100), 1), FAR_CM);
    chain.area_dm2 = (uint32_t)fmin(fmax(round(area_m2 * 100), 1), UINT32_MAX);
    if (place->features.items[first.feature].has_count_point)
        chain.count_shift_cm = find_count_shift(map, &chain, place->features.items[first.feature].count_point);
    return find_junction(trace, vertex, &chain.to) && label_street(trace, &chain) &&
           PUSH(&map->memory, map->streets, chain);
}

static bool mark_vertices(tracer *trace)
{
    const site *place = trace->place;
    if (!ALLOCATE(&trace->scratch, trace->is_junction, place->vertices.count))
        return false;
    for (uint32_t vertex = 0; vertex < place->vertices.count; vertex++) {
        const way_row *both = trace->pieces.ways + trace->pieces.first_way[vertex];
        trace->is_junction[vertex] =
            ways_out(&trace->pieces, vertex) != 2 ||
            !are_alike(traits_of_side(place, both[0].side ^ 1), traits_of_side(place, both[1].side));
    }
    for (uint32_t i = 0; i < place->fixed_junctions.count; i++)
        trace->is_junction[place->fixed_junctions.items[i]] = true;
    return true;
}

/* Junctions that lie very near each other are ordered by their numbers, and the order gives a street its
 * direction. So those of an edited map are numbered as they were, not as they are come upon. */
static bool number_old_junctions(tracer *trace)
{
    for (uint32_t i = 0, id; i < trace->place->fixed_junctions.count; i++) {
        uint32_t vertex = trace->place->fixed_junctions.items[i];
        if (ways_out(&trace->pieces, vertex) > 0 && !find_junction(trace, vertex, &id))
            return false;
    }
    return true;
}

static bool trace_streets(tracer *trace)
{
    const site *place = trace->place;
    uint32_t count = place->segments.count;
    way_row *by_side = NULL;
    if (!ALLOCATE(&trace->scratch, by_side, 2 * (size_t)count) ||
        !ALLOCATE(&trace->scratch, trace->is_traced, count) ||
        !ALLOCATE(&trace->scratch, trace->junction_of, place->vertices.count) ||
        !ALLOCATE(&trace->scratch, trace->feature_m, place->features.count))
        return false;
    for (uint32_t side = 0; side < 2 * count; side++)
        by_side[side] = (way_row){.to = side % 2 ? place->segments.items[side / 2].from
                                                 : place->segments.items[side / 2].to,
                                  .side = side};
    if (!make_network(&trace->scratch, place->vertices.count, count, by_side, &trace->pieces) ||
        !mark_vertices(trace) || (place->source.changes && !number_old_junctions(trace)))
        return false;

    for (uint32_t side = 0; side < 2 * count; side++)
        if (!trace->is_traced[side / 2] && trace->is_junction[by_side[side ^ 1].to] &&
            !trace_street(trace, side))
            return false;
    /* What is left are rings with no junction. Each gets one. */
    for (uint32_t segment = 0; segment < count; segment++)
        if (!trace->is_traced[segment] && !trace_street(trace, 2 * segment))
            return false;
    return true;
}

/* Streets have been numbered anew, but their points have stayed where they were. */
static bool number_marks(const street_map *map, const site *place, uint32_t *street_marks)
{
    uint32_t *street_at = NULL;
    if (!ALLOCATE(place->memory, street_at, map->points.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        street_at[map->streets.items[id].first_point] = id;
    for (uint32_t i = 0; i < place->segments.count; i++)
        street_marks[i] = street_at[street_marks[i]];
    pool_release(place->memory, street_at);
    return true;
}

bool build_from_centre_lines(street_map *map, const site *place, uint32_t *street_of_segment)
{
    pool *memory = &map->memory;
    tracer trace = {
        .map = map, .place = place, .scratch = new_pool(memory->context), .street_marks = street_of_segment};
    map->source = place->source;
    bool built = APPEND_LIST(memory, map->text, place->text) && add_account(memory, &map->told, &place->told) &&
                 APPEND_LIST(memory, map->outline_points, place->outline_points) &&
                 APPEND_LIST(memory, map->outlines, place->outlines) &&
                 APPEND_LIST(memory, map->venues, place->venues) &&
                 APPEND_LIST(memory, map->obstacles, place->obstacles) &&
                 APPEND_LIST(memory, map->duplicates, place->duplicates) && trace_streets(&trace);
    pool_free(&trace.scratch);
    if (built && map->streets.count > MOST_STREETS)
        return fail(memory->context, WEND_BAD_INPUT, "%s has %s streets, and the limit is %s", place->path,
                    grouped(map->streets.count).text, grouped(MOST_STREETS).text);
    /* An edited site still has the vertices of its closed streets, so the rest keep their order and direction.
     */
    const point_list *framed = place->source.changes ? &place->vertices : &map->points;
    return built && order_map(map, box_around(framed->items, framed->count)) &&
           (!street_of_segment || number_marks(map, place, street_of_segment));
}
