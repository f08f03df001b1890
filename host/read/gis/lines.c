/* Turns a layer of lines into a site. */
#include "read/gis/lines.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/text.h"
#include "geometry/projection.h"
#include "read/gis/drawing.h"
#include "read/gis/formats.h"
#include "read/gis/json_cells.h"
#include "read/gis/row_tags.h"
#include "read/table/columns.h"
#include "read/table/positions.h"
#include "read/tags/access.h"
#include "read/tags/meaning.h"
#include "read/tags/obstacles.h"
#include "read/tags/traits.h"
#include "site/joining.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

static const double DEFAULT_WIDTH_M = 5;

typedef struct {
    site *place;
    layer rows;
    tag_finder finder;
    uint32_t ids, names, widths; /* Columns, or NONE. */
    uint32_t reversed;           /* The column by which OSMnx marks an edge that runs against its way. */
    uint32_t rows_of_lines, not_streets;
    warning_tally unread_widths, unclear_rows;
} line_reader;

/* Ids are listed with spaces between them, so they can have none within. */
static bool store_ids(line_reader *reader, uint32_t row, uint32_t *offset)
{
    site *place = reader->place;
    const layer *rows = &reader->rows;
    const char *own = rows->delimiter || rows->is_from_arrays
                          ? format_text(&reader->finder.values, "%u", row + 1)
                          : cell_at(rows, row, rows->column_count - 1);
    const char *ids = *cell_at(rows, row, reader->ids)
                          ? join_list(&reader->finder.values, cell_at(rows, row, reader->ids), "\x1f")
                          : own;
    if (!ids || !store_text(place->memory, &place->text, ids, offset))
        return false;
    for (char *c = place->text.items + *offset; *c; c++)
        *c = (char)(*c == '\x1f' ? ' ' : isspace((unsigned char)*c) ? '_' : *c);
    return true;
}

/* The mean of the widths in a row's cell, or 0. A bare number is in the unit of the header. */
static double width_in_cell(line_reader *reader, uint32_t row)
{
    const char *cell = cell_at(&reader->rows, row, reader->widths),
               *list = join_list(&reader->finder.values, cell, ";");
    double total_m = 0, count = 0, width_m = 0;
    for (const char *item = list; item && *item; item += strcspn(item, ";"), item += *item == ';') {
        char text[32];
        int length = (int)strcspn(item, ";");
        snprintf(text, sizeof text, "%.*s%s", length, item,
                 (int)strspn(item, "0123456789., ") >= length
                     ? length_unit_in_header(column_name(&reader->rows, reader->widths))
                     : "");
        if (osm_parse_width(text, &width_m))
            total_m += width_m, count++;
    }
    if (count == 0 && strtod(cell, NULL) != 0)
        tally_case(&reader->unread_widths, "%s %u", reader->rows.row_word, reader->rows.lines.items[row]);
    return count > 0 ? total_m / count : 0;
}

/* A row with no highway may be one that the user has drawn in, so it is a street unless it is plainly something
 * else. */
static bool is_something_else(const line_reader *reader, const osm_object *object)
{
    static const char *const KEYS[] = {"waterway", "railway",  "barrier", "aerialway", "aeroway",
                                       "power",    "man_made", "natural", "boundary",  "route",
                                       "building", "landuse",  "leisure"};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        if (osm_tag_value(object, KEYS[i]))
            return true;
    return reader->finder.is_all_osm && object->tag_count > 1;
}

static osm_meaning meaning_of_row(const line_reader *reader, const osm_object *object)
{
    osm_meaning meaning = osm_meaning_of(object, false);
    if (has_tag(object, "highway",
                "rail light_rail subway tram monorail narrow_gauge funicular river stream canal drain"))
        return (osm_meaning){.kind = has_tag(object, "highway", "rail river canal") && meaning.traits.level == 0
                                         ? DIVIDE
                                         : OUTLINE_KINDS};
    if (meaning.is_highway ? meaning.is_unknown && !reader->finder.is_all_osm
                           : !is_something_else(reader, object)) {
        meaning.is_highway = true;
        meaning.is_walkable = is_open_to_walkers(object, true, &meaning.is_unclear);
        meaning.traits = traits_of_tags(object, KIND_UNKNOWN);
        meaning.traits.flags |= HAS_ASSUMED_WIDTH;
        meaning.rules = rules_of_way(object);
        meaning.width_m = DEFAULT_WIDTH_M;
    }
    return meaning;
}

