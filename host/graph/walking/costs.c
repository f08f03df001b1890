#include "graph/walking/costs.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "graph/walking/crossings.h"
#include "graph/walking/terrain.h"
#include "graph/walking/waits.h"

/* Speeds over the ground, in m/s. Those on stairs are Weidmann's. An escalator runs at 0.75 along a slope of 30
 * degrees, as London's do. */
static const double UPSTAIRS_M_S = 0.61, DOWNSTAIRS_M_S = 0.694, ESCALATOR_M_S = 0.65;

/* Stairs pass about 0.9 people a second for each metre, where level ground passes 1.3. An escalator with a
 * tread of a metre carries about 100 a minute, and a narrow one half of that. */
static const double STAIR_CAPACITY_SHARE = 0.7, ESCALATOR_PER_MIN = 100, NARROW_TREAD_M = 0.7;
static const double NARROWEST_M = 0.3;

/* Neighbouring stretches whose widths differ by less than this factor are walked as one, at the narrower. */
static const double SAME_WIDTH = 1.15;

/* Signals that follow each other within this far are the stages of one crossing, and change together. */
enum { ONE_CROSSING_CM = 2500 };

typedef struct {
    street_map *map;
    obstacle_finder obstacles;
    uint32_t id; /* Of the street that is being cut up. */
} coster;

static uint16_t time_of(street_traits traits, const stretch *part, uint32_t way)
{
    double rise = has_measured_incline(traits) ? (way ? -1 : 1) * traits.slope_per_mille / 1000.0 : NAN;
    double factor = isnan(rise) ? 1 + (double)part->extra_time[way] / FLAT_TIME : slope_time_factor(rise);
    int climb = traits.slope_per_mille != 0 ? (way ? -1 : 1) * traits.slope_per_mille
                                            : part->extra_time[way] - part->extra_time[!way];
    if (traits.kind == KIND_ESCALATOR)
        factor = WALKING_M_S / ESCALATOR_M_S;
    else if (traits.kind == KIND_STEPS)
        factor = WALKING_M_S / (climb > 0   ? UPSTAIRS_M_S
                                : climb < 0 ? DOWNSTAIRS_M_S
                                            : (UPSTAIRS_M_S + DOWNSTAIRS_M_S) / 2);
    else if (traits.kind == KIND_LIFT)
        factor = 1;
    return (uint16_t)lround(FLAT_TIME * factor);
}

static crossing_wait wait_at(const street_map *map, road_crossing crossing)
{
    return crossing.rules.control == NO_CONTROL
               ? (crossing_wait){0}
               : wait_to_cross(crossing.rules, map->source.cycle_s, map->source.green_s, crossing.is_for_half);
}

static bool is_wait(crossing_wait wait)
{
    return wait.mean_ds > 0;
}

static costed_stretch *latest_stretch(const coster *job)
{
    cost_table *costs = &job->map->costs;
    return costs->stretches.count > costs->first_stretch[job->id]
               ? &costs->stretches.items[costs->stretches.count - 1]
               : NULL;
}

static bool are_walked_alike(const costed_stretch *last, const costed_stretch *next)
{
    return last->end_cm > last->start_cm && next->end_cm > next->start_cm && !is_wait(next->waits[0]) &&
           last->capacity_per_min == next->capacity_per_min && last->time[0] == next->time[0] &&
           last->time[1] == next->time[1] &&
           fmaxf(last->width_m, next->width_m) <= SAME_WIDTH * fminf(last->width_m, next->width_m);
}

/* Adds the next part of the street, or lengthens the last if nothing tells them apart. */
static bool add_part(const coster *job, costed_stretch part)
{
    cost_table *costs = &job->map->costs;
    uint32_t count = costs->stretches.count;
    if (count == costs->first_stretch[job->id] || !are_walked_alike(&costs->stretches.items[count - 1], &part))
        return PUSH(&job->map->memory, costs->stretches, part);
    costed_stretch *last = &costs->stretches.items[count - 1];
    last->end_cm = part.end_cm;
    last->width_m = fminf(last->width_m, part.width_m);
    return true;
}

static bool add_gate(const coster *job, obstacle here, uint32_t at_cm)
{
    const costed_stretch gate = {
        at_cm, at_cm, here.width_m, here.rules.capacity_per_min, {FLAT_TIME, FLAT_TIME}, {{0}}};
    return (here.width_m == 0 && here.rules.capacity_per_min == 0) || add_part(job, gate);
}

