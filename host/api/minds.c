/* The public function that writes mental maps and isovists. */
#include "write/answers/minds.h"

#include "api/map.h"
#include "api/scenario.h"
#include "base/cluster.h"
#include "base/pool.h"
#include "base/text.h"
#include "graph/coordinates.h"
#include "mind/mental_map.h"
#include "mind/minds.h"
#include "scenario/changes.h"
#include "scenario/study_area.h"
#include "wend/results.h"

static bool gather_mental_maps(pool *scratch, wend_map *map, const scenario *settings, mental_maps *maps)
{
    *maps = (mental_maps){.map = &map->town};
    if (!check_scenario(scratch->context, settings) || !check_applied(&map->town, settings) ||
        (minds_need_prominence(&map->town, settings) && !need_prominence(map)) ||
        !(maps->is_reported = find_study_area(scratch, &map->town, settings)))
        return false;
    const wend_map *base = base_handle(map);
    const uint32_t *known = make_mental_maps(scratch, &base->town, base->prominence.items, settings);
    known = carry_mental_maps(scratch, &map->town, known, settings);
    for (size_t i = 0; known && i < settings->archetypes.count; i++)
        if (settings->archetypes.items[i].share > 0)
            maps->kinds[maps->count++] =
                (named_knowledge){settings->archetypes.items[i].name, known + i * mental_map_words(&map->town)};
    return known != NULL;
}

static bool choose_junctions(pool *scratch, const mental_maps *maps, const wend_point *points,
                             uint32_t point_count, index_list *chosen)
{
    enum { MOST_JUNCTIONS = 20000 };
    const street_map *map = maps->map;
    for (uint32_t i = 0, nearest = NONE; i < point_count; i++)
        if (!find_nearest_junction(map, (point){points[i].x, points[i].y}, &nearest) ||
            !PUSH(scratch, *chosen, nearest))
            return false;
    for (uint32_t j = 0; point_count == 0 && j < map->junctions.count; j++) {
        bool is_reported = false;
        for (uint32_t w = map->net.first_way[j]; w < map->net.first_way[j + 1]; w++)
            is_reported |= maps->is_reported[map->net.ways[w].side / 2];
        if (is_reported && !PUSH(scratch, *chosen, j))
            return false;
    }
    if (chosen->count <= MOST_JUNCTIONS)
        return true;
    chosen->count = 0;
    return warn(scratch, NULL,
                "no isovists are written for over %s junctions. Give some points, or a study area",
                grouped(MOST_JUNCTIONS).text);
}

static bool write_minds(pool *scratch, wend_map *map, const scenario *settings, const wend_point *points,
                        uint32_t point_count, const char *path)
{
    mental_maps maps;
    index_list junctions = {0};
    view_outlines outlines;
    result_folder folder = {0};
    if (!gather_mental_maps(scratch, map, settings, &maps) ||
        !choose_junctions(scratch, &maps, points, point_count, &junctions) ||
        !outline_views(scratch, &map->town, &junctions, &outlines))
        return false;
    add_file(&folder, mental_maps_geojson(&maps));
    add_file(&folder, mental_maps_png(&maps));
    if (outlines.views.count > 0) {
        add_file(&folder, isovists_geojson(&outlines));
        add_file(&folder, isovists_png(&outlines));
    }
    return !is_first_rank(scratch->context) || write_folder(scratch, path, &folder);
}

wend_status wend_write_minds(wend_map *map, const wend_scenario *scenario, const wend_point *points,
                             uint32_t point_count, const char *folder)
{
    context_enter(context_of(map));
    pool scratch = new_pool(context_of(map));
    bool written = write_minds(&scratch, map, &scenario->settings, points, point_count, folder);
    pool_free(&scratch);
    return context_leave(context_of(map), written);
}
