#include "demand/trip_table.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "base/text.h"
#include "demand/timetable.h"
#include "geometry/position.h"
#include "read/gis/formats.h"
#include "read/table/columns.h"
#include "read/table/numbers.h"
#include "read/table/positions.h"

#include <stdio.h>

#define FROM_WORDS "origin from start o"
#define TO_WORDS "destination to end dest d"

static const uint32_t END_OF_TOUR = NONE - 1; /* In place of a run. */

typedef struct {
    ground *town;
    layer rows;
    LIST(keyed_index) by_id; /* The map's given places, by a hash of their ids. */
    warning_tally unknown_ids;
    index_list
        spots; /* The mainland's spots come first in any ground, so their numbers are the demand's too. */
    LIST(double) weights; /* Beside the spots; each run's sum to 1. */
    LIST(district_row) runs;
    uint32_t *run_of; /* For each spot of the ground, then each of `by_id`: its run plus one. */
} table_reader;

static bool end_run(table_reader *reader, uint32_t first, uint32_t *run)
{
    double total = 0;
    for (uint32_t i = first; i < reader->spots.count; i++)
        total += reader->weights.items[i];
    for (uint32_t i = first; i < reader->spots.count; i++)
        reader->weights.items[i] /= total;
    *run = first < reader->spots.count ? reader->runs.count + 1 : NONE;
    return *run == NONE ||
           PUSH(reader->town->memory, reader->runs, (district_row){.first = first, .end = reader->spots.count});
}

static bool add_spot(table_reader *reader, uint32_t spot, double weight)
{
    return spot == NONE || (PUSH(reader->town->memory, reader->spots, spot) &&
                            PUSH(reader->town->memory, reader->weights, fmax(weight, 1e-9)));
}

static bool ends_by_position(table_reader *reader, const char *prefixes, const char *crs, uint32_t *ends)
{
    layer *rows = &reader->rows;
    if ((prefixes && !take_points(rows, prefixes)) ||
        ((!prefixes || rows->parts.count > 0) && !place_layer(rows, crs, &reader->town->map->source)))
        return false;
    for (const layer_part *part = rows->parts.items; part < rows->parts.items + rows->parts.count; part++) {
        uint32_t spot = NONE, first = reader->spots.count;
        if (!find_spot(reader->town, rows->points.items[part->first_point], 0, &spot) ||
            (spot != NONE && !reader->run_of[spot] &&
             (!add_spot(reader, spot, 1) || !end_run(reader, first, &reader->run_of[spot]))))
            return false;
        ends[part->row] = spot == NONE ? NONE : reader->run_of[spot];
    }
    return true;
}

/* A data frame writes the zone 101 as 101.0, and a spreadsheet drops the zeros of 007. */
static uint64_t key_of_id(const char *id)
{
    size_t digits = strspn(id, "0123456789");
    bool is_whole_number =
        digits > 0 && (!id[digits] || (id[digits] == '.' && !id[digits + 1 + strspn(id + digits + 1, "0")]));
    char plain[64];
    size_t zeros = strspn(id, "0");
    snprintf(plain, sizeof plain, "%.*s", (int)(digits - zeros), id + zeros);
    return hash_text(is_whole_number, is_whole_number ? plain : id);
}

/* The kind of the places that have an id: the zones if any has it, and otherwise the only kind that does. */
static bool find_kind_with_id(const table_reader *reader, uint32_t first, const char *id, uint32_t *kind)
{
    const street_map *map = reader->town->map;
    const keyed_index *by_id = reader->by_id.items;
    uint32_t rival = NONE;
    *kind = map->venues.items[by_id[first].index].kind;
    for (uint32_t i = first; i < reader->by_id.count && by_id[i].key == by_id[first].key; i++) {
        uint32_t own = map->venues.items[by_id[i].index].kind;
        if (is_one_of(map->text.items + own, "zones zone"))
            return *kind = own, true;
        rival = own != *kind ? own : rival;
    }
    return rival == NONE || fail(map->memory.context, WEND_BAD_INPUT,
                                 "%s: the id \"%.60s\" is in both the places \"%s\" and \"%s\". Give the ones "
                                 "that are meant as --places zones=FILE",
                                 reader->rows.path, id, map->text.items + *kind, map->text.items + rival);
}

static bool ends_by_id(table_reader *reader, uint32_t column, uint32_t *ends)
{
    const layer *rows = &reader->rows;
    const keyed_index *by_id = reader->by_id.items;
    for (uint32_t row = 0; row < rows->lines.count; row++) {
        const char *id = cell_at(rows, row, column);
        uint64_t key = key_of_id(id);
        uint32_t at = find_key(by_id, reader->by_id.count, key), first = reader->spots.count, spot = NONE,
                 kind = NONE;
        if (at == reader->by_id.count || by_id[at].key != key) {
            tally_case(&reader->unknown_ids, "\"%.40s\" in %s %u", id, rows->row_word, rows->lines.items[row]);
            continue;
        }
        uint32_t *run = &reader->run_of[reader->town->spots.count + at];
        if (!*run && !find_kind_with_id(reader, at, id, &kind))
            return false;
        for (uint32_t i = at; !*run && i < reader->by_id.count && by_id[i].key == key; i++) {
            const venue *v = &reader->town->map->venues.items[by_id[i].index];
            if (v->kind == kind &&
                (!find_spot(reader->town, v->at, v->level, &spot) || !add_spot(reader, spot, v->weight)))
                return false;
        }
        if (!*run && !end_run(reader, first, run))
            return false;
        ends[row] = *run;
    }
    return true;
}

