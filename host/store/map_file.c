#include "store/map_file.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "files/lent.h"
#include "files/sections.h"
#include "graph/walking/costs.h"
#include "store/old_maps.h"

#include <stdio.h>
#include <unistd.h>

static const file_format MAP_FORMAT = {"\x89WENDMAP", ".wend file", 3};

enum { MAP_SECTIONS = 35 };

/* The map's single values, as lists of one. */
typedef struct {
    LIST(provenance) source;
    index_list samples;
    LIST(double) floor_frame; /* Its origin's x and y, and its cell size. */
} map_facts;

static void list_sections(stored_map stored, map_facts *facts, run_record *run,
                          section sections[static MAP_SECTIONS])
{
    street_map *map = stored.map;
    const section all[MAP_SECTIONS] = {
        GROWN_SECTION("source", facts->source, 1, offsetof(provenance, left_out_ids)),
        SECTION("junctions", map->junctions),
        GROWN_SECTION("streets", map->streets, 1, offsetof(street, traits)),
        GROWN_SECTION("stretches", map->stretches, 2, offsetof(stretch, extra_time)),
        SECTION("obstacles", map->obstacles),
        SECTION("points", map->points),
        GROWN_SECTION("outlines", map->outlines, 1, offsetof(outline, height_m)),
        SECTION("outline_points", map->outline_points),
        SECTION("text", map->text),
        SECTION("warnings", map->told.warnings),
        SECTION("notes", map->told.notes),
        SECTION("views", stored.isovists->views),
        SECTION("glimpses", stored.isovists->glimpses),
        SECTION("prominence", *stored.prominence),
        SECTION("venues", map->venues),
        SECTION("duplicates", map->duplicates),
        SECTION("betweenness", stored.measures->betweenness),
        SECTION("integration", stored.measures->integration),
        SECTION("samples", facts->samples),
        SECTION("floor_frame", facts->floor_frame),
        SECTION("floor_corners", map->floor.corners),
        SECTION("floor_polygons", map->floor.polygons),
        SECTION("run_streets", run->streets),
        SECTION("run_settings", run->settings),
        SECTION("run_hour", run->hour),
        SECTION("run_hours", run->by_hour),
        SECTION("run_samples", run->samples),
        SECTION("run_schedule", run->schedule),
        SECTION("origins", map->origins),
        SECTION("base_junctions", stored.base->junctions),
        SECTION("base_streets", stored.base->streets),
        SECTION("base_stretches", stored.base->stretches),
        SECTION("base_points", stored.base->points),
        SECTION("base_venues", stored.base->venues),
        SECTION("base_prominence", *stored.base_prominence),
    };
    memcpy(sections, all, sizeof all);
}

void write_map_file(FILE *stream, stored_map stored, const run_record *run)
{
    street_map *map = stored.map;
    isovist_table none = {0};
    run_record record = run ? *run : (run_record){0};
    street_map no_base = {0};
    measure no_prominence = {0};
    if (run)
        stored.isovists = &none;
    if (!map->base) {
        stored.base = &no_base;
        stored.base_prominence = &no_prominence;
    }
    double frame[] = {map->floor.origin.x, map->floor.origin.y, map->floor.cell_m};
    map_facts facts = {{&map->source, 1, 1}, {&stored.measures->samples, 1, 1}, {frame, 3, 3}};
    section sections[MAP_SECTIONS];
    list_sections(stored, &facts, &record, sections);
    write_sections(stream, &MAP_FORMAT, sections, MAP_SECTIONS);
}

bool is_map_file(const input *file)
{
    return starts_with(file, MAP_FORMAT.magic, MAGIC_SIZE);
}

