#include "graph/approach.h"

#include "base/pool.h"

/* How much farther off than it is a street counts, for each thing that makes it hard to step onto. */
static const double OTHER_LEVEL_M = 60, STAIRS_M = 30, ACROSS_A_DIVIDE_M = 300, ISLAND_M = 30, SLIVER_M = 15,
                    MOUTH_M = 15;
/* A point this near to a line is on it. A station's point is on the rails, and a gate's on its street. */
static const double ON_LINE_M = 1;
static const double HALF_ROAD_M = 22; /* From the middle of a road to its farthest pavement. */
enum { MOST_ARMS = 8 };
static const double SHORTEST_STUB_M = 5, SHORTEST_ISLAND_M = 50;

bool make_approaches_among(pool *memory, const street_map *map, uint32_t street_count, const bool *is_wanted,
                           approaches *ways_in)
{
    *ways_in = (approaches){.map = map};
    for (const outline *line = map->outlines.items; line < map->outlines.items + map->outlines.count; line++) {
        const point *points = map->outline_points.items + line->first_point;
        for (uint32_t i = 1; (line->kind == WATER || line->kind == DIVIDE) && i < line->point_count; i++)
            if (!PUSH(memory, ways_in->divides, (strip){points[i - 1], points[i], 0}))
                return false;
        for (uint32_t i = 1; line->kind == CLOSED_STREET && i < line->point_count; i++)
            if (!PUSH(memory, ways_in->closed, (strip){points[i - 1], points[i], FARTHEST_VENUE_M}) ||
                !PUSH(memory, ways_in->exits, points[0]))
                return false;
        for (uint32_t i = 1; line->kind == CARRIAGEWAY && i < line->point_count; i++)
            if (!PUSH(memory, ways_in->roads, (strip){points[i - 1], points[i], HALF_ROAD_M}))
                return false;
    }
    return (is_wanted ? make_locator_among(memory, map, is_wanted, &ways_in->streets)
                      : make_locator(memory, map, street_count, &ways_in->streets)) &&
           index_strips(memory, ways_in->divides.items, ways_in->divides.count, &ways_in->divide_cells) &&
           index_strips(memory, ways_in->roads.items, ways_in->roads.count, &ways_in->road_cells) &&
           index_strips(memory, ways_in->closed.items, ways_in->closed.count, &ways_in->closed_cells);
}

static bool crosses_a_divide(const approaches *ways_in, point from, point to)
{
    box span = box_with((box){from, from}, to);
    for (int32_t row = cell_of(span.low.y); ways_in->divides.count > 0 && row <= cell_of(span.high.y); row++)
        for (int32_t east = cell_of(span.low.x); east <= cell_of(span.high.x); east++) {
            cell_members near = in_cell(&ways_in->divide_cells, east, row);
            point at;
            for (const uint32_t *i = near.begin; i < near.end; i++)
                if (find_crossing(from, to, ways_in->divides.items[*i].from, ways_in->divides.items[*i].to,
                                  &at) &&
                    distance(at, from) > ON_LINE_M && distance(at, to) > ON_LINE_M)
                    return true;
        }
    return false;
}

/* A layer alone, with no bridge, tunnel or building, says only what is drawn on top. */
static bool is_on_another_level(street_traits traits, standpoint from, bool is_within_its_width)
{
    if (from.level != 0 && traits.level == from.level)
        return false;
    if (traits.flags & IS_BRIDGE)
        return !(from.is_on_street && is_within_its_width);
    return traits.flags & IS_TUNNEL || (traits.flags & IS_INDOORS && traits.level != 0);
}

static bool is_sliver(const street_map *map, uint32_t id)
{
    const street *s = &map->streets.items[id];
    bool is_dead_end = ways_out(&map->net, s->from) == 1 || ways_out(&map->net, s->to) == 1;
    return (is_dead_end && map->length_m[id] < SHORTEST_STUB_M) ||
           (street_component(map, id) > 0 && map->component_m[street_component(map, id)] < SHORTEST_ISLAND_M);
}

/* From the middle of a street to the back of its pavement, at the most. One of an unknown kind may be an
 * avenue. */
static double widest_half_m(street_traits traits)
{
    return traits.kind == KIND_MAIN_ROAD || traits.kind == KIND_UNKNOWN ? 24 : 12;
}

/* If a street ends on the side of another, which goes straight on there: how far along it that one's pavement
 * may reach. Otherwise 0. */
static double mouth_depth_m(const street_map *map, uint32_t side)
{
    enum { STRAIGHT_WITHIN = HALF_TURN / 6 };
    const way_row *own = &map->net.ways[map->way_of_side[side]];
    uint32_t j = map->net.ways[map->way_of_side[side ^ 1]].to;
    const way_row *first = map->net.ways + map->net.first_way[j],
                  *end = first + least_of(ways_out(&map->net, j), MOST_ARMS);
    double depth_m = 0;
    for (const way_row *one = first; one < end; one++)
        for (const way_row *other = first; other < one; other++)
            if ((uint16_t)(one->leaving - other->leaving + HALF_TURN + STRAIGHT_WITHIN) <=
                2 * STRAIGHT_WITHIN) {
                if (one == own || other == own)
                    return 0;
                depth_m = fmax(depth_m, widest_half_m(map->streets.items[one->side / 2].traits));
            }
    return depth_m;
}

