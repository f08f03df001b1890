#include "mind/minds.h"

#include "base/pool.h"
#include "graph/walking/overlay.h"

#include "mind/landmarks.h"
#include "mind/memory.h"
#include "mind/mental_map.h"
#include "syntax/prominence.h"

/* Of guidance fields, in hub spacings. Heading for a hub instead of the goal adds about 1 % to a trip at the
 * first, which is little beside what a mental map adds, and about 0.4 % at the second. */
enum { GUIDED_REACH = 3, SHORTEST_REACH = 5 };

/* The strategy whose mental map and fields an archetype has. */
static uint64_t guide_of(const archetype *kind)
{
    return kind->strategy == LANDMARK ? SHORTEST : kind->strategy == FINE_TO_COARSE ? GUIDED : kind->strategy;
}

static archetype_row flatten(const street_map *map, const scenario *settings, const archetype *kind)
{
    bool is_guided = guide_of(kind) == GUIDED;
    return (archetype_row){
        .strategy = (uint32_t)kind->strategy,
        .unknown_factor = is_guided ? in_units(settings->unknown_factor) : UNIT,
        .exploring = in_units(kind->exploring),
        .slowest_mm_s = (uint32_t)lround(1000 * kind->speed_m_s * (1 - kind->speed_spread)),
        .speed_range_mm_s = (uint32_t)lround(2000 * kind->speed_m_s * kind->speed_spread),
        .half_turn_cm = is_guided ? (uint32_t)lround(200 * kind->turn_weight_m) : 0,
        .whim_cm = is_guided ? (uint32_t)lround(100 * kind->whim_m) : 0,
        .crowd_cm = is_guided ? (int32_t)lround(-100 * kind->crowd_liking_m * UNIT / 1000) : 0,
        .comfort_low = (uint32_t)lround(1000 * kind->comfort_low_per_m2),
        .comfort_high = (uint32_t)lround(1000 * kind->comfort_high_per_m2),
        .linearity_weight = in_units(kind->linearity_weight),
        .lead_weight = in_units(kind->lead_weight),
        .density_weight = in_units(kind->density_weight),
        .area_weight = in_units(kind->area_weight),
        .connectivity_weight = in_units(kind->connectivity_weight),
        .patience = in_units(kind->give_up_ratio),
        .agent_weight = in_units(kind->agent_weight),
        .goal_weight = in_units(kind->goal_weight),
        .seen_factor = in_units(kind->visibility_factor),
        .best_landmarks = (uint32_t)kind->best_landmarks,
        .unseen_landmarks = (uint32_t)kind->unseen_landmarks,
        .memories = memory_count(map, kind),
        .junction_count = map->junctions.count,
        .number = (uint32_t)(kind - settings->archetypes.items),
    };
}

static const street_map *map_of(known_town town, const archetype *kind)
{
    return kind->step_free ? town.step_free : town.map;
}

/* Archetypes of one strategy that know the same streets share one mental map, and one set of fields. */
static uint32_t first_alike(const scenario *settings, uint32_t index)
{
    const archetype *kinds = settings->archetypes.items;
    uint32_t i = 0;
    while (!(kinds[i].share > 0 && know_alike(settings, &kinds[i], &kinds[index]) &&
             guide_of(&kinds[i]) == guide_of(&kinds[index]) && kinds[i].step_free == kinds[index].step_free))
        i++;
    return i;
}

/* A walk takes more than its share of unknown streets, since it starts and ends in them. */
static field_order order_fields(known_town town, const scenario *settings, const archetype *kind,
                                const uint32_t *known, const uint32_t *base_known)
{
    bool is_guided = guide_of(kind) == GUIDED;
    double unknown = fmin(1.5 * (1 - known_share(settings, kind)), 1);
    return (field_order){.map = map_of(town, kind),
                         .known = known,
                         .base_known = base_known,
                         .unknown_factor = is_guided ? in_units(settings->unknown_factor) : UNIT,
                         .reach_in_spacings = is_guided ? GUIDED_REACH : SHORTEST_REACH,
                         .way_bits = is_guided ? WAY_BITS : 0,
                         .longest_m = town.longest_trip_m * (1 + unknown * (settings->unknown_factor - 1))};
}

/* Fills in the tables of mental maps and fields, and where in those each archetype's own are. */
static bool give_knowledge(pool *memory, known_town town, const scenario *settings, cohort *minds,
                           table *tables)
{
    field_order orders[MOST_MEMBERS] = {{0}};
    uint32_t order_of[MOST_MEMBERS] = {0}, order_count = 0, words = mental_map_words(town.map);
    const uint32_t *base_known =
        town.base_known ? town.base_known
                        : make_mental_maps(memory, base_of(town.map), town.base_prominence, settings);
    const uint32_t *known = carry_mental_maps(memory, town.map, base_known, settings);
    const archetype *kinds = settings->archetypes.items;
    if (!known)
        return false;
    for (uint32_t i = 0; i < settings->archetypes.count; i++)
        if (kinds[i].share > 0 && first_alike(settings, i) == i && !goes_by_sight((uint32_t)kinds[i].strategy))
            orders[order_of[i] = order_count++] =
                order_fields(town, settings, &kinds[i], known + (size_t)i * words,
                             base_known + (size_t)i * mental_map_words(base_of(town.map)));
    guidance fields = {0};
    if (order_count > 0 &&
        !make_guidance(memory, town.engine, town.map, orders, order_count, town.earlier, &fields))
        return false;
    if (town.fields)
        *town.fields = fields;
    if (town.earlier.fields)
        tables[TABLE_base_ids] = TABLE_OF(town.earlier.edit->base_ids, town.map->junctions.count);
    for (uint32_t i = 0; i < settings->archetypes.count; i++) {
        archetype_row *row = &minds[i].row.archetype;
        row->first_known = kinds[i].share > 0 ? first_alike(settings, i) * words : 0;
        if (!(kinds[i].share > 0) || goes_by_sight(row->strategy))
            continue;
        const field_order *order = &orders[order_of[first_alike(settings, i)]];
        row->levels = order->levels;
        row->useful_level = order->useful_level;
        row->finest_reach_cm = order->finest_reach_cm;
        row->first_leg = order->first_leg;
    }
    tables[TABLE_known] = TABLE_OF(known, settings->archetypes.count * words);
    tables[TABLE_legs] = TABLE_OF(fields.legs.items, fields.legs.count);
    tables[TABLE_fields] = TABLE_OF(fields.fields.items, fields.fields.count);
    tables[TABLE_chapters] = TABLE_OF(fields.chapters.items, fields.chapters.count);
    tables[TABLE_pages] = TABLE_OF(fields.pages.items, fields.pages.count);
    return true;
}

