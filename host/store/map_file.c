/* Loads a map from any file, and saves it as a .wend file. */
#include "base/cluster.h"
#include "base/text.h"
#include "navmesh/navmesh.h"
#include "store/map_check.h"
#include "store/sections.h"
#include "syntax/syntax.h"

static const file_format MAP_FORMAT = {"\x89WENDMAP", ".wend file", 1};

enum { MAP_SECTIONS = 17 };

/* The map's single values, as lists of one. */
typedef struct {
    LIST(provenance) source;
    index_list samples;
    LIST(double) floor_frame; /* Its origin's x and y, and its cell size. */
} map_facts;

static void list_sections(wend_map *map, map_facts *facts, section sections[static MAP_SECTIONS])
{
    const section all[MAP_SECTIONS] = {
        SECTION("source", facts->source),
        SECTION("junctions", map->junctions),
        SECTION("streets", map->streets),
        SECTION("points", map->points),
        SECTION("outlines", map->outlines),
        SECTION("outline_points", map->outline_points),
        SECTION("text", map->text),
        SECTION("warnings", map->warnings),
        SECTION("views", map->views),
        SECTION("glimpses", map->glimpses),
        SECTION("ranking", map->ranking),
        SECTION("betweenness", map->betweenness),
        SECTION("integration", map->integration),
        SECTION("samples", facts->samples),
        SECTION("floor_frame", facts->floor_frame),
        SECTION("floor_corners", map->floor.corners),
        SECTION("floor_polygons", map->floor.polygons),
    };
    memcpy(sections, all, sizeof all);
}

static bool save_map(wend_map *map, const char *path)
{
    if (!need_some_measures(map))
        return false;
    if (!is_first_rank(map->memory.context))
        return true;
    if (!need_views(map) || !need_ranking(map))
        return false;
    double frame[] = {map->floor.origin.x, map->floor.origin.y, map->floor.cell_m};
    map_facts facts = {{&map->source, 1, 1}, {&map->samples, 1, 1}, {frame, 3, 3}};
    section sections[MAP_SECTIONS];
    list_sections(map, &facts, sections);
    return save_sections(map->memory.context, path, &MAP_FORMAT, sections, MAP_SECTIONS);
}

wend_status wend_map_save(wend_map *map, const char *path)
{
    context_enter(map->memory.context);
    return context_leave(map->memory.context, save_map(map, path));
}

static bool repeat_warnings(wend_map *map)
{
    for (uint32_t start = 0, end = 0; end < map->warnings.count; end++)
        if (map->warnings.items[end] == '\n') {
            warn(&map->memory, NULL, "%.*s", (int)(end - start), map->warnings.items + start);
            start = end + 1;
        }
    return true;
}

static bool load_stored(wend_map *map, pool *scratch, const input *file)
{
    map_facts facts = {0};
    section sections[MAP_SECTIONS];
    list_sections(map, &facts, sections);
    if (!load_sections(&map->memory, file, &MAP_FORMAT, sections, MAP_SECTIONS))
        return false;
    if (facts.source.count != 1 || facts.samples.count != 1 || facts.floor_frame.count != 3)
        return fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: a section is missing", file->path);
    map->source = facts.source.items[0];
    map->samples = facts.samples.items[0];
    map->floor.origin = (point){facts.floor_frame.items[0], facts.floor_frame.items[1]};
    map->floor.cell_m = facts.floor_frame.items[2];
    return check_stored_map(map, scratch, file->path) && index_map(map, file->path) && repeat_warnings(map);
}

static bool warn_of_islands(wend_map *map)
{
    static const double NOTABLE_SHARE = 0.1;
    double apart = 1 - map->info.largest_component_m / map->info.total_length_m;
    return apart < NOTABLE_SHARE ||
           warn(&map->memory, &map->warnings,
                "%.0f %% of the street length is on islands, which no street joins to the largest component",
                100 * apart);
}

static bool check_options(wend_context *context, const wend_map_options *o)
{
    const struct {
        const char *name;
        double value, least, most;
    } ranges[] = {{"cell size", o->cell_m == 0 ? 1 : o->cell_m, 0.02, 5},
                  {"agent radius", o->agent_radius_m, 0, 5},
                  {"tile size", o->tile_cells, 16, 1024},
                  {"slope", o->slope_degrees, 1, 85},
                  {"step", o->step_m, 0, 1.5},
                  {"scale", o->scale, 1e-6, 1e6}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (!(ranges[i].value >= ranges[i].least && ranges[i].value <= ranges[i].most))
            return fail(context, WEND_BAD_ARGUMENT, "the %s is %g, but must be from %g to %g", ranges[i].name,
                        ranges[i].value, ranges[i].least, ranges[i].most);
    return ((!o->method || is_one_of(o->method, "centreline navmesh")) && (o->up == 'y' || o->up == 'z')) ||
           fail(context, WEND_BAD_ARGUMENT, "the method must be centreline or navmesh, and up must be y or z");
}

static bool build_map(wend_map *map, site *place, wend_map_options options)
{
    bool is_model = place->triangles.count > 0,
         by_mesh = options.method ? is_one_of(options.method, "navmesh") : is_model;
    if (is_model && !by_mesh)
        return fail(map->memory.context, WEND_BAD_ARGUMENT,
                    "%s is a model, which has no centre lines. Use the navmesh method", place->path);
    if (options.cell_m == 0)
        options.cell_m = is_model ? 0.25 : 0.5;
    return (!by_mesh || find_buckets(map, place, &options)) && build_from_centre_lines(map, place) &&
           index_map(map, place->path) && warn_of_islands(map);
}

static bool load_map(wend_map *map, pool *scratch, const char *path, const wend_map_options *options)
{
    double began_s = clock_s();
    input file;
    site place;
    if (!check_options(scratch->context, options) || !load_input(scratch, path, &file))
        return false;
    bool is_stored = starts_with(&file, MAP_FORMAT.magic, MAGIC_SIZE);
    if (is_stored && options->method &&
        !warn(scratch, NULL, "%s is already built, so the method does nothing", path))
        return false;
    if (!(is_stored               ? load_stored(map, scratch, &file)
          : looks_like_obj(&file) ? read_obj(scratch, &file, options, &place)
                                  : read_osm(scratch, &file, &place)))
        return false;
    map->seconds.read = clock_s() - began_s;
    if (!is_stored && !build_map(map, &place, *options))
        return false;
    map->seconds.build = clock_s() - began_s - map->seconds.read;
    return true;
}

wend_status wend_map_load(wend_context *context, const char *path, const wend_map_options *options,
                          wend_map **map)
{
    wend_map_options adopted = wend_default_map_options();
    adopt_options(&adopted, options);
    context_enter(context);
    pool scratch = new_pool(context);
    *map = allocate_owner(context, sizeof **map);
    bool loaded = *map && load_map(*map, &scratch, path, &adopted);
    pool_free(&scratch);
    if (!loaded) {
        wend_map_free(*map);
        *map = NULL;
    }
    return context_leave(context, loaded);
}
