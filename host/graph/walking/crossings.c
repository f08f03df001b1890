#include "graph/walking/crossings.h"

#include "base/numbers.h"
#include "base/pool.h"

#include <stdlib.h>

/* An arm lies beside a way if it leaves the junction at an angle between these. */
enum { LEAST_BESIDE = HALF_TURN / 7, MOST_BESIDE = HALF_TURN * 5 / 6, LEAST_OPPOSITE = HALF_TURN * 3 / 4 };
enum { MOST_ARMS = 16 }; /* A junction with more is in a square, and not on a road. */

/* Crossings and stop lines are mapped a little way along the arms of the junction that they belong to. */
static const double JUNCTION_REACH_M = 20;

/* A crossing whose road is not in the map is taken to be of a quiet one. */
static const float UNSEEN_TRAFFIC_PER_HOUR = 100;

static uint64_t key_of_place(point at)
{
    return hash_bytes(0, &at, sizeof at);
}

enum { KEY_BITS = 1 << 19 };

bool make_obstacle_finder(pool *memory, const street_map *map, obstacle_finder *finder)
{
    *finder = (obstacle_finder){.map = map};
    if (!ALLOCATE(memory, finder->by_place, map->obstacles.count) ||
        !ALLOCATE(memory, finder->key_bits, KEY_BITS / 8))
        return false;
    for (uint32_t i = 0; i < map->obstacles.count; i++) {
        uint64_t key = key_of_place(map->obstacles.items[i].at);
        finder->by_place[i] = (keyed_index){key, i};
        finder->key_bits[key % KEY_BITS / 8] |= (uint8_t)(1U << key % 8);
    }
    return sort_by_key(memory, finder->by_place, map->obstacles.count);
}

static float first_given(float one, float other)
{
    return one > 0 ? one : other;
}

/* The stronger control counts, and of the numbers, the first that is given. */
static passing_rules combined(passing_rules one, passing_rules other)
{
    return (passing_rules){(uint16_t)most_of(one.control, other.control),
                           one.flags | other.flags,
                           first_given(one.traffic_per_hour, other.traffic_per_hour),
                           first_given(one.cycle_s, other.cycle_s),
                           first_given(one.green_s, other.green_s),
                           first_given(one.capacity_per_min, other.capacity_per_min)};
}

obstacle obstacle_at(const obstacle_finder *finder, point at)
{
    const obstacle_list *all = &finder->map->obstacles;
    obstacle found = {0};
    uint64_t key = key_of_place(at);
    if (!(finder->key_bits[key % KEY_BITS / 8] >> key % 8 & 1))
        return found;
    for (uint32_t i = find_key(finder->by_place, all->count, key);
         i < all->count && finder->by_place[i].key == key; i++) {
        const obstacle *one = &all->items[finder->by_place[i].index];
        found = (obstacle){at, first_given(found.width_m, one->width_m), combined(found.rules, one->rules)};
    }
    return found;
}

static const stretch *first_stretch_of(const street_map *map, uint32_t side)
{
    const street *s = &map->streets.items[side / 2];
    return &map->stretches.items[s->first_stretch + (side % 2 ? s->stretch_count - 1 : 0)];
}

/* What a path says of the crossing that it is. A road says nothing. */
static passing_rules rules_as_crossing(const stretch *part)
{
    return is_carriageway(part) ? (passing_rules){0} : part->rules;
}

/* The controls on an arm that are near to its junction. */
static passing_rules controls_near(const obstacle_finder *finder, uint32_t side)
{
    const point *line = street_line(finder->map, side / 2);
    uint32_t last = finder->map->streets.items[side / 2].point_count - 1;
    passing_rules found = {0};
    double along_m = 0;
    for (uint32_t i = 1; i <= last; i++) {
        point at = line[side % 2 ? last - i : i];
        along_m += distance(line[side % 2 ? last - i + 1 : i - 1], at);
        if (along_m > JUNCTION_REACH_M)
            break;
        found = combined(found, obstacle_at(finder, at).rules);
    }
    found.traffic_per_hour = 0;
    return found;
}

