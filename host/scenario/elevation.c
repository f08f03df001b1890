#include "scenario/elevation.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "graph/coordinates.h"
#include "graph/walking/terrain.h"
#include "read/gis/heights.h"

/* No town is this steep on average, so the heights are probably in another unit, or are of roofs and trees. */
static const double UNLIKELY_PER_MILLE = 300;

bool add_elevation(pool *scratch, const scenario *settings, street_map *map, bool only_links)
{
    const char *path = text_of(settings, settings->elevation), *own_crs = map->text.items + map->source.crs;
    point_list local = {0};
    if (!list_height_points(scratch, map, &local))
        return false;
    height_request request = {.path = path,
                              .crs = settings->elevation_crs ? text_of(settings, settings->elevation_crs)
                                     : *own_crs              ? own_crs
                                                             : NULL,
                              .is_on_earth = is_on_earth(&map->source),
                              .points = in_source_coordinates(scratch, map, local.items, local.count),
                              .count = local.count};
    account told = {0};
    const double *heights_m = request.points ? read_heights(scratch, request, &told) : NULL;
    if (!heights_m || !add_account(&map->memory, &map->told, &told))
        return false;
    double unknown = set_slopes(map, heights_m, only_links), mean_per_mille = 0;
    if (only_links)
        return true;
    for (uint32_t id = 0; id < map->streets.count; id++)
        mean_per_mille +=
            map->streets.items[id].traits.steepest_per_mille * map->length_m[id] / map->info.total_length_m;
    return (unknown == 0 ||
            warn(&map->memory, &map->told.warnings,
                 "%s has no heights for %.2g %% of the street length, which is taken to be flat",
                 file_name(path), 100 * unknown)) &&
           (mean_per_mille < UNLIKELY_PER_MILLE || warn(&map->memory, &map->told.warnings,
                                                        "by %s the streets have slopes of %.0f %% on average. "
                                                        "Its heights must be those of the ground, in metres",
                                                        file_name(path), mean_per_mille / 10)) &&
           note(&map->memory, &map->told.notes,
                "Slopes are from %s. Bridges, tunnels and indoor ways are level, unless their tags give a "
                "slope.",
                file_name(path));
}
