#include "mind/hubs.h"

#include "base/pool.h"
#include "graph/local/anchor.h"
#include "graph/local/dead_ends.h"

typedef struct {
    path_search search;
    const keyed_index *order;
    uint32_t *gap_cm, *hub;    /* For each junction: the nearest hub so far. */
    uint32_t *dead_end_gap_cm; /* The same within dead ends, and 0 elsewhere. */
    const earlier_hubs *earlier;
    uint32_t *earlier_id;   /* For each junction: its number before the edit, or NONE. */
    uint32_t *to_change_cm; /* After an edit, for each junction. */
} hub_cover;

/* Junctions in one square metre have the same luck. They go by their places within it, and not by their ids. */
static uint64_t key_of_candidate(point anchored, bool is_in_dead_end)
{
    uint64_t within = square_key(anchored, 1 / 16.0);
    return (uint64_t)is_in_dead_end << 63 | (uint64_t)(uint32_t)luck_at(anchored) << 8 |
           (within >> 32) % 16 << 4 | within % 16;
}

static bool is_in_dead_end(keyed_index candidate)
{
    return candidate.key >> 63 != 0;
}

/* A hub in a dead end serves only that dead end, so no other junction's hubs depend on whether it is there. */
static void make_hub(hub_cover *cover, hub_plan *hubs, keyed_index candidate, uint32_t level)
{
    uint32_t j = candidate.index;
    hubs->own_level[j] = (uint8_t)most_of(hubs->own_level[j], level);
    search_for_nearer(&cover->search, j, is_in_dead_end(candidate) ? cover->dead_end_gap_cm : cover->gap_cm);
    for (uint32_t i = 0; i < cover->search.reached_count; i++) {
        uint32_t served = cover->search.reached[i];
        cover->gap_cm[served] = cover->search.distance_cm[served];
        cover->dead_end_gap_cm[served] = least_of(cover->dead_end_gap_cm[served], cover->gap_cm[served]);
        cover->hub[served] = j;
    }
}

static uint32_t earlier_level(const hub_cover *cover, uint32_t j)
{
    return cover->earlier && cover->earlier_id[j] != NONE
               ? cover->earlier->hubs->own_level[cover->earlier_id[j]]
               : 0;
}

/* Makes a hub of each junction that is more than `spacing` from all the others, and had at least `least_level`.
 */
static void add_hubs(hub_cover *cover, hub_plan *hubs, uint64_t spacing, uint32_t level, uint32_t least_level)
{
    for (const keyed_index *next = cover->order; next < cover->order + cover->search.net->junction_count;
         next++)
        if (cover->gap_cm[next->index] > spacing && earlier_level(cover, next->index) >= least_level)
            make_hub(cover, hubs, *next, level);
}

/* Gives junctions back the hubs of one level that they had, where those are still near enough. They are, unless
 * the edit is that near too. */
static void restore_hubs(hub_cover *cover, const hub_plan *hubs, uint32_t level, uint32_t *nearest)
{
    const earlier_hubs *earlier = cover->earlier;
    const uint32_t *had = earlier->hubs->nearest + (size_t)level * earlier->junction_count;
    for (uint32_t j = 0; j < cover->search.net->junction_count; j++) {
        uint32_t hub = cover->earlier_id[j] == NONE ? NONE : earlier->junction_of[had[cover->earlier_id[j]]];
        if (hub != NONE && cover->to_change_cm[hub] > hub_spacing_cm(level) && hubs->own_level[j] < level)
            nearest[j] = hub;
    }
    for (uint32_t hub = 0; hub < cover->search.net->junction_count; hub++) {
        if (cover->to_change_cm[hub] > hub_spacing_cm(level) || earlier_level(cover, hub) < level)
            continue;
        search_around(&cover->search, hub, (uint32_t)hub_spacing_cm(level));
        for (const uint32_t *j = cover->search.reached; j < cover->search.reached + cover->search.reached_count;
             j++)
            if (cover->earlier_id[*j] != NONE && had[cover->earlier_id[*j]] == cover->earlier_id[hub] &&
                hubs->own_level[*j] < level)
                nearest[*j] = hub;
    }
}