/* A table of tours has a row for each stop. A row's trip leads to the next stop of its tour. */
static bool ends_by_tour(table_reader *reader, uint32_t tours, const char *crs, uint32_t *from, uint32_t *to)
{
    const layer *rows = &reader->rows;
    pool *memory = reader->town->memory;
    keyed_index *order = NULL;
    if (!ALLOCATE(memory, order, rows->lines.count) || !ends_by_position(reader, NULL, crs, from))
        return false;
    for (uint32_t row = 0; row < rows->lines.count; row++)
        order[row] = (keyed_index){hash_text(0, cell_at(rows, row, tours)), row};
    if (!sort_by_key(memory, order, rows->lines.count))
        return false;
    for (uint32_t i = 0; i < rows->lines.count; i++)
        to[order[i].index] = i + 1 < rows->lines.count && order[i + 1].key == order[i].key
                                 ? from[order[i + 1].index]
                                 : END_OF_TOUR;
    return true;
}

/* For each row: its origin's run plus one, then its destination's; 0 or NONE where there is none. */
static bool find_ends(table_reader *reader, const char *crs, uint32_t *from, uint32_t *to)
{
    const street_map *map = reader->town->map;
    pool *memory = reader->town->memory;
    for (uint32_t i = 0; i < map->venues.count; i++)
        if (map->venues.items[i].origin == FROM_THE_USER &&
            !PUSH(memory, reader->by_id,
                  (keyed_index){key_of_id(map->text.items + map->venues.items[i].id), i}))
            return false;
    if (!sort_by_key(memory, reader->by_id.items, reader->by_id.count) ||
        !ALLOCATE(memory, reader->run_of, (size_t)reader->town->spots.count + reader->by_id.count))
        return false;
    uint32_t origins = find_column(&reader->rows, FROM_WORDS " originid fromid"),
             goals = find_column(&reader->rows, TO_WORDS " destinationid toid");
    uint32_t tours = find_column(&reader->rows, "tour tourid");
    if (tours != NONE && goals == NONE && !has_points(&reader->rows, TO_WORDS))
        return ends_by_tour(reader, tours, crs, from, to);
    if (origins != NONE && goals != NONE && !has_points(&reader->rows, FROM_WORDS))
        return ends_by_id(reader, origins, from) && ends_by_id(reader, goals, to) &&
               (reader->unknown_ids.count == 0 ||
                fail(memory->context, WEND_BAD_INPUT,
                     "%s: no place has the id %s%s. Give the zones with --places zones=FILE", reader->rows.path,
                     reader->unknown_ids.examples, reader->unknown_ids.count > 5 ? ", and more" : ""));
    return ends_by_position(reader, FROM_WORDS, crs, from) && ends_by_position(reader, TO_WORDS, crs, to);
}

/* The length of a walk between two runs, roughly. */
static double usual_walk_m(const table_reader *reader, district_row from, district_row to)
{
    static const double OVER_STRAIGHT = 1.25;
    const spot_row *all = reader->town->spots.items;
    return OVER_STRAIGHT * distance(point_of(all[reader->spots.items[(from.first + from.end) / 2]].centre),
                                    point_of(all[reader->spots.items[(to.first + to.end - 1) / 2]].centre));
}

/* The rows from one run of spots. `order` has them, and `chances` has room for them. */
typedef struct {
    const keyed_index *order;
    uint32_t count;
    const double *amounts;
    uint32_t first_destination;
    district_row *districts;
    float *chances;
    district_tree tree;
} table_zone;

static bool make_zone(pool *memory, const table_reader *reader, table_zone *rows, kind_demand *made,
                      demand *trips)
{
    pool *scratch = reader->town->memory;
    district_row run = reader->runs.items[rows->order->key >> 32];
    double total = 0, total_m = 0;
    rows->tree.order.count = 0;
    for (uint32_t i = 0; i < rows->count; i++) {
        district_row goal = reader->runs.items[(uint32_t)rows->order[i].key];
        rows->districts[i] = (district_row){.first = rows->first_destination + goal.first,
                                            .end = rows->first_destination + goal.end};
        total += rows->amounts[rows->order[i].index];
        total_m += rows->amounts[rows->order[i].index] * usual_walk_m(reader, run, goal);
        if (!PUSH(scratch, rows->tree.order, (keyed_index){rows->order[i].index, i}))
            return false;
    }
    for (uint32_t i = 0; i < rows->count; i++)
        rows->chances[i] = (float)(rows->amounts[rows->order[i].index] / total);
    if (!add_tree(memory, scratch, rows->districts, &rows->tree, &trips->zoning) ||
        !add_zone(memory, rows->chances, 1, NONE, &rows->tree, &trips->zoning))
        return false;
    for (uint32_t i = run.first; i < run.end;
         i++) { /* Several may share a spot, and each needs luck of its own. */
        uint32_t spot = reader->spots.items[i];
        const origin_row origin = {spot, trips->zoning.zones.count - 1, luck_of(reader->town->lucks[spot], i),
                                   (float)(total * reader->weights.items[i])};
        if (!add_origin(memory, origin, total_m / total, made, trips))
            return false;
    }
    return true;
}