static bool add_feature(line_reader *reader, uint32_t row, const osm_object *object, osm_meaning meaning)
{
    site *place = reader->place;
    double width_m = width_in_cell(reader, row);
    site_feature feature = {.width_m = width_m > 0 ? width_m : meaning.width_m,
                            .traits = meaning.traits,
                            .rules = meaning.rules,
                            .needs_a_street = meaning.needs_a_street};
    if (width_m > 0 && !(is_road(feature.traits) && osm_tag_value(object, "width")))
        feature.traits.flags &= (uint16_t)~HAS_ASSUMED_WIDTH;
    if (means(cell_at(&reader->rows, row, reader->reversed), "true 1"))
        feature.traits = turned_round(feature.traits);
    const char *cell = cell_at(&reader->rows, row, reader->names);
    const char *name = *cell ? join_list(&reader->finder.values, cell, " / ") : osm_tag_value(object, "name");
    return (!name || !*name || store_text(place->memory, &place->text, name, &feature.name)) &&
           store_ids(reader, row, &feature.source_id) && PUSH(place->memory, place->features, feature);
}

/* Adds the stretch of a line between two shares of its length, as whatever its tags there make it. */
static bool add_stretch(line_reader *reader, const layer_part *part, double from, double to)
{
    site *place = reader->place;
    const point *line = reader->rows.points.items + part->first_point;
    osm_object object;
    if (!find_row_tags(&reader->finder, part->row, (from + to) / 2, &object))
        return false;
    osm_meaning meaning = meaning_of_row(reader, &object);
    bool is_new_row =
        from == 0 && (part == reader->rows.parts.items || part[-1].row != part->row || part[-1].kind != LINE);
    reader->rows_of_lines += is_new_row;
    reader->not_streets += is_new_row && !meaning.is_highway;
    place->source.ways_read += is_new_row && meaning.is_walkable;
    place->source.ways_dropped += is_new_row && meaning.is_highway && !meaning.is_walkable;
    if (meaning.is_unclear && is_new_row)
        tally_case(&reader->unclear_rows, "%s %u", reader->rows.row_word, reader->rows.lines.items[part->row]);

    point_list cut = {0};
    if (!cut_line(&reader->finder.values, line, part->point_count, from, to, &cut))
        return false;
    for (uint32_t i = 0; i < cut.count; i++)
        if (!(distance(cut.items[i], (point){0, 0}) <= MOST_REACH_M))
            return !meaning.is_walkable ||
                   fail(place->memory->context, WEND_BAD_INPUT,
                        "%s, feature %u: it is over %.0f km from the middle of the map. Move it, or cut out "
                        "one town; or, if the CRS is wrong, name the right one with --crs",
                        place->path, reader->rows.lines.items[part->row], MOST_REACH_M / 1000);
    if (!meaning.is_walkable)
        return meaning.kind != DIVIDE || add_outline(place, DIVIDE, false, cut.items, cut.count);
    for (uint32_t i = 1, first = place->vertices.count; i < cut.count; i++)
        if (!PUSH(place->memory, place->segments,
                  (site_segment){first + i - 1, first + i, place->features.count}))
            return false;
    return APPEND_LIST(place->memory, place->vertices, cut) && add_feature(reader, part->row, &object, meaning);
}

static bool add_lines(line_reader *reader)
{
    const layer *rows = &reader->rows;
    share_list cuts = {0};
    for (const layer_part *part = rows->parts.items; part < rows->parts.items + rows->parts.count; part++) {
        cuts.count = 0;
        if (reader->finder.is_overture && !find_overture_cuts(rows->memory, rows, part->row, &cuts))
            return false;
        double from = 0;
        while (part->kind == LINE && from < 1) {
            double to = 1;
            for (uint32_t i = 0; i < cuts.count; i++)
                to = cuts.items[i] > from ? fmin(to, cuts.items[i]) : to;
            if (!add_stretch(reader, part, from, to))
                return false;
            from = to;
        }
    }
    return true;
}

static bool note_column(line_reader *reader, uint32_t column, const char *what, const char *unit)
{
    return column == NONE || note(reader->place->memory, &reader->place->told.notes,
                                  "Took the column \"%s\" for the streets' %s%s.",
                                  column_name(&reader->rows, column), what, unit);
}

static bool give_account(line_reader *reader)
{
    site *place = reader->place;
    const layer *rows = &reader->rows;
    account *told = &place->told;
    const char *dialect = reader->finder.dialect;
    return note(place->memory, &told->notes,
                "Read %s as lines%s%s%s. Lines that can be walked: %s. Left out as closed to people on foot: "
                "%s. Left out as not streets: %s.",
                file_name(place->path), dialect ? " with " : "", dialect ? dialect : "",
                dialect ? "'s tags" : "", grouped(place->source.ways_read).text,
                grouped(place->source.ways_dropped).text, grouped(reader->not_streets).text) &&
           add_account(place->memory, told, &rows->told) && note_column(reader, reader->ids, "ids", "") &&
           note_column(reader, reader->names, "names", "") &&
           note_column(reader, reader->widths, "widths, in ",
                       reader->widths == NONE ? ""
                                              : length_unit_in_header(column_name(rows, reader->widths))) &&
           warn_of_tally(place->memory, &told->warnings, &reader->unread_widths,
                         "widths that are not from 0.3 to 200 m, and get the default") &&
           warn_of_tally(place->memory, &told->warnings, &reader->unclear_rows,
                         "lines whose conditional access cannot be judged, and is passed over") &&
           (reader->rows_of_lines == rows->lines.count || rows->is_drawing ||
            warn(place->memory, &told->warnings, "features that are empty or are not lines are left out: %s",
                 grouped(rows->lines.count - reader->rows_of_lines).text));
}

