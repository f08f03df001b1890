#include "graph/walking/overlay.h"

#include "base/pool.h"

static uint32_t along_base_cm(const street_map *base, uint32_t id, point at)
{
    const street *s = &base->streets.items[id];
    double along_m = distance_along(street_line(base, id), s->point_count, at);
    return least_of((uint32_t)lround(100 * along_m), s->length_cm);
}

/* The two ends of a loop are in one place, so a street is placed by points within it. */
static street_origin place_on_base(const street_map *base, uint32_t base_id, const street_map *edited,
                                   uint32_t id)
{
    enum { ROUNDING_CM = 2 };
    const street *s = &edited->streets.items[id];
    const point *line = street_line(edited, id);
    uint32_t whole_cm = base->streets.items[base_id].length_cm, length_cm = least_of(s->length_cm, whole_cm);
    if (s->point_count == base->streets.items[base_id].point_count &&
        memcmp(line, street_line(base, base_id), s->point_count * sizeof *line) == 0)
        return (street_origin){base_id, 0, whole_cm};
    uint32_t early_cm = along_base_cm(base, base_id, point_along(line, s->point_count, s->length_cm / 400.0)),
             late_cm =
                 along_base_cm(base, base_id, point_along(line, s->point_count, 3 * s->length_cm / 400.0));
    uint32_t low_cm = most_of((early_cm + late_cm) / 2, length_cm / 2) - length_cm / 2;
    low_cm = low_cm <= ROUNDING_CM ? 0 : low_cm;
    uint32_t high_cm = low_cm + length_cm + ROUNDING_CM >= whole_cm ? whole_cm : low_cm + length_cm;
    low_cm = least_of(low_cm, high_cm);
    return early_cm <= late_cm ? (street_origin){base_id, low_cm, high_cm}
                               : (street_origin){base_id, high_cm, low_cm};
}

bool find_origins(const street_map *base, const site *place, const uint32_t *street_of_segment,
                  street_map *edited)
{
    if (!RESERVE(&edited->memory, edited->origins, edited->streets.count))
        return false;
    edited->origins.count = edited->streets.count;
    for (uint32_t i = 0; i < place->segments.count; i++) {
        const site_feature *feature = &place->features.items[place->segments.items[i].feature];
        edited->origins.items[street_of_segment[i]].street =
            feature->has_count_point ? feature->base_street : NONE;
    }
    for (uint32_t id = 0; id < edited->streets.count; id++)
        if (edited->origins.items[id].street != NONE)
            edited->origins.items[id] = place_on_base(base, edited->origins.items[id].street, edited, id);
    return true;
}

static void match_junction(overlay *made, uint32_t base_id, uint32_t along_cm, uint32_t edited_junction)
{
    const street *s = &made->base->streets.items[base_id];
    if (along_cm == 0)
        made->junction_of[s->from] = edited_junction;
    else if (along_cm == s->length_cm)
        made->junction_of[s->to] = edited_junction;
}

/* Where a whole neighbourhood is closed, its doors are reached through the closed streets between. */
static bool find_exits(pool *memory, overlay *made)
{
    const street_map *base = made->base;
    search_start *open = NULL;
    uint32_t open_count = 0;
    path_search search;
    if (!ALLOCATE(memory, made->exits, base->junctions.count) ||
        !ALLOCATE(memory, open, base->junctions.count) || !make_search(memory, &base->net, &search))
        return false;
    for (uint32_t j = 0; j < base->junctions.count; j++) {
        made->exits[j].junction = made->junction_of[j];
        if (made->junction_of[j] != NONE)
            open[open_count++] = (search_start){j, 0};
    }
    search_from_all(&search, open, open_count, FAR_CM - 1);
    for (const uint32_t *j = search.reached; j < search.reached + search.reached_count; j++)
        made->exits[*j] = (search_start){made->exits[search.came_from[*j]].junction, search.distance_cm[*j]};
    return true;
}

static bool are_ways_alike(const street_map *base, uint32_t base_side, const street_map *edited, uint32_t side)
{
    way_row before = base->net.ways[base->way_of_side[base_side]],
            after = edited->net.ways[edited->way_of_side[side]];
    return before.length_cm == after.length_cm && before.leaving == after.leaving &&
           before.arriving == after.arriving && cost_of_side(base, base_side) == cost_of_side(edited, side) &&
           base->costs.effort_cm[base_side] == edited->costs.effort_cm[side];
}

/* Whether a walker could tell it from the street that it was made from. */
static bool is_as_it_was(const overlay *made, uint32_t id)
{
    const street_map *base = made->base, *edited = made->edited;
    street_origin origin = edited->origins.items[id];
    if (origin.street == NONE || origin.from_cm != 0 ||
        origin.to_cm != base->streets.items[origin.street].length_cm)
        return false;
    const uint32_t *before = base->costs.first_stretch + origin.street,
                   *after = edited->costs.first_stretch + id;
    return base->streets.items[origin.street].count_shift_cm == edited->streets.items[id].count_shift_cm &&
           are_ways_alike(base, 2 * origin.street, edited, 2 * id) &&
           are_ways_alike(base, 2 * origin.street + 1, edited, 2 * id + 1) &&
           before[1] - before[0] == after[1] - after[0] &&
           memcmp(base->costs.stretches.items + before[0], edited->costs.stretches.items + after[0],
                  (after[1] - after[0]) * sizeof(costed_stretch)) == 0;
}