/* Archetypes that steer by landmarks over the same streets have the same `*sightings`. */
static bool give_landmarks(pool *memory, known_town town, const scenario *settings, const archetype *kind,
                           table *tables, sighting_row **sightings)
{
    *sightings =
        *sightings ? *sightings : make_sightings(memory, map_of(town, kind), town.prominence, settings);
    uint32_t *chances = *sightings ? make_chances(memory, kind->choice_exponent) : NULL;
    tables[TABLE_sightings] = TABLE_OF(*sightings, (size_t)town.map->junctions.count * SIGHTINGS);
    tables[TABLE_chances] = TABLE_OF(chances, UNIT + 1);
    return chances != NULL;
}

static bool give_memories(pool *memory, const street_map *map, const scenario *settings, cohort *cohorts,
                          uint32_t index)
{
    const archetype *kind = &settings->archetypes.items[index];
    table *tables = cohorts[index].tables;
    for (uint32_t i = 0; i < index; i++) {
        const archetype *other = &settings->archetypes.items[i];
        if (other->share > 0 && other->strategy == FINE_TO_COARSE && remember_alike(settings, kind, other)) {
            tables[TABLE_recalls] = cohorts[i].tables[TABLE_recalls];
            tables[TABLE_steps] = cohorts[i].tables[TABLE_steps];
            return true;
        }
    }
    memory_tables made;
    if (!make_memory_tables(memory, map, settings, kind, &made))
        return false;
    tables[TABLE_recalls] = TABLE_OF(made.recalls, (size_t)memory_count(map, kind) * map->junctions.count);
    tables[TABLE_steps] = TABLE_OF(made.steps.items, made.steps.count);
    return true;
}

bool minds_need_prominence(const street_map *map, const scenario *settings)
{
    bool needs = false;
    for (uint32_t i = 0; i < settings->archetypes.count; i++) {
        const archetype *kind = &settings->archetypes.items[i];
        needs |= kind->share > 0 && (known_share(settings, kind) < 1 ||
                                     (kind->strategy == LANDMARK && generates_landmarks(map, settings)));
    }
    return needs;
}

bool minds_need_isovists(const scenario *settings)
{
    bool needs = false;
    for (uint32_t i = 0; i < settings->archetypes.count; i++)
        needs |= settings->archetypes.items[i].share > 0 &&
                 goes_by_sight((uint32_t)settings->archetypes.items[i].strategy);
    return needs;
}

bool minds_need_step_free_view(const scenario *settings)
{
    bool needs = false;
    for (uint32_t i = 0; i < settings->archetypes.count; i++)
        needs |= settings->archetypes.items[i].share > 0 && settings->archetypes.items[i].step_free;
    return needs;
}

bool plan_minds(pool *memory, known_town town, const scenario *settings, crowd_plan *plan)
{
    *plan = (crowd_plan){.cohort_count = (uint32_t)settings->archetypes.count};
    table shared[TABLE_COUNT] = {{0}}, step_free_costs = {0};
    sighting_row *sightings[2] = {NULL, NULL};
    if (!ALLOCATE(memory, plan->cohorts, plan->cohort_count))
        return false;
    for (uint32_t i = 0; i < plan->cohort_count; i++)
        plan->cohorts[i].row = (cohort_row){
            .archetype = flatten(town.map, settings, &settings->archetypes.items[i]), .through_street = NONE};
    if (!flatten_town(memory, town.map, settings, shared, plan) ||
        (town.step_free && !flatten_view(memory, town.step_free, shared[TABLE_costs], &step_free_costs)) ||
        !give_knowledge(memory, town, settings, plan->cohorts, shared))
        return false;
    if (minds_need_isovists(settings)) {
        plan->views = shared[TABLE_views] = TABLE_OF(town.isovists->views.items, town.isovists->views.count);
        plan->glimpses = TABLE_OF(town.isovists->glimpses.items, town.isovists->glimpses.count);
    }
    for (uint32_t i = 0; i < plan->cohort_count; i++) {
        const archetype *kind = &settings->archetypes.items[i];
        table *tables = plan->cohorts[i].tables;
        memcpy(tables, shared, sizeof shared);
        if (kind->step_free && town.step_free)
            tables[TABLE_costs] = step_free_costs;
        if (kind->share > 0 && kind->strategy == LANDMARK &&
            !give_landmarks(memory, town, settings, kind, tables, &sightings[kind->step_free]))
            return false;
        if (kind->share > 0 && kind->strategy == FINE_TO_COARSE &&
            !give_memories(memory, town.map, settings, plan->cohorts, i))
            return false;
    }
    return true;
}
