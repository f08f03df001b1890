/* Loads a map from any file, and saves it as a .wend file. */
#include "base/cluster.h"
#include "store/map_check.h"
#include "store/sections.h"
#include "syntax/syntax.h"

static const file_format MAP_FORMAT = {"\x89WENDMAP", ".wend file", 1};

enum { MAP_SECTIONS = 14 };

/* The map's single values, as lists of one. */
typedef struct {
    LIST(provenance) source;
    index_list samples;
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
    map_facts facts = {{&map->source, 1, 1}, {&map->samples, 1, 1}};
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
    if (facts.source.count != 1 || facts.samples.count != 1)
        return fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: a section is missing", file->path);
    map->source = facts.source.items[0];
    map->samples = facts.samples.items[0];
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

static bool load_map(wend_map *map, pool *scratch, const char *path)
{
    double began_s = clock_s();
    input file;
    site place;
    if (!load_input(scratch, path, &file))
        return false;
    bool is_stored = starts_with(&file, MAP_FORMAT.magic, MAGIC_SIZE);
    if (!(is_stored ? load_stored(map, scratch, &file) : read_osm(scratch, &file, &place)))
        return false;
    map->seconds.read = clock_s() - began_s;
    if (!is_stored && !(build_from_centre_lines(map, &place) && index_map(map, path) && warn_of_islands(map)))
        return false;
    map->seconds.build = clock_s() - began_s - map->seconds.read;
    return true;
}

wend_status wend_map_load(wend_context *context, const char *path, wend_map **map)
{
    context_enter(context);
    pool scratch = new_pool(context);
    *map = allocate_owner(context, sizeof **map);
    bool loaded = *map && load_map(*map, &scratch, path);
    pool_free(&scratch);
    if (!loaded) {
        wend_map_free(*map);
        *map = NULL;
    }
    return context_leave(context, loaded);
}