/* Its ways must also be in the same order, since that settles ties. */
static bool is_untouched(const overlay *made, uint32_t base_junction)
{
    const network *before = &made->base->net, *after = &made->edited->net;
    uint32_t j = made->junction_of[base_junction];
    bool is_alike = j != NONE && ways_out(before, base_junction) == ways_out(after, j);
    for (uint32_t place = 0; is_alike && place < ways_out(after, j); place++) {
        way_row was = before->ways[before->first_way[base_junction] + place],
                is = after->ways[after->first_way[j] + place];
        is_alike = made->kept_as[was.side / 2] == is.side / 2 && was.side % 2 == is.side % 2 &&
                   made->junction_of[was.to] == is.to;
    }
    return is_alike;
}

static bool find_touched(pool *memory, overlay *made)
{
    const street_map *base = made->base, *edited = made->edited;
    if (!ALLOCATE(memory, made->kept_as, base->streets.count) ||
        !ALLOCATE(memory, made->base_ids, edited->junctions.count))
        return false;
    memset(made->kept_as, 0xff, base->streets.count * sizeof *made->kept_as);
    memset(made->base_ids, 0xff, edited->junctions.count * sizeof *made->base_ids);
    for (uint32_t id = 0; id < edited->streets.count; id++)
        if (is_as_it_was(made, id))
            made->kept_as[edited->origins.items[id].street] = id;
    for (uint32_t j = 0; j < base->junctions.count; j++) {
        if (made->junction_of[j] != NONE)
            made->base_ids[made->junction_of[j]] = j;
        if (!is_untouched(made, j) && !PUSH(memory, made->touched, j))
            return false;
    }
    return true;
}

bool make_overlay(pool *memory, const street_map *edited, overlay *made)
{
    const street_map *base = edited->base;
    street_point *parents = NULL;
    *made = (overlay){.base = base, .edited = edited};
    if (!ALLOCATE(memory, parents, edited->streets.count) ||
        !ALLOCATE(memory, made->junction_of, base->junctions.count))
        return false;
    memset(made->junction_of, 0xff, base->junctions.count * sizeof *made->junction_of);
    for (uint32_t id = 0; id < edited->streets.count; id++) {
        street_origin origin = edited->origins.items[id];
        parents[id].street = origin.street;
        if (origin.street != NONE) {
            match_junction(made, origin.street, origin.from_cm, edited->streets.items[id].from);
            match_junction(made, origin.street, origin.to_cm, edited->streets.items[id].to);
        }
    }
    return index_by_street(memory, base, parents, edited->streets.count, &made->heirs) &&
           find_exits(memory, made) && find_touched(memory, made);
}

/* The nearest place found so far. */
typedef struct {
    street_point at;
    uint32_t moved_cm;
} door;

static void try_heir(const overlay *edit, uint32_t id, uint32_t along_cm, door *best)
{
    street_origin origin = edit->edited->origins.items[id];
    uint32_t within_cm = least_of(most_of(along_cm, least_of(origin.from_cm, origin.to_cm)),
                                  most_of(origin.from_cm, origin.to_cm));
    uint32_t moved_cm = apart_by(within_cm, along_cm);
    if (moved_cm < best->moved_cm && !is_closed_street(edit->edited, id))
        *best = (door){
            {id, least_of(apart_by(within_cm, origin.from_cm), edit->edited->streets.items[id].length_cm)},
            moved_cm};
}

/* A junction is stood at from the end of any of its streets that can be walked, but for choice not a new link.
 */
static void try_exit(const overlay *edit, uint32_t base_junction, uint32_t moved_cm, door *best)
{
    const street_map *map = edit->edited;
    uint32_t j = edit->exits[base_junction].junction;
    if (j == NONE)
        return;
    moved_cm += edit->exits[base_junction].distance_cm;
    for (uint32_t w = map->net.first_way[j]; w < map->net.first_way[j + 1]; w++) {
        uint32_t side = map->net.ways[w].side, is_link = map->origins.items[side / 2].street == NONE;
        if (moved_cm + is_link < best->moved_cm && !is_closed_street(map, side / 2))
            *best = (door){{side / 2, side % 2 * map->streets.items[side / 2].length_cm}, moved_cm + is_link};
    }
}

street_point carry_point(const overlay *edit, street_point at, uint32_t *moved_cm)
{
    const street *s = &edit->base->streets.items[at.street];
    door best = {{NONE, 0}, NONE};
    for (uint32_t k = edit->heirs.first[at.street]; k < edit->heirs.first[at.street + 1]; k++)
        try_heir(edit, edit->heirs.members[k], at.along_cm, &best);
    if (best.moved_cm > 0) {
        try_exit(edit, s->from, at.along_cm, &best);
        try_exit(edit, s->to, s->length_cm - at.along_cm, &best);
    }
    *moved_cm = best.moved_cm;
    return best.at;
}

double *carry_values(pool *memory, const street_map *edited, const double *values, double for_links)
{
    double *carried = NULL;
    if (!ALLOCATE(memory, carried, edited->streets.count))
        return NULL;
    for (uint32_t id = 0; id < edited->streets.count; id++) {
        uint32_t base_id = edited->origins.items[id].street;
        carried[id] = base_id == NONE ? for_links : values[base_id];
    }
    return carried;
}