static bool add_streets(line_reader *reader)
{
    const layer *rows = &reader->rows;
    if (!start_tag_finder(rows, &reader->finder))
        return false;
    reader->ids = find_column(rows, reader->finder.dialect ? "osmid id streetid objectid gid fid" : ID_NAMES);
    reader->names = find_column(rows, NAME_NAMES);
    reader->widths =
        find_column(rows, "width widthm widthmetres widthmeters widthft widthfeet widthinfeet widthcm widthmm");
    reader->reversed = find_column(rows, "osmid") == NONE ? NONE : find_column(rows, "reversed");
    bool added = add_lines(reader) && give_account(reader);
    pool_free(&reader->finder.values);
    return added;
}

static bool check_drawing_unit(layer *rows, drawing_unit unit)
{
    crs_facts facts;
    return unit.length_m == 0 ||
           (describe_crs(rows->memory, rows->crs, &facts) &&
            (fabs(facts.unit_m / unit.length_m - 1) < 1e-4 || facts.unit_m == 0 ||
             warn(rows->memory, &rows->told.warnings,
                  "%s says that it is in %s ($INSUNITS), but the unit of %s is %g m, and that is used. If the "
                  "drawing is right, give --crs metres or another CRS",
                  rows->path, unit.name, facts.name, facts.unit_m)));
}

/* A plain drawing has no place on Earth. */
static bool find_frame(site *place, layer *rows, const input *file, const wend_map_options *options)
{
    provenance *source = &place->source;
    drawing_unit unit = rows->is_drawing ? unit_of_drawing(file) : (drawing_unit){0};
    if (is_one_of(options->crs, "metres meters none")) {
        double unit_m = options->scale > 0 ? options->scale : unit.length_m > 0 ? unit.length_m : 1;
        source->centre = middle_of(box_around(rows->points.items, rows->points.count));
        source->units = (point){1 / unit_m, 1 / unit_m};
        if (options->scale == 0 && unit_m != 1 ? !warn(rows->memory, &rows->told.warnings,
                                                       "%s says that it is in %s ($INSUNITS), and is read so. "
                                                       "--scale gives another unit, in metres",
                                                       rows->path, unit.name)
                                               : !note(rows->memory, &rows->told.notes, "A unit of %s is %g m.",
                                                       file_name(rows->path), unit_m))
            return false;
    } else if (!layer_to_degrees(rows, options->crs) || !check_drawing_unit(rows, unit) ||
               !find_centre(place->memory, rows->points.items, rows->points.count, &source->centre) ||
               (!rows->is_crs_assumed && !store_text(place->memory, &place->text, rows->crs, &source->crs))) {
        return false;
    }
    return to_local_metres(place->memory->context, source, rows->points.items, rows->points.count);
}

static bool read_unlinks(site *place, const char *path, const char *crs, unlink_list *unlinks)
{
    layer rows;
    if (!read_layer(place->memory, path, NULL, false, &rows) || !place_layer(&rows, crs, &place->source))
        return false;
    for (const layer_part *part = rows.parts.items; part < rows.parts.items + rows.parts.count; part++) {
        unlink_point gap = {middle_of(box_around(rows.points.items + part->first_point, part->point_count)),
                            format_text(place->memory, "%s %u", rows.row_word, rows.lines.items[part->row])};
        if (!gap.origin || !PUSH(place->memory, *unlinks, gap))
            return false;
    }
    return true;
}

bool read_lines(pool *memory, input *file, const wend_map_options *options, site *place)
{
    *place = (site){.memory = memory, .path = file->path};
    line_reader reader = {.place = place};
    layer *rows = &reader.rows;
    unlink_list unlinks = {0};
    return store_text(memory, &place->text, "", &place->source.credit) &&
           parse_layer(memory, file, options->layer, true, rows) &&
           (rows->points.count == 0 || (find_frame(place, rows, file, options) && add_streets(&reader))) &&
           (!options->unlinks || read_unlinks(place, options->unlinks, options->crs, &unlinks)) &&
           join_lines(place, options->tolerance_m, options->join_crossings || options->unlinks, &unlinks) &&
           (place->segments.count > 0 ||
            fail(memory->context, WEND_BAD_INPUT, "%s has no walkable streets (%s features, %s of them lines)",
                 file->path, grouped(rows->lines.count).text, grouped(reader.rows_of_lines).text));
}
