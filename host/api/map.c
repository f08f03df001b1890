#include "api/map.h"

#include "api/devices.h"
#include "api/scenario.h"
#include "base/context.h"
#include "base/pool.h"
#include "graph/coordinates.h"
#include "graph/walking/overlay.h"
#include "graph/walking/terrain.h"

#include "scenario/changes.h"
#include "syntax/prominence.h"

enum { MOST_EXACT_JUNCTIONS = 20000, DEFAULT_SAMPLES = 2048 };

bool need_isovists(wend_map *map)
{
    double began_s = clock_s();
    bool has_them =
        map->isovists.views.count > 0 || cast_isovists(&map->town.memory, &map->town, &map->isovists);
    map->seconds.build += clock_s() - began_s;
    return has_them;
}

static bool rank_streets(wend_map *map)
{
    static const double CORE_S_A_STREET = 12e-6;
    bool has_it = map->prominence.count > 0;
    for (bool tries = !has_it; tries; tries = !has_it && fall_back_to_cpu(context_of(map))) {
        const backend *engine = need_backend_for(context_of(map), CORE_S_A_STREET * map->town.streets.count);
        double began_s = clock_s();
        has_it = engine && find_prominence(&map->town.memory, engine, &map->town, &map->prominence);
        map->seconds.prominence += clock_s() - began_s;
        map->seconds.build += clock_s() - began_s;
    }
    return has_it;
}

/* An edited map's streets are as prominent as they were, and a new link is as prominent as any. */
bool need_prominence(wend_map *map)
{
    wend_map *base = base_handle(map);
    double earlier_s = base->seconds.build, most = 0;
    if (!rank_streets(base))
        return false;
    if (map->prominence.count > 0)
        return true;
    map->seconds.prominence += base->seconds.build - earlier_s;
    map->seconds.build += base->seconds.build - earlier_s;
    for (uint32_t id = 0; id < base->prominence.count; id++)
        most = fmax(most, base->prominence.items[id]);
    double *carried = carry_values(&map->town.memory, &map->town, base->prominence.items, most);
    if (carried)
        map->prominence = (measure){carried, map->town.streets.count, map->town.streets.count};
    return carried != NULL;
}

static bool has_measures(const wend_map *map, const wend_analysis_options *options)
{
    return map->measures.betweenness.count > 0 && options->samples == 0 &&
           (options->may_sample || map->measures.samples == 0);
}

static uint32_t samples_for(const wend_map *map, const wend_analysis_options *options)
{
    bool is_large = options->may_sample && map->town.junctions.count > MOST_EXACT_JUNCTIONS;
    return options->samples == 0 && is_large ? DEFAULT_SAMPLES : options->samples;
}

static const backend *backend_for_measures(wend_map *map, uint32_t samples)
{
    static const double CORE_S_A_PAIR = 3e-9;
    double junctions = map->town.junctions.count;
    return need_backend_for(context_of(map), CORE_S_A_PAIR * junctions * (samples > 0 ? samples : junctions));
}

void drop_work_ahead(wend_map *map)
{
    measuring_free(map->ahead.work);
    map->ahead.work = NULL;
}

static bool need_work_ahead(wend_map *map, const backend *engine, uint32_t samples, uint64_t seed)
{
    if (map->ahead.samples != samples || map->ahead.seed != seed)
        drop_work_ahead(map);
    if (!map->ahead.work)
        map->ahead.work = begin_measuring(engine, &map->town, samples, seed);
    map->ahead.samples = samples;
    map->ahead.seed = seed;
    return map->ahead.work != NULL;
}

static bool analyze_ahead(wend_map *map, const wend_analysis_options *options)
{
    uint32_t samples = samples_for(map, options);
    if (has_measures(map, options))
        return true;
    const backend *engine = backend_for_measures(map, samples);
    double began_s = clock_s();
    bool has_begun = engine && (!engine->ops->begin_sweep || engine->info.threads == 1 ||
                                need_work_ahead(map, engine, samples, options->seed));
    map->seconds.betweenness += clock_s() - began_s;
    return has_begun;
}