/* The other arms of a junction, as they are seen from one way out. */
typedef struct {
    float traffic_beside[2]; /* Of the busiest road to the left, and to the right... */
    uint32_t side_beside[2]; /* ...and those roads. */
    bool has_opposite, has_road;
    passing_rules opposite; /* Of a path that comes straight on into this way. */
} junction_view;

static junction_view look_from(const street_map *map, uint32_t side)
{
    const network *net = &map->net;
    const way_row *own = &net->ways[map->way_of_side[side]];
    uint32_t j = start_of_side(map, side);
    junction_view view = {.has_opposite = ways_out(net, j) > 3};
    for (uint32_t w = net->first_way[j]; w < net->first_way[j + 1] && ways_out(net, j) <= MOST_ARMS; w++) {
        const way_row *arm = &net->ways[w];
        const stretch *part = first_stretch_of(map, arm->side);
        int32_t leftward = (int16_t)(arm->leaving - own->leaving), apart = abs(leftward);
        view.has_road |= is_carriageway(part);
        if (apart >= LEAST_OPPOSITE) {
            view.has_opposite = true;
            view.opposite = combined(view.opposite, rules_as_crossing(part));
        }
        if (is_carriageway(part) && apart >= LEAST_BESIDE && apart <= MOST_BESIDE &&
            part->rules.traffic_per_hour > view.traffic_beside[leftward < 0]) {
            view.traffic_beside[leftward < 0] = part->rules.traffic_per_hour;
            view.side_beside[leftward < 0] = arm->side;
        }
    }
    return view;
}

static road_crossing crossing_of(passing_rules rules, float traffic_per_hour, bool is_for_half)
{
    rules.control = (uint16_t)most_of(rules.control, UNMARKED);
    rules.traffic_per_hour = first_given(rules.traffic_per_hour, traffic_per_hour);
    return (road_crossing){rules, is_for_half};
}

road_crossing crossing_into(const obstacle_finder *finder, uint32_t side)
{
    const street_map *map = finder->map;
    uint32_t j = start_of_side(map, side), arms = ways_out(&map->net, j);
    const stretch *own = first_stretch_of(map, side);
    const passing_rules marked = obstacle_at(finder, map->junctions.items[j].at).rules;
    const junction_view view = look_from(map, side);
    passing_rules rules = combined(combined(marked, rules_as_crossing(own)), view.opposite);

    /* People cross on whichever hand has less traffic. Where the way only branches off the road, half of them
     * were on its side already. */
    float traffic_per_hour = fminf(view.traffic_beside[0], view.traffic_beside[1]);
    if (traffic_per_hour > 0) {
        for (int hand = 0; hand < 2 && marked.control == NO_CONTROL && own->rules.control == NO_CONTROL; hand++)
            rules = combined(rules, controls_near(finder, view.side_beside[hand]));
        return crossing_of(rules, traffic_per_hour, !view.has_opposite && own->rules.control == NO_CONTROL);
    }
    bool is_on_its_path = !view.has_road && (arms == 2 || own->rules.control != NO_CONTROL);
    bool is_crossed = marked.flags & SPANS_A_ROAD || (marked.control != NO_CONTROL && is_on_its_path);
    return is_crossed ? crossing_of(rules, UNSEEN_TRAFFIC_PER_HOUR, false) : (road_crossing){0};
}

/* Those who walk along a road pass its crossings by. */
road_crossing crossing_within(const stretch *part, obstacle here)
{
    bool is_crossed =
        here.rules.flags & SPANS_A_ROAD || (here.rules.control != NO_CONTROL && !is_carriageway(part));
    return is_crossed
               ? crossing_of(combined(rules_as_crossing(part), here.rules), UNSEEN_TRAFFIC_PER_HOUR, false)
               : (road_crossing){0};
}

road_crossing crossing_along(const stretch *part)
{
    return part->rules.control != NO_CONTROL ? crossing_of(part->rules, UNSEEN_TRAFFIC_PER_HOUR, false)
                                             : (road_crossing){0};
}
