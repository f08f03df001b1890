#include "mind/guidance.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/pool.h"
#include "graph/one_way.h"
#include "graph/walking/overlay.h"
#include "kernels/crowd/guidance.h"
#include "mind/hubs.h"

enum {
    /* A field has bits for its ways only if its units are then no coarser than this. */
    COARSEST_PACKED_BITS = 8,
    /* Hubs are spaced as if no street were shorter, so rounding up to such units adds at most a half. */
    SHORTEST_SPACING_STREET_CM = 2 << COARSEST_PACKED_BITS,
    /* The reach, in its own spacings, of a level that no trip should need: just enough to hand over. */
    THIN_REACH = 3,
    /* What the fields of a junction usually take, with some to spare. Room that is not used costs nothing. */
    USUAL_PAGES = 64,
    USUAL_CHAPTERS = 64,
    JUNCTIONS_AN_ITEM = 4096
};

/* What is worked out for one order. */
typedef struct {
    OWN_CACHE_LINES pool memory;
    field_order *order;
    passage_row *passages;
    hub_plan hubs;
    bundle_row shapes[MOST_HUB_LEVELS]; /* For the hubs of each level: a bundle that is still empty. */
    LIST(bundle_row) bundles;
    uint32_t first_field;
} field_plan;

typedef struct {
    const street_map *map;
    const keyed_index *candidates, *base_candidates; /* For hubs. */
    overlay edit;                                    /* If the map has a base. */
    field_plan *plans, *current;
    guidance *made;
} guidance_job;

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
        return choose_hubs(&plan->memory, scratch, &spacing, job->candidates, NULL, &plan->hubs);
    const earlier_hubs kept = {&base_hubs, job->edit.junction_of, map->base->junctions.count};
    return make_spacing_network(scratch, map->base, order->base_known, order->unknown_factor, &base_spacing) &&
           choose_hubs(scratch, scratch, &base_spacing, job->base_candidates, NULL, &base_hubs) &&
           choose_hubs(&plan->memory, scratch, &spacing, job->candidates, &kept, &plan->hubs);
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
    order->levels = plan->hubs.levels;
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
        plan->shapes[level] = shape_for(fmax(reach_cm, THIN_REACH * spacing_cm), order->way_bits);
    }
}

/* The coarsest come first, since they take longest. */
static bool bundle_hubs(field_plan *plan, uint32_t junction_count)
{
    for (uint32_t level = plan->hubs.levels; level-- > 0;)
        for (uint32_t j = 0, count = 0; j < junction_count; j++) {
            if (plan->hubs.own_level[j] != level)
                continue;
            if (count % LANES == 0 && !PUSH(&plan->memory, plan->bundles, plan->shapes[level]))
                return false;
            plan->bundles.items[plan->bundles.count - 1].hubs[count++ % LANES] = j;
        }
    return true;
}

static bool plan_fields(void *shared, uint32_t worker, uint32_t item)
{
    const guidance_job *job = shared;
    field_plan *plan = &job->plans[item];
    pool scratch = new_pool(plan->memory.context);
    bool found = measure_passages(plan) && find_hubs(&scratch, job, plan);
    (void)worker;
    pool_free(&scratch);
    if (found)
        shape_levels(plan);
    return found && bundle_hubs(plan, job->map->junctions.count);
}

/* Has the back end build what the tables have room for, and makes more room until it has built all. */
static bool build_fields(pool *memory, const backend *engine, const guidance_job *job)
{
    field_plan *plan = job->current;
    guidance *made = job->made;
    field_row *fields = made->fields.items + plan->first_field;
    for (size_t wanted = job->map->junctions.count + (size_t)CHAPTER_PAGES; plan->bundles.count > 0;) {
        if (!RESERVE(memory, made->pages, wanted) || !RESERVE(memory, made->chapters, wanted))
            return false;
        shelf_row shelf = {0,
                           0,
                           made->pages.capacity - made->pages.count,
                           made->chapters.capacity - made->chapters.count,
                           made->pages.count,
                           made->chapters.count};
        const field_job work = {job->map->net.first_way,
                                plan->passages,
                                job->map->junctions.count,
                                plan->bundles.items,
                                plan->bundles.count,
                                &shelf,
                                fields,
                                made->chapters.items + made->chapters.count,
                                made->pages.items + made->pages.count};
        if (!engine->ops->build_fields(engine, &work))
            return false;
        made->pages.count += least_of(shelf.page_count, shelf.page_room);
        made->chapters.count += least_of(shelf.chapter_count, shelf.chapter_room);
        plan->bundles.count = 0;
        for (const bundle_row *bundle = work.bundles; bundle < work.bundles + work.bundle_count; bundle++)
            if (fields[bundle->hubs[0]].first_row == 0)
                plan->bundles.items[plan->bundles.count++] = *bundle;
        wanted *= plan->bundles.count == work.bundle_count ? 2 : 1;
    }
    return true;
}

