#include "api/map_load.h"

#include "api/map.h"
#include "base/cluster.h"
#include "base/pool.h"
#include "base/text.h"
#include "files/staging.h"
#include "graph/carriageways.h"
#include "graph/walking/costs.h"
#include "navmesh/navmesh.h"
#include "read/read_site.h"
#include "store/map_file.h"

#include <stdio.h>
#include <stdlib.h>

static bool warn_of_islands(street_map *map)
{
    static const double NOTABLE_SHARE = 0.1;
    double apart = 1 - map->info.largest_component_m / map->info.total_length_m;
    return apart < NOTABLE_SHARE ||
           warn(&map->memory, &map->told.warnings,
                "%.0f %% of the street length is on islands, which no street joins to the largest component%s",
                100 * apart,
                map->floor.polygons.count > 0 ? ". If doors or narrow passages should join them, use a smaller "
                                                "--cell-size or --agent-radius"
                : apart > 0.5 && !map->text.items[map->source.credit]
                    ? ". If lines should meet where they cross, use --join crossings"
                    : "");
}

static bool warn_of_bad_numbers(street_map *map)
{
    warning_tally bad = {0};
    for (const stretch *part = map->stretches.items; part < map->stretches.items + map->stretches.count; part++)
        if (part->rules.flags & HAS_BAD_NUMBER)
            tally_case(&bad, "%s", map->text.items + part->source_id);
    for (const obstacle *one = map->obstacles.items; one < map->obstacles.items + map->obstacles.count; one++)
        if (one->rules.flags & HAS_BAD_NUMBER)
            tally_case(&bad, "a node");
    return warn_of_tally(
        &map->memory, &map->told.warnings, &bad,
        "values of traffic_per_hour, cycle_s, green_s or capacity_per_min that are not numbers "
        "within their range, and are passed over");
}