/* A point beside the mouth of a side street, and not in it, is on the pavement of the street that it opens
 * onto. */
static bool is_beside_its_mouth(const street_map *map, uint32_t id, point foot, double away_m)
{
    const street *s = &map->streets.items[id];
    for (uint32_t end = 0; end < 2 && away_m > map->width_m[id] / 4; end++)
        if (distance(foot, map->junctions.items[end ? s->to : s->from].at) < mouth_depth_m(map, 2 * id + end))
            return true;
    return false;
}

/* Doors face the street, and not the alley behind. This does not count for a place that is right on its street.
 */
static double back_door_m(const street_map *map, uint32_t id)
{
    static const double ALLEY_M = 25, DEAD_END_M = 10;
    const street *s = &map->streets.items[id];
    bool is_no_frontage = s->traits.flags & IS_LAST_RESORT || s->traits.kind == KIND_SERVICE_ROAD ||
                          s->traits.kind == KIND_ESCALATOR || s->traits.kind == KIND_LIFT;
    return ALLEY_M * is_no_frontage +
           DEAD_END_M * (ways_out(&map->net, s->from) == 1 || ways_out(&map->net, s->to) == 1);
}

typedef struct {
    const approaches *ways_in;
    standpoint from;
} approach;

static double handicap_m(const void *user, uint32_t id, point foot)
{
    const approach *own = user;
    const street_map *map = own->ways_in->map;
    street_traits traits = map->streets.items[id].traits;
    double away_m = distance(own->from.at, foot);
    bool is_meant = away_m <= ON_LINE_M && !is_sliver(map, id);
    return OTHER_LEVEL_M * is_on_another_level(traits, own->from, away_m <= map->width_m[id] / 2 + ON_LINE_M) +
           STAIRS_M * (own->from.level != 0 && traits.level != own->from.level) +
           ACROSS_A_DIVIDE_M * crosses_a_divide(own->ways_in, own->from.at, foot) +
           ISLAND_M * (street_component(map, id) > 0 && !is_meant) + SLIVER_M * is_sliver(map, id) +
           MOUTH_M * is_beside_its_mouth(map, id, foot, away_m) +
           (own->from.is_on_street || is_meant ? 0 : back_door_m(map, id));
}

static foothold step_from(const approaches *ways_in, standpoint from, double reach_m)
{
    const approach own = {ways_in, from};
    return find_foothold(&ways_in->streets, from.at, reach_m,
                         (street_filter){.user = &own, .handicap_m = handicap_m});
}

/* A place whose own street has been closed is reached from where that street came out. */
foothold step_onto_street(const approaches *ways_in, standpoint from, double reach_m)
{
    foothold on = step_from(ways_in, from, reach_m);
    double least_m = on.street == NONE ? FARTHEST_VENUE_M : fmin(on.away_m, FARTHEST_VENUE_M);
    uint32_t nearest = NONE;
    cell_members near = in_cell(&ways_in->closed_cells, cell_of(from.at.x), cell_of(from.at.y));
    for (const uint32_t *i = near.begin; !from.is_on_street && i < near.end; i++) {
        double away_m =
            distance_to_segment(from.at, ways_in->closed.items[*i].from, ways_in->closed.items[*i].to);
        if (away_m < least_m)
            least_m = away_m, nearest = *i;
    }
    return nearest == NONE ? on
                           : step_from(ways_in, (standpoint){.at = ways_in->exits.items[nearest]}, reach_m);
}

static bool is_pavement(const void *map, uint32_t id)
{
    street_traits traits = ((const street_map *)map)->streets.items[id].traits;
    return (traits.kind == KIND_PAVEMENT || traits.kind == KIND_PEDESTRIAN_STREET ||
            traits.flags & IS_LAST_RESORT) &&
           !(traits.flags & (IS_TUNNEL | IS_INDOORS));
}

bool find_marked_streets(pool *memory, const approaches *ways_in, point at, double reach_m, double beside_m,
                         index_list *found, double *away_m)
{
    foothold on = step_onto_street(ways_in, (standpoint){.at = at, .is_on_street = true}, reach_m);
    const strip *road = NULL;
    double road_m = fmin(on.street == NONE ? reach_m : on.away_m, HALF_ROAD_M);
    cell_members near = in_cell(&ways_in->road_cells, cell_of(at.x), cell_of(at.y));
    for (const uint32_t *i = near.begin; i < near.end; i++)
        if (distance_to_segment(at, ways_in->roads.items[*i].from, ways_in->roads.items[*i].to) < road_m)
            road = &ways_in->roads.items[*i], road_m = distance_to_segment(at, road->from, road->to);

    uint32_t before = found->count;
    if (road) {
        point heading = direction_to(road->from, road->to), left = {-heading.y, heading.x},
              middle = nearest_on_segment(at, road->from, road->to);
        if (!find_crossed(memory, &ways_in->streets, moved(middle, left, HALF_ROAD_M),
                          moved(middle, left, -HALF_ROAD_M),
                          (street_filter){heading, is_pavement, ways_in->map, NULL}, found))
            return false;
    }
    *away_m = found->count > before ? road_m : on.away_m;
    return found->count > before || on.street == NONE ||
           find_abreast(memory, &ways_in->streets, on, beside_m, found);
}