/* By the triangle inequality, whoever is no farther from the coarse hub than the fine field has left of its
 * reach there is within the fine field. A coarser unit never makes a walk shorter. 0 if the coarse hub is out
 * of reach. */
static uint16_t find_handover(const guidance_job *job, uint32_t coarse_hub, uint32_t fine_hub)
{
    const field_plan *plan = job->current;
    const world town = {.chapters = job->made->chapters.items, .pages = job->made->pages.items};
    const bundle_row *coarse = &plan->shapes[plan->hubs.own_level[coarse_hub]];
    field_row fine = job->made->fields.items[plan->first_field + fine_hub];
    uint32_t left = nearness_at(&town, fine, coarse_hub);
    if (coarse_hub == fine_hub || left == 0)
        return left > 0;
    return (uint16_t)(coarse->nearness -
                      least_of((left - 1) << fine.unit_bits >> coarse->unit_bits, coarse->nearness - 1));
}

static bool plan_legs(void *shared, uint32_t worker, uint32_t item)
{
    const guidance_job *job = shared;
    const field_plan *plan = job->current;
    const world town = {.chapters = job->made->chapters.items, .pages = job->made->pages.items};
    uint32_t levels = plan->hubs.levels, count = job->map->junctions.count;
    bool is_sound = true;
    (void)worker;
    for (uint32_t j = item * JUNCTIONS_AN_ITEM; j < least_of((item + 1) * JUNCTIONS_AN_ITEM, count); j++) {
        leg_row *legs = job->made->legs.items + plan->order->first_leg + (size_t)j * levels;
        for (uint32_t level = 0, finer = j; level < levels; level++) {
            uint32_t hub = plan->hubs.nearest[(size_t)level * count + j];
            legs[level] = (leg_row){plan->first_field + hub, find_handover(job, hub, finer), (uint16_t)level};
            is_sound &= legs[level].handover > 0;
            finer = hub;
        }
        is_sound &= nearness_at(&town, job->made->fields.items[legs[levels - 1].field], j) > 0;
    }
    return is_sound || fail(job->map->memory.context, WEND_BAD_INPUT,
                            "the map has a shortest path of over 20,000 streets, which is the limit");
}

static bool build_all(pool *memory, const backend *engine, guidance_job *job, uint32_t order_count)
{
    guidance *made = job->made;
    uint32_t count = job->map->junctions.count;
    size_t field_count = (size_t)order_count * count, leg_count = 0;
    for (uint32_t i = 0; i < order_count; i++)
        leg_count += (size_t)count * job->plans[i].hubs.levels;
    if (!RESERVE(memory, made->fields, field_count) || !RESERVE(memory, made->legs, leg_count) ||
        !RESERVE(memory, made->pages, field_count * USUAL_PAGES) ||
        !RESERVE(memory, made->chapters, field_count * least_of(chapters_for(count) + 1, USUAL_CHAPTERS)))
        return false;
    made->pages.count = made->chapters.count = 1;
    for (job->current = job->plans; job->current < job->plans + order_count; job->current++) {
        job->current->first_field = made->fields.count;
        job->current->order->first_leg = made->legs.count;
        made->fields.count += count;
        made->legs.count += count * job->current->hubs.levels;
        if (!build_fields(memory, engine, job) ||
            !run_in_parallel(
                memory->context,
                (parallel_loop){.count = divide_up(count, JUNCTIONS_AN_ITEM), .work = plan_legs, .job = job}))
            return false;
        pool_free(&job->current->memory);
    }
    return true;
}

bool make_guidance(pool *memory, const backend *engine, const street_map *map, field_order *orders,
                   uint32_t order_count, guidance *made)
{
    wend_context *context = memory->context;
    pool scratch = new_pool(context);
    *made = (guidance){0};
    guidance_job job = {.map = map, .made = made};
    job.candidates = order_candidates(&scratch, map);
    job.base_candidates = map->base && job.candidates ? order_candidates(&scratch, map->base) : job.candidates;
    bool built = job.base_candidates && (!map->base || make_overlay(&scratch, map, &job.edit)) &&
                 ALLOCATE(&scratch, job.plans, order_count);
    for (uint32_t i = 0; built && i < order_count; i++)
        job.plans[i] = (field_plan){.memory = new_pool(context), .order = &orders[i]};
    built = built &&
            run_in_parallel(context,
                            (parallel_loop){"choosing hubs", "mental maps", order_count, plan_fields, &job}) &&
            build_all(memory, engine, &job, order_count);
    for (uint32_t i = 0; job.plans && i < order_count; i++)
        pool_free(&job.plans[i].memory);
    pool_free(&scratch);
    return built;
}