wend_status wend_map_analyze_ahead(wend_map *map, const wend_analysis_options *options)
{
    wend_context *context = context_of(map);
    wend_analysis_options adopted = wend_default_analysis_options();
    context_enter(context);
    return context_leave(context, adopt_options(context, &adopted, options) &&
                                      check_analysis_options(context, &adopted) &&
                                      analyze_ahead(map, &adopted));
}

static bool need_measures(wend_map *map, const wend_analysis_options *options)
{
    syntax_measures *measures = &map->measures;
    uint32_t samples = samples_for(map, options);
    bool is_measured = has_measures(map, options);
    for (bool tries = !is_measured; tries; tries = !is_measured && fall_back_to_cpu(context_of(map))) {
        const backend *engine = backend_for_measures(map, samples);
        double began_s = clock_s();
        is_measured = engine && need_work_ahead(map, engine, samples, options->seed) &&
                      finish_measuring(&map->town.memory, map->ahead.work, measures);
        drop_work_ahead(map);
        map->seconds.betweenness += clock_s() - began_s;
    }
    char sampling[SAMPLING_TEXT_SIZE];
    describe_sampling(&map->town, measures->samples, sampling);
    return is_measured && (measures->samples == 0 || warn(&map->town.memory, NULL, "%s", sampling));
}

bool need_some_measures(wend_map *map)
{
    wend_analysis_options options = wend_default_analysis_options();
    options.may_sample = true;
    return map->measures.betweenness.count > 0 || need_measures(map, &options);
}

static bool add_further_measures(wend_map *map, const wend_analysis_options *options)
{
    if (options->costs <= WEND_COST_METRIC && options->radius_count == 0 && !options->by_length)
        return true; /* There are none, so no back end need be opened. */
    static const double CORE_S_A_PAIR = 1e-7;
    double streets = map->town.streets.count;
    bool measured = false;
    do {
        const backend *engine = need_backend_for(context_of(map), CORE_S_A_PAIR * streets * streets);
        double began_s = clock_s();
        measured =
            engine && measure_further(&map->town.memory, engine, &map->town, options, &map->measures.further);
        map->seconds.betweenness += clock_s() - began_s;
    } while (!measured && fall_back_to_cpu(context_of(map)));
    return measured;
}

wend_status wend_map_analyze(wend_map *map, const wend_analysis_options *options)
{
    wend_context *context = context_of(map);
    wend_analysis_options adopted = wend_default_analysis_options();
    context_enter(context);
    return context_leave(context, adopt_options(context, &adopted, options) &&
                                      check_analysis_options(context, &adopted) &&
                                      need_measures(map, &adopted) && add_further_measures(map, &adopted));
}

bool find_step_free_view(pool *memory, wend_map *map, const scenario *settings, const street_map **view)
{
    street_map *made = NULL;
    *view = NULL;
    if (!check_scenario(memory->context, settings) || !check_applied(&map->town, settings))
        return false;
    if (minds_need_step_free_view(settings) &&
        (!ALLOCATE(memory, made, 1) ||
         !make_step_free_view(memory, &map->town, settings->steepest_percent, made)))
        return false;
    *view = made;
    return true;
}

bool make_minds(pool *memory, wend_map *map, known_town town, const scenario *settings, crowd_plan *plan)
{
    if ((minds_need_prominence(&map->town, settings) && !need_prominence(map)) ||
        (minds_need_isovists(settings) && !need_isovists(map)))
        return false;
    town.map = &map->town;
    town.prominence = map->prominence.items;
    town.base_prominence = base_handle(map)->prominence.items;
    town.isovists = &map->isovists;
    bool is_planned = false;
    do
        is_planned = (town.engine = need_backend(memory->context)) && plan_minds(memory, town, settings, plan);
    while (!is_planned && fall_back_to_cpu(memory->context));
    return is_planned;
}