/* The base is stored as the tables that an edit changes, and shares the rest with the map. */
static bool take_up_base(pool *scratch, stored_map stored, const char *path)
{
    street_map *map = stored.map, *base = stored.base;
    if (base->streets.count == 0)
        return true;
    base->source = map->source;
    base->source.changes = 0;
    base->source.unedited_m = base->source.unedited_mainland_m = 0;
    base->text = map->text;
    base->obstacles = map->obstacles;
    base->outline_points = map->outline_points;
    base->outlines = map->outlines;
    while (base->outlines.count > 0 && base->outlines.items[base->outlines.count - 1].kind == CLOSED_STREET)
        base->outlines.count--;
    map->base = base;
    return check_stored_base(stored, scratch, path) && index_map(base, path) && find_costs(base);
}

static bool settle_map(pool *scratch, const input *file, stored_map stored)
{
    street_map *map = stored.map;
    if (version_of(file) < 3) /* Their place held something else. */
        map->source.cycle_s = map->source.green_s = 0;
    if ((version_of(file) == 1 && !upgrade_from_version_1(stored)) ||
        !check_stored_map(stored, scratch, file->path))
        return false;
    return (version_of(file) != 2 || upgrade_from_version_2(scratch, map)) && index_map(map, file->path) &&
           find_costs(map) && take_up_base(scratch, stored, file->path);
}

bool load_map_file(pool *scratch, const input *file, stored_map stored, run_record *run)
{
    street_map *map = stored.map;
    map_facts facts = {0};
    run_record unwanted = {0};
    section sections[MAP_SECTIONS];
    list_sections(stored, &facts, run ? run : &unwanted, sections);
    if (!load_sections(&map->memory, file, &MAP_FORMAT, sections, MAP_SECTIONS))
        return false;
    if (facts.source.count != 1 || facts.samples.count != 1 || facts.floor_frame.count != 3)
        return fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: a section is missing", file->path);
    map->source = facts.source.items[0];
    stored.measures->samples = facts.samples.items[0];
    map->floor.origin = (point){facts.floor_frame.items[0], facts.floor_frame.items[1]};
    map->floor.cell_m = facts.floor_frame.items[2];
    if (!settle_map(scratch, file, stored))
        return false;
    const char *line = NULL;
    for (size_t length = 0; !run && next_warning(&map->told.warnings, &line, &length);)
        warn(&map->memory, NULL, "%.*s", (int)length, line);
    return true;
}

static bool is_sound_run(const street_map *map, const run_record *run)
{
    bool has_any = false;
    for (uint32_t id = 0; id < run->streets.count; id++) {
        street_outcome s = run->streets.items[id];
        if (!(s.per_hour >= 0 && s.variance >= 0 && s.density_per_m2 >= 0 &&
              s.per_hour + s.variance + s.density_per_m2 < 1e40) ||
            s.is_reported > 1)
            return false;
        has_any |= s.is_reported;
    }
    for (uint32_t i = 0; i < run->by_hour.count; i++)
        has_any &= run->by_hour.items[i] >= 0 && run->by_hour.items[i] < 1e30F;
    for (uint32_t i = 0; i < run->samples.count; i++)
        has_any &= run->samples.items[i].per_hour_each >= 0 && run->samples.items[i].per_hour_each < 1e30;
    return has_any && run->samples.count % map->streets.count == 0 &&
           run->samples.count <= GROUPS * map->streets.count &&
           (run->by_hour.count == 0 || run->by_hour.count == DAY_HOURS * map->streets.count) &&
           (run->hour.count == 0 || run->hour.items[0] < DAY_HOURS) &&
           run->streets.count == map->streets.count && run->settings.count > 0 &&
           !run->settings.items[run->settings.count - 1];
}

bool load_run_file(pool *scratch, const char *folder, stored_map stored, run_record *run)
{
    const char *path = format_text(scratch, "%s/" RUN_FILE, folder);
    input file;
    if (path && !is_lent_name(path) && access(path, F_OK) != 0)
        return fail(scratch->context, WEND_FILE_ERROR,
                    "%s is not a folder that \"wend run\" wrote: it has no " RUN_FILE, folder);
    return path && load_input(scratch, path, &file) && load_map_file(scratch, &file, stored, run) &&
           (is_sound_run(stored.map, run) ||
            fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: its flows are missing, or not valid", path));
}