bool check_map_options(wend_context *context, const wend_map_options *o)
{
    const struct {
        const char *name;
        double value, least, most;
    } ranges[] = {{"cell size", o->cell_m == 0 ? 1 : o->cell_m, 0.02, 5},
                  {"agent radius", o->agent_radius_m, 0, 5},
                  {"tile size", o->tile_cells, 16, 1024},
                  {"slope", o->slope_degrees, 1, 85},
                  {"step", o->step_m, 0, 1.5},
                  {"scale", o->scale == 0 ? 1 : o->scale, 1e-6, 1e6},
                  {"tolerance", o->tolerance_m, 0, 50}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (!(ranges[i].value >= ranges[i].least && ranges[i].value <= ranges[i].most))
            return fail(context, WEND_BAD_ARGUMENT, "the %s is %g, but must be from %g to %g", ranges[i].name,
                        ranges[i].value, ranges[i].least, ranges[i].most);
    return ((!o->method || is_one_of(o->method, "centreline navmesh")) && (o->up == 'y' || o->up == 'z')) ||
           fail(context, WEND_BAD_ARGUMENT, "the method must be centreline or navmesh, and up must be y or z");
}

static bool build_map(wend_map *map, site *place, wend_map_options options)
{
    street_map *town = &map->town;
    bool is_model = place->triangles.count > 0,
         by_mesh = options.method ? is_one_of(options.method, "navmesh") : is_model;
    if (is_model && !by_mesh)
        return fail(context_of(map), WEND_BAD_ARGUMENT,
                    "%s is a model, which has no centre lines. Use the navmesh method", place->path);
    if (options.cell_m == 0)
        options.cell_m = is_model ? 0.25 : 0.5;
    return leave_out_roadways(place, by_mesh) &&
           (!by_mesh || find_buckets(&town->memory, place, &options, &town->floor, &map->seconds.recast)) &&
           build_from_centre_lines(town, place, NULL) && index_map(town, place->path) && find_costs(town) &&
           warn_of_bad_numbers(town) && warn_of_islands(town) && warn_of_traps(town);
}

static bool load_map(wend_map *map, pool *scratch, input *file, wend_map_options options)
{
    double began_s = clock_s();
    site place;
    if (is_map_file(file)) {
        bool has_options = options.method || options.buildings || options.unlinks || options.join_crossings;
        bool loaded =
            need_room_for_base(map) && load_map_file(scratch, file, parts_of(map), NULL) &&
            (!has_options ||
             warn(scratch, NULL, "%s is already built, so the method, buildings and joins given do nothing",
                  file->path));
        map->seconds.read = clock_s() - began_s;
        return loaded;
    }
    if (!read_site(scratch, file, &options, &place))
        return false;
    map->seconds.read = clock_s() - began_s;
    bool built = build_map(map, &place, options);
    map->seconds.build = clock_s() - began_s - map->seconds.read;
    return built;
}

wend_map *load_map_from(wend_context *context, input *file, const wend_map_options *options)
{
    pool scratch = new_pool(context);
    wend_map *map = new_map(context);
    bool loaded = map && load_map(map, &scratch, file, *options);
    pool_free(&scratch);
    if (!loaded)
        wend_map_free(map);
    return loaded ? map : NULL;
}

wend_status wend_map_load(wend_context *context, const char *path, const wend_map_options *options,
                          wend_map **map)
{
    wend_map_options adopted = wend_default_map_options();
    *map = NULL;
    context_enter(context);
    if (!adopt_options(context, &adopted, options))
        return context_leave(context, false);
    pool scratch = new_pool(context);
    input file;
    double began_s = clock_s();
    bool is_read = check_map_options(context, &adopted) && load_input(&scratch, path, &file);
    double loading_s = clock_s() - began_s;
    *map = is_read ? load_map_from(context, &file, &adopted) : NULL;
    if (*map)
        (*map)->seconds.read += loading_s;
    pool_free(&scratch);
    return context_leave(context, *map != NULL);
}

wend_map *load_run(wend_context *context, const char *folder, run_record *run)
{
    pool scratch = new_pool(context);
    *run = (run_record){0};
    wend_map *map = new_map(context);
    bool loaded = map && need_room_for_base(map) && load_run_file(&scratch, folder, parts_of(map), run);
    pool_free(&scratch);
    if (!loaded)
        wend_map_free(map);
    return loaded ? map : NULL;
}

/* Where hundreds of streets meet, each sees all the others. Those isovists take long, so they wait for a run
 * that needs them. */
static bool has_costly_views(const street_map *map)
{
    enum { MANY_WAYS = 64 };
    bool has = false;
    for (uint32_t j = 0; j < map->junctions.count; j++)
        has |= ways_out(&map->net, j) > MANY_WAYS;
    return has;
}

static bool save_map(staging *stage, wend_map *map, const char *path)
{
    if (!need_some_measures(map))
        return false;
    if (!is_first_rank(context_of(map)))
        return true;
    FILE *stream = (has_costly_views(&map->town) || need_isovists(map)) && need_prominence(map)
                       ? staging_open(stage, path)
                       : NULL;
    if (stream)
        write_map_file(stream, parts_of(map), NULL);
    return stream && staging_commit(stage);
}

wend_status wend_map_save(wend_map *map, const char *path)
{
    context_enter(context_of(map));
    staging stage = {.memory = new_pool(context_of(map))};
    bool saved = save_map(&stage, map, path);
    staging_free(&stage);
    return context_leave(context_of(map), saved);
}

/* No table of a town is ever changed in place, so a copy shares them. What a map can add to is its own. */
static bool share_town(wend_map *map, wend_map *copy)
{
    pool *memory = &copy->town.memory, own = *memory;
    copy->town = map->town;
    copy->town.memory = own;
    copy->town.told = (account){0};
    copy->isovists = map->isovists;
    copy->prominence = map->prominence;
    copy->measures.samples = map->measures.samples;
    return add_account(memory, &copy->town.told, &map->town.told) &&
           APPEND_LIST(memory, copy->measures.betweenness, map->measures.betweenness) &&
           APPEND_LIST(memory, copy->measures.integration, map->measures.integration);
}

static bool copy_map(wend_map *map, wend_map *copy)
{
    copy->lender = map;
    map->users++;
    if (!need_prominence(map) || !share_town(map, copy))
        return false;
    if (map->town.base) {
        if (!need_room_for_base(copy) || !share_town(map->unedited, copy->unedited))
            return false;
        copy->town.base = &copy->unedited->town;
    }
    map->owes_measures = copy->owes_measures = true;
    return true;
}

wend_status wend_map_copy(wend_map *map, wend_map **copy)
{
    context_enter(context_of(map));
    *copy = new_map(context_of(map));
    if (*copy && !copy_map(map, *copy)) {
        wend_map_free(*copy);
        *copy = NULL;
    }
    return context_leave(context_of(map), *copy != NULL);
}