/* A gate where several streets meet is taken to close off only those that are not roads. */
static bool add_end_gate(const coster *job, uint32_t side, const stretch *part)
{
    const street_map *map = job->map;
    uint32_t j = start_of_side(map, side), at_cm = side % 2 ? map->streets.items[side / 2].length_cm : 0;
    return (ways_out(&map->net, j) > 2 && is_carriageway(part)) ||
           add_gate(job, obstacle_at(&job->obstacles, map->junctions.items[j].at), at_cm);
}

/* Goes along the street a segment at a time. A crossing between two segments is met by whoever enters either.
 */
static bool cut_street(const coster *job)
{
    const street_map *map = job->map;
    const street *s = &map->streets.items[job->id];
    const point *line = street_line(map, job->id);
    const stretch *part = &map->stretches.items[s->first_stretch];
    double cm_a_metre = s->length_cm / fmax(line_length(line, s->point_count), 1e-9), along_m = 0;
    crossing_wait pending = {0};
    if (!add_end_gate(job, 2 * job->id, part))
        return false;
    for (uint32_t i = 1, left = part->segment_count, start_cm = 0; i < s->point_count; i++, left--) {
        if (left == 0)
            left = (++part)->segment_count;
        along_m += distance(line[i - 1], line[i]);
        bool is_last = i + 1 == s->point_count;
        uint32_t end_cm =
            is_last ? s->length_cm : least_of((uint32_t)lround(along_m * cm_a_metre), s->length_cm);
        const costed_stretch next = {start_cm,
                                     end_cm,
                                     part->width_m,
                                     part->rules.capacity_per_min,
                                     {time_of(s->traits, part, 0), time_of(s->traits, part, 1)},
                                     {pending, {0}}};
        if (end_cm > start_cm) {
            if (is_wait(pending) && latest_stretch(job))
                latest_stretch(job)->waits[1] = pending;
            if (!add_part(job, next))
                return false;
            pending = (crossing_wait){0};
        }
        obstacle here = is_last ? (obstacle){0} : obstacle_at(&job->obstacles, line[i]);
        crossing_wait wait = wait_at(map, crossing_within(part, here));
        pending = is_wait(wait) ? wait : pending;
        if (!add_gate(job, here, end_cm))
            return false;
        start_cm = end_cm;
    }
    return add_end_gate(job, 2 * job->id + 1, part);
}

/* The n-th stretch that is entered along a side of a street, or NULL past the last. */
static costed_stretch *stretch_along(const street_map *map, uint32_t side, uint32_t n)
{
    uint32_t first = map->costs.first_stretch[side / 2], count = map->costs.first_stretch[side / 2 + 1] - first;
    return n < count ? &map->costs.stretches.items[first + (side % 2 ? count - 1 - n : n)] : NULL;
}

/* A street that is mapped as a crossing has its wait at the kerb, unless it has been given one elsewhere. */
static void add_waits_at_ends(const coster *job)
{
    const street_map *map = job->map;
    const street *s = &map->streets.items[job->id];
    road_crossing ends[2] = {crossing_into(&job->obstacles, 2 * job->id),
                             crossing_into(&job->obstacles, 2 * job->id + 1)};
    bool has_wait = ends[0].rules.control != NO_CONTROL || ends[1].rules.control != NO_CONTROL;
    for (uint32_t i = 1; !has_wait && i + 1 < s->point_count; i++)
        has_wait = obstacle_at(&job->obstacles, street_line(map, job->id)[i]).rules.control != NO_CONTROL;
    for (uint32_t k = 0; !has_wait && k < s->stretch_count; k++) {
        road_crossing own = crossing_along(&map->stretches.items[s->first_stretch + k]);
        if (own.rules.control > ends[0].rules.control)
            ends[0] = ends[1] = own;
    }
    for (uint32_t way = 0; way < 2; way++)
        stretch_along(map, 2 * job->id + way, 0)->waits[way] = wait_at(map, ends[way]);
}