bool need_room_for_base(wend_map *map)
{
    if (!map->unedited)
        map->unedited = allocate_owner(context_of(map), sizeof *map->unedited);
    return map->unedited != NULL;
}

wend_status wend_map_apply(wend_map *map, const wend_scenario *scenario)
{
    context_enter(context_of(map));
    pool scratch = new_pool(context_of(map));
    double began_s = clock_s();
    uint32_t changes = map->town.source.changes;
    drop_work_ahead(map);
    bool applied = need_room_for_base(map) &&
                   apply_changes(&scratch, &scenario->settings, &map->town, &map->unedited->town);
    if (applied && map->town.source.changes != changes) { /* What was worked out is of the base's streets. */
        map->unedited->prominence = map->prominence;
        *map = (wend_map){.town = map->town,
                          .users = map->users,
                          .lender = map->lender,
                          .unedited = map->unedited,
                          .seconds = map->seconds};
    }
    map->seconds.build += clock_s() - began_s;
    pool_free(&scratch);
    return context_leave(context_of(map), applied);
}

wend_map *new_map(wend_context *context)
{
    wend_map *map = allocate_owner(context, sizeof *map);
    if (map) {
        map->users = 1;
        context->map_count++;
    }
    return map;
}

void release_map(wend_map *map)
{
    while (map && --map->users == 0) {
        wend_map *lender = map->lender;
        drop_work_ahead(map);
        if (map->unedited)
            pool_free(&map->unedited->town.memory);
        pool_free(&map->town.memory);
        map = lender;
    }
}

const wend_map_info *wend_map_describe(const wend_map *map)
{
    return &map->town.info;
}

const double *wend_map_measure(const wend_map *map, const char *name)
{
    if (map->owes_measures && (strcmp(name, "betweenness") == 0 || strcmp(name, "integration") == 0)) {
        context_enter(context_of(map));
        context_leave(context_of(map), need_some_measures((wend_map *)map));
    }
    for (uint32_t i = 0; i < map->measures.further.count; i++)
        if (strcmp(name, map->measures.further.items[i].name) == 0)
            return map->measures.further.items[i].values;
    return strcmp(name, "length_m") == 0      ? map->town.length_m
           : strcmp(name, "width_m") == 0     ? map->town.width_m
           : strcmp(name, "betweenness") == 0 ? map->measures.betweenness.items
           : strcmp(name, "integration") == 0 ? map->measures.integration.items
                                              : NULL;
}

wend_status wend_map_find_junction(const wend_map *map, double x, double y, uint32_t *nearest)
{
    context_enter(context_of(map));
    return context_leave(context_of(map), find_nearest_junction(&map->town, (point){x, y}, nearest));
}

static bool describe_street(wend_map *map, uint32_t id)
{
    _Static_assert(sizeof(wend_point) == sizeof(point), "the two differ only in name");
    if (id >= map->town.streets.count)
        return fail(context_of(map), WEND_BAD_ARGUMENT, "there is no street %u: the map has %u", id,
                    map->town.streets.count);
    if (!map->source_points)
        map->source_points = (void *)in_source_coordinates(&map->town.memory, &map->town,
                                                           map->town.points.items, map->town.points.count);
    if (!map->source_points)
        return false;
    const street *s = &map->town.streets.items[id];
    map->asked_street = (wend_street){s->from,
                                      s->to,
                                      map->town.text.items + s->name,
                                      map->town.text.items + s->source_ids,
                                      s->point_count,
                                      map->source_points + s->first_point};
    return true;
}

wend_status wend_map_street(wend_map *map, uint32_t id, const wend_street **street)
{
    context_enter(context_of(map));
    *street = describe_street(map, id) ? &map->asked_street : NULL;
    return context_leave(context_of(map), *street != NULL);
}
