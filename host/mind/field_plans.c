#include "mind/field_plans.h"

#include "base/pool.h"
#include "graph/one_way.h"
#include "kernels/crowd/guidance.h"

enum {
    /* A field has bits for its ways only if its units are then no coarser than this. */
    COARSEST_PACKED_BITS = 8,
    /* Hubs are spaced as if no street were shorter, so rounding up to such units adds at most a half. */
    SHORTEST_SPACING_STREET_CM = 2 << COARSEST_PACKED_BITS,
    /* The reach, in its own spacings, of a level that no trip should need: just enough to hand over. */
    THIN_REACH = 3
};

/* What a side of a street costs to someone with this mental map. */
static uint32_t seeming_cost_cm(const street_map *map, const uint32_t *known, uint32_t unknown_factor,
                                uint32_t side)
{
    uint64_t factor = known[side / 2 / 32] >> side / 2 % 32 & 1 ? UNIT : unknown_factor;
    uint64_t cost_cm = map->costs.effort_cm[side] * factor / UNIT + map->costs.wait_cm[side];
    return cost_cm < FAR_CM ? (uint32_t)cost_cm : FAR_CM - 1;
}

/* A network in which no walk is shorter than it seems in either direction. Hubs are spaced by this. */
static bool make_spacing_network(pool *scratch, const street_map *map, const uint32_t *known,
                                 uint32_t unknown_factor, network *both_ways)
{
    network seeming, toward;
    if (!copy_network(scratch, &map->net, &seeming))
        return false;
    for (way_row *way = seeming.ways; way < seeming.ways + 2 * (size_t)seeming.street_count; way++) {
        uint32_t longer_cm = most_of(seeming_cost_cm(map, known, unknown_factor, way->side),
                                     seeming_cost_cm(map, known, unknown_factor, way->side ^ 1));
        way->length_cm =
            is_closed_street(map, way->side / 2) ? FAR_CM : most_of(longer_cm, SHORTEST_SPACING_STREET_CM);
    }
    return make_network_toward(scratch, &seeming, map->barred_side, &toward) &&
           make_network_both_ways(scratch, &seeming, &toward, both_ways);
}

static bool find_hubs(pool *scratch, const guidance_job *job, field_plan *plan)
{
    const field_order *order = plan->order;
    const street_map *map = order->map;
    network spacing, base_spacing;
    hub_plan base_hubs;
    if (!make_spacing_network(scratch, map, order->known, order->unknown_factor, &spacing))
        return false;
    if (!map->base)
        return choose_hubs(&plan->kept_memory, scratch, &spacing, job->candidates, NULL, &plan->notes->hubs);
    const earlier_hubs kept = {plan->earlier ? &plan->earlier->hubs : &base_hubs, job->edit->junction_of,
                               map->base->junctions.count, job->is_changed};
    return (plan->earlier ||
            (make_spacing_network(scratch, map->base, order->base_known, order->unknown_factor,
                                  &base_spacing) &&
             choose_hubs(scratch, scratch, &base_spacing, job->base_candidates, NULL, &base_hubs))) &&
           choose_hubs(&plan->kept_memory, scratch, &spacing, job->candidates, &kept, &plan->notes->hubs);
}

static bool measure_passages(field_plan *plan)
{
    const field_order *order = plan->order;
    const street_map *map = order->map;
    if (!ALLOCATE(&plan->memory, plan->passages, 2 * (size_t)map->streets.count))
        return false;
    for (size_t w = 0; w < 2 * (size_t)map->streets.count; w++) {
        uint32_t costs_cm[2];
        for (uint32_t is_back = 0; is_back < 2; is_back++) {
            uint32_t side = map->net.ways[w].side ^ is_back;
            costs_cm[is_back] = is_barred_side(map, side)
                                    ? FAR_CM
                                    : seeming_cost_cm(map, order->known, order->unknown_factor, side);
        }
        plan->passages[w] = (passage_row){map->net.ways[w].to, costs_cm[0], costs_cm[1]};
    }
    return true;
}

