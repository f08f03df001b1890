#include "demand/ground/spots.h"

#include "base/structures/sets.h"
#include "base/structures/sort.h"
#include "geometry/position.h"
#include "graph/local/anchor.h"

#include <stdio.h>

/* An agent who goes by sight aims at the middle of its goal's spot, so spots are short. */
enum { LONGEST_SPOT_CM = 2500 };

position position_along(const street_map *map, uint32_t id, double along_cm)
{
    return position_of(point_along(street_line(map, id), map->streets.items[id].point_count, along_cm / 100));
}

static bool has_spots(const ground *town, uint32_t id)
{
    return !is_closed_street(town->map, id) && (!town->is_peopled || town->is_peopled[id]);
}

static bool cut_streets(ground *town)
{
    const street_map *map = town->map;
    point_list centres = {0};
    if (!ALLOCATE(town->memory, town->first_spot, (size_t)town->street_count + 1))
        return false;
    for (uint32_t id = 0; id < town->street_count; id++) {
        uint64_t length_cm = map->streets.items[id].length_cm,
                 count = has_spots(town, id) ? divide_up((uint32_t)length_cm, LONGEST_SPOT_CM) : 0;
        for (uint64_t i = 0; i < count; i++) {
            uint32_t start_cm = (uint32_t)(i * length_cm / count),
                     span_cm = (uint32_t)((i + 1) * length_cm / count) - start_cm;
            position centre = position_along(map, id, start_cm + span_cm / 2.0);
            if (!PUSH(town->memory, town->spots, (spot_row){id, start_cm, span_cm, centre}) ||
                !PUSH(town->memory, centres, point_of(centre)))
                return false;
        }
        town->first_spot[id + 1] = town->spots.count;
    }
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (!PUSH(town->memory, centres, map->junctions.items[j].at))
            return false;
    town->anchors =
        anchor_points(town->memory, map, centres.items, centres.count); /* The junctions' follow the spots'. */
    pool_release(town->memory, centres.items);
    return town->anchors != NULL;
}

static bool draw_lucks(ground *town)
{
    static const double FINEST_M = 1 / 16.0;
    if (!ALLOCATE(town->memory, town->lucks, town->spots.count))
        return false;
    for (uint32_t spot = 0; spot < town->spots.count; spot++) {
        uint16_t level = (uint16_t)town->map->streets.items[town->spots.items[spot].street].traits.level;
        town->lucks[spot] = (uint32_t)scramble(scramble(square_key(town->anchors[spot], FINEST_M)) + level);
    }
    return true;
}

/* Joins neighbouring spots, and spots and their junctions, wherever both are in one square. `squares` are those
 * of the smallest size, whose keys differ only in their last bits within a larger one. */
static void join_within_squares(const ground *town, const uint64_t *squares, uint32_t size, uint32_t *patch_of)
{
    uint64_t within = (((uint64_t)1 << size) - 1) * (ROW_STEP + 1), newly = (within + ROW_STEP + 1) / 2;
    for (uint32_t id = 0; id < town->street_count; id++) {
        const street *s = &town->map->streets.items[id];
        uint32_t last = town->spots.count + s->from;
        for (uint32_t spot = town->first_spot[id]; spot <= town->first_spot[id + 1] && has_spots(town, id);
             spot++) {
            uint32_t next = spot < town->first_spot[id + 1] ? spot : town->spots.count + s->to;
            uint64_t apart = squares[last] ^ squares[next];
            if (size == PATCH_SIZES - 1 || ((apart & ~within) == 0 && (size == 0 || (apart & newly) != 0)))
                join_sets(patch_of, last, next);
            last = next;
        }
    }
}

/* Sorting by each size in turn, from the smallest, keeps the smaller patches together within the larger. */
static bool find_patches(ground *town, pool *scratch)
{
    uint32_t count = town->spots.count, *patch_of = make_sets(scratch, count + town->map->junctions.count);
    uint8_t *leads = NULL; /* For each spot: in how many sizes it is the first of its patch. */
    keyed_index *order = NULL;
    if (!patch_of || !ALLOCATE(scratch, order, count) || !ALLOCATE(scratch, leads, count) ||
        !ALLOCATE(town->memory, town->order, count) || !ALLOCATE(town->memory, town->new_patches, count))
        return false;
    uint64_t *squares = NULL;
    if (!ALLOCATE(scratch, squares, (size_t)count + town->map->junctions.count))
        return false;
    for (uint32_t i = 0; i < count + town->map->junctions.count; i++)
        squares[i] =
            square_key(town->anchors[i], SMALLEST_PATCH_M) + ROW_STEP + 1; /* Counted from a power of two. */
    for (uint32_t i = 0; i < count; i++)
        order[i].index = i;
    for (uint32_t size = 0; size < PATCH_SIZES; size++) {
        join_within_squares(town, squares, size, patch_of);
        for (uint32_t i = 0; i < count; i++) {
            order[i].key = find_root(patch_of, order[i].index);
            if (order[i].key == order[i].index)
                leads[order[i].index]++;
        }
        if (!sort_by_key(scratch, order, count))
            return false;
    }
    for (uint32_t i = 0; i < count; i++)
        town->order[i] = order[i].index, town->new_patches[i] = leads[order[i].index];
    return true;
}