/* The side that leads straight on into this one, or NONE. */
static uint32_t side_before(const street_map *map, uint32_t side)
{
    const network *net = &map->net;
    uint32_t j = start_of_side(map, side), found = NONE;
    int32_t least = HALF_TURN / 4;
    for (const way_row *arm = net->ways + net->first_way[j]; arm < net->ways + net->first_way[j + 1]; arm++) {
        int32_t turn = abs((int16_t)(arm->leaving + HALF_TURN - net->ways[map->way_of_side[side]].leaving));
        if (turn < least) {
            least = turn;
            found = arm->side ^ 1;
        }
    }
    return found;
}

/* Whether someone who enters the n-th stretch of a side has just waited at other signals. */
static bool follows_signals(const street_map *map, uint32_t side, uint32_t n)
{
    for (uint32_t back_cm = 0; back_cm <= ONE_CROSSING_CM;) {
        if (n == 0) {
            side = side_before(map, side);
            if (side == NONE)
                return false;
            n = map->costs.first_stretch[side / 2 + 1] - map->costs.first_stretch[side / 2];
        }
        const costed_stretch *part = stretch_along(map, side, --n);
        back_cm += part->end_cm - part->start_cm;
        if (part->waits[side % 2].cycle_ds > 0 && back_cm <= ONE_CROSSING_CM)
            return true;
    }
    return false;
}

static bool join_stages(pool *scratch, street_map *map)
{
    LIST(crossing_wait *) later_stages = {0};
    for (uint32_t side = 0; side < 2 * map->streets.count; side++)
        for (uint32_t n = 0; stretch_along(map, side, n); n++) {
            crossing_wait *wait = &stretch_along(map, side, n)->waits[side % 2];
            if (wait->cycle_ds > 0 && follows_signals(map, side, n) && !PUSH(scratch, later_stages, wait))
                return false;
        }
    for (uint32_t i = 0; i < later_stages.count; i++)
        *later_stages.items[i] = (crossing_wait){0};
    return true;
}

static uint32_t wait_as_cm(crossing_wait wait)
{
    return (uint32_t)(wait.mean_ds * 10 * WALKING_M_S + 0.5);
}

static void sum_sides(street_map *map)
{
    cost_table *costs = &map->costs;
    for (uint32_t side = 0; side < 2 * map->streets.count; side++) {
        uint64_t effort_cm = 0, wait_cm = 0;
        for (uint32_t n = 0; stretch_along(map, side, n); n++) {
            const costed_stretch *part = stretch_along(map, side, n);
            crossing_wait wait = part->waits[side % 2];
            effort_cm += (uint64_t)(part->end_cm - part->start_cm) * part->time[side % 2] / FLAT_TIME;
            wait_cm += wait_as_cm(wait);
            costs->signals += wait.cycle_ds > 0;
            costs->assumed_signals += wait.is_timing_assumed;
            costs->other_crossings += is_wait(wait) && wait.cycle_ds == 0;
        }
        costs->effort_cm[side] = effort_cm < FAR_CM / 2 ? (uint32_t)effort_cm : FAR_CM / 2;
        costs->wait_cm[side] = wait_cm < UINT16_MAX ? (uint32_t)wait_cm : UINT16_MAX;
    }
}

static bool cost_streets(pool *scratch, street_map *map)
{
    cost_table *costs = &map->costs;
    size_t count = map->streets.count;
    coster job = {.map = map};
    *costs = (cost_table){0};
    if (!make_obstacle_finder(scratch, map, &job.obstacles) ||
        !ALLOCATE(&map->memory, costs->first_stretch, count + 1) ||
        !ALLOCATE(&map->memory, costs->effort_cm, 2 * count) ||
        !ALLOCATE(&map->memory, costs->wait_cm, 2 * count) ||
        !RESERVE(&map->memory, costs->stretches, count + count / 4))
        return false;
    for (; job.id < count; job.id++) {
        if (!cut_street(&job))
            return false;
        costs->first_stretch[job.id + 1] = costs->stretches.count;
        add_waits_at_ends(&job);
    }
    if (!join_stages(scratch, map))
        return false;
    sum_sides(map);
    return true;
}

bool find_costs(street_map *map)
{
    pool scratch = new_pool(map->memory.context);
    bool found = cost_streets(&scratch, map);
    pool_free(&scratch);
    return found;
}