/* `order` has the rows by their origins' runs. */
static bool make_zones(pool *memory, const table_reader *reader, const keyed_index *order, uint32_t count,
                       const double *amounts, kind_demand *made, demand *trips)
{
    table_zone rows = {.amounts = amounts, .first_destination = trips->destinations.count};
    if (!ALLOCATE(reader->town->memory, rows.chances, count) ||
        !ALLOCATE(reader->town->memory, rows.districts, count) ||
        !add_destinations(memory, reader->spots.items, reader->weights.items, reader->spots.count, trips))
        return false;
    for (rows.order = order; rows.order < order + count; rows.order += rows.count) {
        rows.count = 1;
        while (rows.order + rows.count < order + count &&
               rows.order[rows.count].key >> 32 == rows.order->key >> 32)
            rows.count++;
        if (!make_zone(memory, reader, &rows, made, trips))
            return false;
    }
    return true;
}

static bool read_trip_table(pool *memory, pool *scratch, const ground *town, const scenario *settings,
                            uint32_t number, account *told, demand *const both[static 2])
{
    const trip_kind *kind = &settings->trips.items[number];
    const kind_demand *made = &both[0]->kinds[number];
    ground mainland = *town;
    table_reader reader = {.town = &mainland};
    const layer *rows = &reader.rows;
    uint32_t column = NONE, count = 0, lost = 0, *from = NULL, *to = NULL;
    keyed_index *order = NULL;
    mainland.memory = scratch;
    if ((settings->islands && !make_ground(scratch, town->map, (ground_extent){0}, &mainland)) ||
        !read_layer(scratch, text_of(settings, kind->table), NULL, false, &reader.rows) ||
        !guess_column(&reader.rows,
                      (column_guess){"trips weight count", "trips " LIKELY_COUNTS, WEAK_COUNTS, "trips",
                                     "the header \"trips\"", false},
                      &column))
        return false;
    mainland.is_all_joined = true;
    const double *amounts = read_amounts(rows, column);
    if (!amounts || !ALLOCATE(scratch, from, rows->lines.count) || !ALLOCATE(scratch, to, rows->lines.count) ||
        !ALLOCATE(scratch, order, rows->lines.count) ||
        !find_ends(&reader, optional(settings, kind->crs), from, to))
        return false;
    for (uint32_t row = 0; row < rows->lines.count; row++)
        if (isnan(amounts[row]) || from[row] - 1 >= reader.runs.count || to[row] - 1 >= reader.runs.count)
            lost += to[row] != END_OF_TOUR;
        else if (amounts[row] > 0)
            order[count++] = (keyed_index){(uint64_t)(from[row] - 1) << 32 | (to[row] - 1), row};
    if (count == 0)
        return fail(memory->context, WEND_BAD_INPUT,
                    "%s has no trips with both ends within %g m of the streets", rows->path, FARTHEST_VENUE_M);
    double period_s = period_in_header(column_name(rows, column));
    if (!sort_by_key(scratch, order, count))
        return false;
    for (int i = 0; i < (both[1] ? 2 : 1); i++) {
        both[i]->kinds[number].table_period_s = period_s > 0 ? period_s : 3600;
        if (!make_zones(memory, &reader, order, count, amounts, &both[i]->kinds[number], both[i]))
            return false;
    }
    return (lost == 0 ||
            warn(scratch, &reader.rows.told.warnings,
                 "%s: rows with no number of trips, or with an end off the streets, are left out: %s",
                 rows->path, grouped(lost).text)) &&
           (goes_by_rates(settings)
                ? note(scratch, &reader.rows.told.notes,
                       "%s has %.6g trips, which are taken to be those of %g h.", file_name(rows->path),
                       made->weight, made->table_period_s / 3600)
                : note(scratch, &reader.rows.told.notes,
                       "%s gives only the shares of its trips. Their total follows from the number of people.",
                       file_name(rows->path))) &&
           (!told || add_account(memory, told, &rows->told));
}

bool add_trip_table(pool *memory, const ground *town, const scenario *settings, uint32_t number, account *told,
                    demand *const both[static 2])
{
    pool scratch = new_pool(memory->context);
    bool added = read_trip_table(memory, &scratch, town, settings, number, told, both);
    pool_free(&scratch);
    return added;
}