/* An island has people once a link joins it to a street that had them. */
static bool add_joined_islands(ground *town, pool *scratch, const street_map *edited)
{
    const street_map *map = town->map;
    bool *reaches_mainland = NULL, *is_joined = NULL, *is_peopled = NULL;
    if (!ALLOCATE(scratch, reaches_mainland, edited->info.components) ||
        !ALLOCATE(scratch, is_joined, map->info.components))
        return false;
    for (uint32_t id = 0; id < edited->streets.count; id++)
        reaches_mainland[street_component(edited, id)] |= edited->origins.items[id].street < town->street_count;
    uint32_t mainland_count = town->street_count;
    for (uint32_t id = 0; id < edited->streets.count; id++)
        if (edited->origins.items[id].street != NONE && reaches_mainland[street_component(edited, id)])
            is_joined[street_component(map, edited->origins.items[id].street)] = true;
    for (uint32_t id = mainland_count; id < map->streets.count; id++)
        town->street_count = is_joined[street_component(map, id)] ? id + 1 : town->street_count;
    if (town->street_count == mainland_count)
        return true;
    if (!ALLOCATE(town->memory, is_peopled, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        is_peopled[id] = id < mainland_count || is_joined[street_component(map, id)];
    town->is_peopled = is_peopled;
    return true;
}

bool find_if_islands_join(const street_map *edited, bool *do_join)
{
    pool scratch = new_pool(edited->memory.context);
    ground town = {.memory = &scratch, .map = edited->base, .street_count = mainland_streets(edited->base)};
    bool found = add_joined_islands(&town, &scratch, edited);
    *do_join = town.is_peopled != NULL;
    pool_free(&scratch);
    return found;
}

bool make_ground(pool *memory, const street_map *map, ground_extent extent, ground *town)
{
    *town = (ground){.memory = memory,
                     .map = map,
                     .street_count = extent.has_islands ? map->streets.count : mainland_streets(map)};
    pool scratch = new_pool(memory->context);
    bool made = (extent.has_islands || !extent.edited || add_joined_islands(town, &scratch, extent.edited)) &&
                cut_streets(town) && draw_lucks(town) && find_patches(town, &scratch);
    pool_free(&scratch);
    return made;
}

/* A spot that a link lands in keeps to the side that has its middle. */
spot_row carry_spot(const overlay *edit, spot_row spot)
{
    uint32_t moved_cm = 0;
    street_point middle = carry_point(edit, middle_of_spot(spot), &moved_cm);
    if (middle.street == NONE || moved_cm > 0)
        return (spot_row){middle.street, middle.along_cm, 0, spot.centre};
    street_origin origin = edit->edited->origins.items[middle.street];
    uint32_t behind_cm = origin.from_cm <= origin.to_cm ? spot.span_cm / 2 : spot.span_cm - spot.span_cm / 2;
    uint32_t start_cm = excess_of(middle.along_cm, behind_cm);
    uint32_t end_cm = least_of(middle.along_cm + spot.span_cm - behind_cm,
                               edit->edited->streets.items[middle.street].length_cm);
    return (spot_row){middle.street, start_cm, end_cm - start_cm, spot.centre};
}

/* Spots keep their order within each piece of the edited map. */
bool carry_ground(const ground *town, const overlay *edit, ground *edited)
{
    pool *memory = town->memory;
    uint32_t count = town->spots.count, *patch_starts = NULL;
    keyed_index *order = NULL;
    *edited = (ground){.memory = memory, .map = edit->edited, .anchors = town->anchors, .lucks = town->lucks};
    if (!RESERVE(memory, edited->spots, count) || !ALLOCATE(memory, order, count) ||
        !ALLOCATE(memory, edited->order, count) || !ALLOCATE(memory, edited->new_patches, count) ||
        !ALLOCATE(memory, edited->ranks, count) || !ALLOCATE(memory, patch_starts, count))
        return false;
    for (; edited->spots.count < count; edited->spots.count++)
        edited->spots.items[edited->spots.count] = carry_spot(edit, town->spots.items[edited->spots.count]);
    for (uint32_t rank = 0; rank < count; rank++)
        order[rank] = (keyed_index){piece_of_spot(edit->edited, edited->spots.items[town->order[rank]]), rank};
    if (!sort_by_key(memory, order, count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        edited->ranks[i] = order[i].index;
        edited->order[i] = town->order[order[i].index];
        edited->new_patches[i] = i == 0 || order[i].key != order[i - 1].key ? PATCH_SIZES : 0;
    }
    for (uint32_t size = 0; size < PATCH_SIZES - 1; size++) {
        for (uint32_t rank = 0; rank < count; rank++)
            patch_starts[rank] = rank == 0 || town->new_patches[rank] > size ? rank : patch_starts[rank - 1];
        for (uint32_t i = 1; i < count; i++)
            if (edited->new_patches[i] == size &&
                patch_starts[edited->ranks[i]] != patch_starts[edited->ranks[i - 1]])
                edited->new_patches[i]++;
    }
    return true;
}

bool need_approaches(ground *town)
{
    return town->ways_in.map ||
           make_approaches_among(town->memory, town->map, town->street_count, town->is_peopled, &town->ways_in);
}

static bool has_trips(const ground *town, uint32_t id)
{
    const street_map *map = town->map;
    return !is_closed_street(map, id) && (!town->is_all_joined || !map->piece_of ||
                                          map->piece_of[map->streets.items[id].from] == map->largest_piece);
}

bool find_spot(ground *town, point p, int level, uint32_t *spot)
{
    if (!need_approaches(town))
        return false;
    foothold on = step_onto_street(&town->ways_in, (standpoint){.at = p, .level = level}, FARTHEST_VENUE_M);
    *spot = on.street != NONE && has_trips(town, on.street) ? spot_under(town, on) : NONE;
    return true;
}

uint32_t spot_under(const ground *town, foothold on)
{
    uint32_t first = town->first_spot[on.street], count = town->first_spot[on.street + 1] - first;
    return first + least_of((uint32_t)(on.along_m / town->map->length_m[on.street] * count), count - 1);
}