bool account_for_crossings(pool *memory, const street_map *map, account *told)
{
    const cost_table *costs = &map->costs;
    crossing_wait usual =
        wait_to_cross((passing_rules){.control = SIGNALS}, map->source.cycle_s, map->source.green_s, false);
    if (costs->assumed_signals > 0 &&
        !note(
            memory, &told->notes,
            "People wait at signals on %s ways, of which %s have no timing. Those are assumed to give %g s of "
            "green in every %g s; [crossings] sets that.",
            grouped(costs->signals).text, grouped(costs->assumed_signals).text, usual.green_ds / 10.0,
            usual.cycle_ds / 10.0))
        return false;
    return costs->other_crossings == 0 ||
           note(memory, &told->notes,
                "People wait for a gap in the traffic on %s ways. A road's traffic is assumed from its class, "
                "unless it has a traffic_per_hour.",
                grouped(costs->other_crossings).text);
}

uint32_t walk_along(const street_map *map, uint32_t id, uint32_t from_cm, uint32_t to_cm)
{
    uint32_t way = to_cm < from_cm, low_cm = least_of(from_cm, to_cm), high_cm = most_of(from_cm, to_cm);
    if (low_cm == high_cm)
        return 0;
    if (is_barred_side(map, 2 * id + way))
        return FAR_CM;
    uint64_t cost_cm = 0;
    for (uint32_t k = map->costs.first_stretch[id]; k < map->costs.first_stretch[id + 1]; k++) {
        const costed_stretch *part = &map->costs.stretches.items[k];
        uint32_t start_cm = most_of(part->start_cm, low_cm), end_cm = least_of(part->end_cm, high_cm);
        uint32_t entry_cm = way ? part->end_cm : part->start_cm;
        if (start_cm < end_cm)
            cost_cm += (uint64_t)(end_cm - start_cm) * part->time[way] / FLAT_TIME;
        if (entry_cm >= low_cm && entry_cm <= high_cm && entry_cm != to_cm)
            cost_cm += wait_as_cm(part->waits[way]);
    }
    return cost_cm < FAR_CM ? (uint32_t)cost_cm : FAR_CM - 1;
}

double reach_along(const street_map *map, uint32_t side, uint32_t from_cm, double budget_cm)
{
    uint32_t way = side % 2;
    double at_cm = from_cm, onward = way ? -1 : 1;
    for (uint32_t n = 0; !is_barred_side(map, side) && stretch_along(map, side, n); n++) {
        const costed_stretch *part = stretch_along(map, side, n);
        double left_cm = onward * ((way ? part->start_cm : part->end_cm) - at_cm);
        if (at_cm == (way ? part->end_cm : part->start_cm))
            budget_cm -= wait_as_cm(part->waits[way]);
        if (budget_cm <= 0)
            break;
        double walked_cm = fmin(fmax(left_cm, 0), budget_cm * FLAT_TIME / part->time[way]);
        at_cm += onward * walked_cm;
        budget_cm -= walked_cm * part->time[way] / FLAT_TIME;
    }
    return at_cm;
}

double capacity_per_s(const street_map *map, uint32_t id, const costed_stretch *part, double per_m_s)
{
    uint16_t kind = part->end_cm > part->start_cm ? map->streets.items[id].traits.kind : KIND_UNKNOWN;
    if (part->capacity_per_min > 0)
        return part->capacity_per_min / 60.0;
    if (kind == KIND_ESCALATOR)
        return ESCALATOR_PER_MIN / 60 * (part->width_m < NARROW_TREAD_M ? 0.5 : 1);
    return per_m_s * fmax(part->width_m, NARROWEST_M) * (kind == KIND_STEPS ? STAIR_CAPACITY_SHARE : 1);
}

double narrowest_m(const street_map *map, uint32_t id)
{
    double width_m = INFINITY;
    for (uint32_t k = map->costs.first_stretch[id]; k < map->costs.first_stretch[id + 1]; k++)
        if (map->costs.stretches.items[k].width_m > 0)
            width_m = fmin(width_m, map->costs.stretches.items[k].width_m);
    return isinf(width_m) ? 0 : width_m;
}

bool make_cost_network(pool *memory, const street_map *map, network *costed)
{
    if (!copy_network(memory, &map->net, costed))
        return false;
    for (way_row *way = costed->ways; way < costed->ways + 2 * (size_t)map->streets.count; way++)
        way->length_cm = cost_of_side(map, way->side);
    return true;
}
