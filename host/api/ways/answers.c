/* The public functions that measure reach and suggest links. */
#include "api/map.h"
#include "api/results.h"
#include "api/scenario.h"
#include "appraise/links/gaps.h"
#include "appraise/links/given.h"
#include "appraise/links/ranking.h"
#include "base/context.h"
#include "base/numbers.h"
#include "demand/stock_trips.h"
#include "demand/trips.h"
#include "graph/coordinates.h"
#include "graph/walking/terrain.h"
#include "scenario/changes.h"
#include "write/answers/isochrones.h"
#include "write/answers/links.h"

#include <stdlib.h>

static int compare_minutes(const void *one, const void *other)
{
    return COMPARE(((const reach_band *)one)->minutes, ((const reach_band *)other)->minutes);
}

static bool list_bands(pool *memory, const wend_reach_options *options, reach_survey *survey)
{
    static const double USUAL[] = {5, 10, 15}, MOST_MINUTES = 1440;
    const double *minutes = options->band_count > 0 ? options->minutes : USUAL;
    if (options->band_count > WEND_MOST_BANDS || options->point_count > MOST_WALK_SOURCES)
        return fail(memory->context, WEND_BAD_ARGUMENT, "a reach may have up to %d times and %d points",
                    WEND_MOST_BANDS, MOST_WALK_SOURCES);
    for (uint32_t i = 0; i < (options->band_count > 0 ? options->band_count : COUNT_OF(USUAL)); i++) {
        bool is_repeat = false;
        for (uint32_t earlier = 0; earlier < i; earlier++)
            is_repeat |= minutes[earlier] == minutes[i];
        if (!(minutes[i] > 0 && minutes[i] <= MOST_MINUTES))
            return fail(memory->context, WEND_BAD_ARGUMENT,
                        "a reach is of %g minutes, but must be of above 0 and up to %g", minutes[i],
                        MOST_MINUTES);
        if (!is_repeat && !PUSH(memory, survey->bands, (reach_band){.minutes = minutes[i]}))
            return false;
    }
    qsort(survey->bands.items, survey->bands.count, sizeof(reach_band), compare_minutes);
    return true;
}

static bool start_answer(wend_results *made, wend_map *map, const scenario *settings)
{
    char_list text = {0};
    if (!check_applied(&map->town, settings) || !need_some_measures(map) || !start_table(made, map) ||
        !add_run_columns(made, NULL) || !scenario_as_text(&made->memory, settings, &text))
        return false;
    add_report(made, text.items);
    return true;
}

static bool find_reach(wend_results *made, wend_map *map, const scenario *settings,
                       const wend_reach_options *options)
{
    pool *memory = &made->memory;
    reach_survey *survey = &made->reach;
    street_map *view = NULL;
    if (!list_bands(memory, options, survey) ||
        (options->step_free && (!ALLOCATE(memory, view, 1) ||
                                !make_step_free_view(memory, &map->town, settings->steepest_percent, view))))
        return false;
    survey->map = view ? view : &map->town;
    for (uint32_t i = 0; i < options->point_count; i++) {
        point at = {options->points[i].x, options->points[i].y};
        if (!to_map_point(&map->town, &at) || !PUSH(memory, survey->from, at))
            return false;
    }
    if (!start_answer(made, map, settings) ||
        !survey_reach(memory, survey, &made->streets.columns, &made->told))
        return false;
    made->summary.reach = survey;
    if (survey->from.count > 0)
        add_file(&made->folder, isochrones_geojson(survey));
    const column_list *columns = &made->streets.columns;
    return add_run_files(made, NULL,
                         columns->items[columns->count - (survey->from.count > 0 ? 1 : COUNTED_USES)].name);
}

wend_status wend_reach(wend_map *map, const wend_scenario *scenario, const wend_reach_options *options,
                       wend_results **results)
{
    wend_context *context = context_of(map);
    wend_reach_options adopted = wend_default_reach_options();
    context_enter(context);
    wend_results *made = adopt_options(context, &adopted, options) ? new_results(context) : NULL;
    return hand_over(context, made, made && find_reach(made, map, &scenario->settings, &adopted), results);
}

static bool find_links(pool *scratch, wend_results *made, wend_map *map, const scenario *given,
                       const wend_suggest_options *options)
{
    enum { USUAL_BEST = 20 };
    pool *memory = &made->memory;
    link_set *set = &made->links;
    scenario *settings = NULL;
    trip_pattern pattern;
    account assumed = {0};
    set->map = &map->town;
    if (!ALLOCATE(scratch, settings, 1))
        return false;
    *settings = *given;
    settle_people(settings);
    if (!settle_trips(&map->town, settings) || !check_scenario(memory->context, settings) ||
        !start_answer(made, map, settings) ||
        (options->candidates &&
         !read_candidates(memory, options->candidates, options->crs, &made->told, set)) ||
        (trips_need_prominence(&map->town, settings) && !need_prominence(map)) ||
        !make_trip_pattern(scratch, &map->town, map->prominence.items, settings, &assumed, &pattern) ||
        !add_account(memory, &made->told, &assumed) ||
        (!options->candidates && !find_gaps(memory, &pattern, set)) || !rank_links(memory, &pattern, set))
        return false;
    uint32_t judged = set->links.count;
    if (!options->candidates)
        drop_needless_links(set);
    set->links.count = least_of(set->links.count, options->best > 0     ? options->best
                                                  : options->candidates ? NONE
                                                                        : USUAL_BEST);
    return (set->source_points =
                in_source_coordinates(memory, &map->town, set->points.items, set->points.count)) &&
           note(memory, &made->told.notes,
                "Judged %u links, each as if it alone were built and everyone took the quickest way.",
                judged) &&
           (options->candidates ||
            warn(memory, &made->told.warnings,
                 set->links.count > 0
                     ? "wend's own links keep clear of mapped buildings, but know nothing of fences, private "
                       "land or the cost of a bridge. Some may be paths that the map lacks"
                     : "found no gap that a link would save time across"));
}

wend_status wend_suggest(wend_map *map, const wend_scenario *scenario, const wend_suggest_options *options,
                         wend_results **results)
{
    wend_context *context = context_of(map);
    wend_suggest_options adopted = wend_default_suggest_options();
    context_enter(context);
    pool scratch = new_pool(context);
    wend_results *made = adopt_options(context, &adopted, options) ? new_results(context) : NULL;
    bool is_made = made && find_links(&scratch, made, map, &scenario->settings, &adopted) &&
                   add_run_files(made, NULL, "betweenness");
    pool_free(&scratch);
    if (is_made) {
        made->summary.links = &made->links;
        add_file(&made->folder, links_csv(&made->links));
        add_file(&made->folder, links_geojson(&made->links));
        if (made->links.links.count > 0)
            add_file(&made->folder, best_link_ini(&made->links));
    }
    return hand_over(context, made, is_made, results);
}