static bundle_row shape_for(double reach_cm, uint32_t way_bits)
{
    uint32_t whole_cm = (uint32_t)fmin(reach_cm, FAR_CM), unit_bits = 0;
    while (whole_cm >> unit_bits >= (uint32_t)MOST_ENTRY >> way_bits)
        if (way_bits > 0 && unit_bits == COARSEST_PACKED_BITS)
            way_bits = 0;
        else
            unit_bits++;
    bundle_row shape = {.nearness = (whole_cm >> unit_bits) + 1,
                        .unit_bits = (uint16_t)unit_bits,
                        .way_bits = (uint16_t)way_bits};
    memset(shape.hubs, 0xff, sizeof shape.hubs);
    return shape;
}

/* The last useful level stretches its reach by up to a third, if that saves the one above it. */
static void shape_levels(field_plan *plan)
{
    field_order *order = plan->order;
    order->levels = plan->notes->hubs.levels;
    order->useful_level = order->levels - 1;
    order->finest_reach_cm = order->reach_in_spacings * (uint32_t)hub_spacing_cm(1);
    double reach_cm = 0;
    for (uint32_t level = 0; level < order->levels; level++) {
        double spacing_cm = (double)hub_spacing_cm(level), needed_cm = 100 * order->longest_m + spacing_cm;
        if (level <= order->useful_level)
            reach_cm = ldexp(order->finest_reach_cm, (int)level);
        if (level <= order->useful_level && needed_cm <= reach_cm * 4 / 3) {
            order->useful_level = level;
            reach_cm = fmax(needed_cm, reach_cm / 2);
        }
        plan->notes->shapes[level] = shape_for(fmax(reach_cm, THIN_REACH * spacing_cm), order->way_bits);
    }
}

/* The base's field of a hub, if it has the same shape and covers no junction that the edit has touched.
 * Otherwise one that is yet to be built. */
static field_row field_to_keep(const guidance_job *job, const field_plan *plan, uint32_t hub)
{
    enum { MOST_TOUCHED = 2000 }; /* With more, looking for them would take as long as building. */
    const world town = {.chapters = job->earlier->chapters.items, .pages = job->earlier->pages.items};
    const index_list touched = job->edit->touched;
    uint32_t base_hub = job->edit->base_ids[hub];
    if (base_hub == NONE || touched.count > MOST_TOUCHED ||
        memcmp(&plan->notes->shapes[plan->notes->hubs.own_level[hub]],
               &plan->earlier->shapes[plan->earlier->hubs.own_level[base_hub]], sizeof(bundle_row)) != 0)
        return (field_row){0};
    field_row field =
        job->earlier->fields.items[(size_t)(plan - job->plans) * job->map->base->junctions.count + base_hub];
    for (uint32_t i = 0; i < touched.count; i++)
        if (touched.items[i] / CHAPTER_JUNCTIONS - field.first_chapter < field.chapter_count &&
            *field_entry(&town, field, touched.items[i]) != 0)
            return (field_row){0};
    field.is_of_base = true;
    return field;
}

/* The coarsest come first, since they take longest. */
static bool bundle_hubs(const guidance_job *job, field_plan *plan)
{
    uint32_t junction_count = job->map->junctions.count;
    field_row *fields = job->made->fields.items + plan->first_field;
    for (uint32_t j = 0; plan->earlier && j < junction_count; j++)
        fields[j] = field_to_keep(job, plan, j);
    for (uint32_t level = plan->notes->hubs.levels; level-- > 0;)
        for (uint32_t j = 0, count = 0; j < junction_count; j++) {
            if (plan->notes->hubs.own_level[j] != level || (plan->earlier && fields[j].is_of_base))
                continue;
            if (count % LANES == 0 && !PUSH(&plan->memory, plan->bundles, plan->notes->shapes[level]))
                return false;
            plan->bundles.items[plan->bundles.count - 1].hubs[count++ % LANES] = j;
        }
    return true;
}

bool plan_fields(void *shared, uint32_t worker, uint32_t item)
{
    guidance_job *job = shared;
    if (item == job->order_count)
        return make_chordal_graph(&job->chordal_memory, &job->map->net, &job->chordal);
    field_plan *plan = &job->plans[item];
    pool scratch = new_pool(plan->memory.context);
    bool found = measure_passages(plan) && find_hubs(&scratch, job, plan);
    (void)worker;
    pool_free(&scratch);
    if (found)
        shape_levels(plan);
    return found && bundle_hubs(job, plan);
}