keyed_index *order_candidates(pool *memory, const street_map *map)
{
    uint32_t count = map->junctions.count;
    const bool *is_dead_end = find_dead_ends(memory, map);
    keyed_index *order = NULL;
    point *places = NULL;
    if (!is_dead_end || !ALLOCATE(memory, order, count) || !ALLOCATE(memory, places, count))
        return NULL;
    for (uint32_t j = 0; j < count; j++)
        places[j] = map->junctions.items[j].at;
    places = anchor_points(memory, map, places, count);
    for (uint32_t j = 0; places && j < count; j++) {
        bool is_passed = false;
        for (uint32_t w = map->net.first_way[j]; w < map->net.first_way[j + 1]; w++)
            is_passed |= !is_dead_end[map->net.ways[w].side / 2];
        order[j] = (keyed_index){key_of_candidate(places[j], !is_passed), j};
    }
    return places && sort_by_key(memory, order, count) ? order : NULL;
}

static bool measure_to_changes(pool *scratch, hub_cover *cover)
{
    uint32_t count = cover->search.net->junction_count, start_count = 0;
    search_start *starts = NULL;
    if (!ALLOCATE(scratch, starts, count) || !ALLOCATE(scratch, cover->to_change_cm, count))
        return false;
    for (uint32_t j = 0; j < count; j++)
        if (cover->earlier->is_changed[j])
            starts[start_count++] = (search_start){j, 0};
    search_from_all(&cover->search, starts, start_count, FAR_CM - 1);
    memcpy(cover->to_change_cm, cover->search.distance_cm, count * sizeof *cover->to_change_cm);
    return true;
}

static bool start_cover(pool *scratch, const network *net, hub_cover *cover)
{
    uint32_t count = net->junction_count;
    if (!make_search(scratch, net, &cover->search) || !ALLOCATE(scratch, cover->gap_cm, count) ||
        !ALLOCATE(scratch, cover->hub, count) || !ALLOCATE(scratch, cover->dead_end_gap_cm, count) ||
        !ALLOCATE(scratch, cover->earlier_id, count))
        return false;
    for (const keyed_index *candidate = cover->order; candidate < cover->order + count; candidate++) {
        cover->gap_cm[candidate->index] = FAR_CM;
        cover->dead_end_gap_cm[candidate->index] = is_in_dead_end(*candidate) ? FAR_CM : 0;
        cover->earlier_id[candidate->index] = NONE;
    }
    for (uint32_t j = 0; cover->earlier && j < cover->earlier->junction_count; j++)
        if (cover->earlier->junction_of[j] != NONE)
            cover->earlier_id[cover->earlier->junction_of[j]] = j;
    return !cover->earlier || measure_to_changes(scratch, cover);
}

bool choose_hubs(pool *memory, pool *scratch, const network *net, const keyed_index *order,
                 const earlier_hubs *earlier, hub_plan *hubs)
{
    uint32_t count = net->junction_count, earlier_top = earlier ? earlier->hubs->levels - 1 : 0,
             top = earlier_top > 1 && earlier_top < MOST_HUB_LEVELS ? earlier_top : 1;
    hub_cover cover = {.order = order, .earlier = earlier};
    if (!start_cover(scratch, net, &cover) || !ALLOCATE(memory, hubs->own_level, count))
        return false;
    for (uint32_t least_level = earlier_top + 1;
         least_level-- > 0;) /* One for each component, the highest first. */
        add_hubs(&cover, hubs, FAR_CM - 1, MOST_HUB_LEVELS, least_level);
    for (uint32_t j = 0; j < count; j++)
        while (hub_spacing_cm(top) < cover.gap_cm[j])
            top++;
    hubs->levels = top + 1;
    if (!ALLOCATE(memory, hubs->nearest, (size_t)count * hubs->levels))
        return false;
    for (uint32_t level = top; level > 0; level--) {
        uint32_t *nearest = hubs->nearest + (size_t)level * count;
        bool has_earlier = level < top && level <= earlier_top;
        if (has_earlier)
            add_hubs(&cover, hubs, 0, level, level);
        add_hubs(&cover, hubs, hub_spacing_cm(level), level, 0);
        memcpy(nearest, cover.hub, count * sizeof *cover.hub);
        if (has_earlier)
            restore_hubs(&cover, hubs, level, nearest);
    }
    for (uint32_t j = 0; j < count; j++) {
        hubs->nearest[j] = j;
        hubs->own_level[j] = (uint8_t)least_of(hubs->own_level[j], top);
    }
    return true;
}
