#include "write/report/content.h"

#include "base/structures/sort.h"
#include "crowd/plan/plan.h"
#include "write/answers/links.h"
#include "write/tables/fields.h"

/* A page must stay small enough to send and to open, so a very large map keeps only so much. */
enum { STREET_BYTES = 8500000, MOST_OUTLINE_POINTS = 350000 };

/* Whole decimetres, each from the point before. */
static void put_steps(FILE *stream, const char *before, const point *points, uint32_t count)
{
    point last = {0, 0};
    fputs_unlocked(before, stream);
    for (uint32_t i = 0; i < count; i++) {
        point next = {round(10 * points[i].x), round(10 * points[i].y)};
        put_after(stream, i == 0 ? "[" : ",", next.x - last.x, 0);
        put_after(stream, ",", next.y - last.y, 0);
        last = next;
    }
    fputc_unlocked(']', stream);
}

/* To three figures, or to the nearest whole number. */
static void put_briefly(FILE *stream, const char *before, double value, int most_decimals)
{
    if (isnan(value))
        fprintf(stream, "%snull", before);
    else
        put_after(stream, before, value,
                  value == floor(value) ? 0 : (int)fmin(fmax(2 - floor(log10(fabs(value))), 0), most_decimals));
}

/* The streets of the table, or as many of those with the largest values as there is room for. */
static bool choose_streets(pool *scratch, const report_content *content, index_list *chosen)
{
    enum { BYTES_A_STREET = 28, BYTES_A_POINT = 8, BYTES_A_VALUE = 5 };
    const street_table *table = content->summary->streets;
    const double *values = column_named(table, content->shown)->values;
    size_t value_count = table->columns.count + (content->hours->count > 0 ? DAY_HOURS : 0), bytes = 0;
    keyed_index *order = NULL;
    bool *is_kept = NULL, is_least_first = strcmp(content->shown, "minutes") == 0;
    if (!ALLOCATE(scratch, order, table->rows.count) || !ALLOCATE(scratch, is_kept, table->rows.count))
        return false;
    for (uint32_t row = 0; row < table->rows.count; row++) {
        uint32_t bits = bits_of_float(fabsf((float)values[table->rows.items[row]]));
        order[row] = (keyed_index){isnan(values[table->rows.items[row]]) ? NONE
                                   : is_least_first                      ? bits
                                                                         : ~bits,
                                   row};
    }
    if (!sort_by_key(scratch, order, table->rows.count))
        return false;
    for (uint32_t i = 0; i < table->rows.count && bytes < STREET_BYTES; i++) {
        is_kept[order[i].index] = true;
        bytes +=
            BYTES_A_STREET + BYTES_A_VALUE * value_count +
            BYTES_A_POINT * (size_t)table->map->streets.items[table->rows.items[order[i].index]].point_count;
    }
    for (uint32_t row = 0; row < table->rows.count; row++)
        if (is_kept[row] && !PUSH(scratch, *chosen, table->rows.items[row]))
            return false;
    return true;
}

/* Each street is its id, its name, its length and its line. */
static bool put_streets(FILE *stream, pool *scratch, const street_table *table, index_list chosen)
{
    const street_map *map = table->map;
    fputs(",\n\"streets\":[", stream);
    for (const uint32_t *id = chosen.items; id < chosen.items + chosen.count; id++) {
        put_after(stream, id == chosen.items ? "[" : "],[", table->street_numbers[*id], 0);
        if (!put_json_text(stream, scratch, ",", map->text.items + map->streets.items[*id].name))
            return false;
        put_after(stream, ",", map->length_m[*id], 1);
        put_steps(stream, ",", street_line(map, *id), map->streets.items[*id].point_count);
    }
    fputs("]]", stream);
    return true;
}

static void put_measures(FILE *stream, const report_content *content, index_list chosen)
{
    const street_table *table = content->summary->streets;
    const column *first = table->columns.items, *end = first + table->columns.count;
    fputs(",\n\"measures\":{", stream);
    for (const column *c = first; c < end; c++) {
        fprintf(stream, "%s\"%s\":{\"words\":[", c > first ? ",\n" : "", c->name);
        for (const char *const *word = c->words; word && *word; word++)
            fprintf(stream, word > c->words ? ",\"%s\"" : "\"%s\"", *word);
        for (uint32_t i = 0; i < chosen.count; i++)
            put_briefly(stream, i == 0 ? "],\"values\":[" : ",", c->values[chosen.items[i]], c->decimals);
        fputs("]}", stream);
    }
    fputs("},\n\"hours\":[", stream);
    for (size_t hour = 0; hour < DAY_HOURS && content->hours->count > 0; hour++) {
        for (uint32_t i = 0; i < chosen.count; i++)
            put_briefly(stream,
                        i > 0      ? ","
                        : hour > 0 ? ",["
                                   : "[",
                        content->hours->items[hour * table->map->streets.count + chosen.items[i]], 1);
        fputc(']', stream);
    }
    fputc(']', stream);
}

/* Each ring is its kind, or -1 for a hole; its height; and its line. Beyond the limit, those nearest to the
 * middle of the map are kept. */
static void put_outlines(FILE *stream, const street_map *map)
{
    double within_m = 1e6;
    for (uint32_t points = map->outline_points.count; points > MOST_OUTLINE_POINTS;) {
        within_m *= 0.9;
        points = 0;
        for (const outline *ring = map->outlines.items; ring < map->outlines.items + map->outlines.count;
             ring++)
            if (ring->kind < AREA_KINDS &&
                distance(map->outline_points.items[ring->first_point], (point){0, 0}) < within_m)
                points += ring->point_count;
    }
    fputs(",\n\"outlines\":[", stream);
    bool is_shown = false;
    for (uint32_t i = 0, drawn = 0; i < map->outlines.count; i++) {
        const outline *ring = &map->outlines.items[i];
        const point *line = map->outline_points.items + ring->first_point;
        is_shown =
            ring->is_hole ? is_shown : ring->kind < AREA_KINDS && distance(*line, (point){0, 0}) < within_m;
        if (!is_shown)
            continue;
        put_after(stream, drawn++ == 0 ? "[" : ",[", ring->is_hole ? -1 : ring->kind, 0);
        put_after(stream, ",", ring->height_m, 0);
        put_steps(stream, ",", line, ring->point_count);
        fputc_unlocked(']', stream);
    }
    fputc(']', stream);
}

static void put_goal(FILE *stream, const street_map *map, const track_point *p)
{
    point goal = place_of_street_point(
        map,
        (street_point){p->goal_street, least_of(p->goal_cm, map->streets.items[p->goal_street].length_cm)});
    put_steps(stream, ",", &goal, 1);
}

/* Each trip is its archetype, its goal and its track. That has the time in tenths of a second, and x and y in
 * decimetres, each from the point before. */
static void put_tracks(FILE *stream, const report_content *content)
{
    const track_point *last = NULL, nowhere = {0};
    fputs(",\n\"tracks\":[", stream);
    for (const track_point *p = content->tracks.items; p < content->tracks.items + content->tracks.count; p++) {
        if (p->agent >= SHOWN_AGENTS || p->time_ms > SHOWN_MS)
            continue;
        const track_point *from = last && last->agent == p->agent && last->trip == p->trip ? last : &nowhere;
        if (from != last) {
            put_after(stream, last ? "]],[" : "[", p->archetype, 0);
            put_goal(stream, content->summary->run->map, p);
        }
        put_after(stream, from == last ? "," : ",[", round(p->time_ms / 100.0) - round(from->time_ms / 100.0),
                  0);
        put_after(stream, ",", round(10 * p->at.x) - round(10 * from->at.x), 0);
        put_after(stream, ",", round(10 * p->at.y) - round(10 * from->at.y), 0);
        last = p;
    }
    fputs(last ? "]]]" : "]", stream);
}

/* An archetype's mental map has a hexadecimal digit for each four streets, the first in its lowest bit. */
static bool put_minds(FILE *stream, pool *scratch, const run_outcome *run, index_list chosen)
{
    fputs(",\n\"archetypes\":[", stream);
    for (uint32_t a = 0; run && a < run->settings->archetypes.count; a++) {
        const archetype *kind = &run->settings->archetypes.items[a];
        const uint32_t *known = run->known[a];
        if (!put_json_text(stream, scratch, a == 0 ? "{\"name\":" : ",{\"name\":", kind->name))
            return false;
        fprintf(stream, ",\"share\":%g,\"known\":\"", kind->share);
        for (uint32_t i = 0, digit = 0; kind->share > 0 && i < chosen.count; i++) {
            digit |= (known[chosen.items[i] / 32] >> chosen.items[i] % 32 & 1) << i % 4;
            if (i % 4 == 3 || i + 1 == chosen.count)
                fputc_unlocked("0123456789abcdef"[digit], stream), digit = 0;
        }
        fputs("\"}", stream);
    }
    fputc(']', stream);
    return true;
}

static bool put_gates(FILE *stream, pool *scratch, const validation *check, const char *fit_json)
{
    if (!put_json(stream, scratch, ",\n\"fit\":", json_loads(fit_json, 0, NULL)))
        return false;
    for (uint32_t i = 0; i < check->gates.matched.count; i++) {
        const gate *g = &check->gates.all.items[check->gates.matched.items[i]];
        if (!put_json(stream, scratch, i == 0 ? ",\n\"gates\":[" : ",",
                      json_pack("{ss ss sf sf sf sf sf}", "id", g->id, "name", g->name, "x", g->at.x, "y",
                                g->at.y, "count", g->count, "flow", check->flows[i], "residual",
                                residual_of(&check->fit, g->count, check->flows[i]))))
            return false;
    }
    fputc(']', stream);
    return true;
}

static void put_reach(FILE *stream, const reach_survey *survey)
{
    fputs(",\n\"isochrones\":[", stream);
    for (uint32_t b = 0; survey && survey->from.count > 0 && b < survey->bands.count; b++) {
        const isochrone *shape = &survey->bands.items[b].shape;
        fputs(b > 0 ? ",[" : "[", stream);
        for (const outline *ring = shape->rings.items; ring < shape->rings.items + shape->rings.count; ring++)
            put_steps(stream, ring > shape->rings.items ? "," : "", shape->points.items + ring->first_point,
                      ring->point_count);
        fputc(']', stream);
    }
    fputc(']', stream);
    if (survey && survey->from.count > 0)
        put_steps(stream, ",\"from\":", survey->from.items, survey->from.count);
}

static bool put_links(FILE *stream, pool *scratch, const link_set *set)
{
    enum { MOST_SHOWN = 100 };
    fputs(",\n\"links\":[", stream);
    for (uint32_t i = 0; set && i < least_of(set->links.count, MOST_SHOWN); i++) {
        if (!put_json(stream, scratch, i > 0 ? ",[" : "[", describe_link(set, i)))
            return false;
        put_steps(stream, ",", link_line(set, &set->links.items[i]), set->links.items[i].point_count);
        fputc(']', stream);
    }
    fputc(']', stream);
    return true;
}

bool write_report_data(FILE *stream, pool *scratch, const void *subject)
{
    const report_content *content = subject;
    const run_summary *summary = content->summary;
    const provenance *source = &summary->streets->map->source;
    index_list chosen = {0};
    if (!choose_streets(scratch, content, &chosen) ||
        !put_json(stream, scratch, "{\"summary\":", summarise(summary)) ||
        !put_json_text(stream, scratch, ",\n\"shown\":", content->shown) ||
        !put_json_text(stream, scratch, ",\n\"settings\":", content->settings) ||
        (content->settings_before &&
         !put_json_text(stream, scratch, ",\n\"settingsBefore\":", content->settings_before)) ||
        !put_streets(stream, scratch, summary->streets, chosen) ||
        !put_minds(stream, scratch, summary->run, chosen) || !put_links(stream, scratch, summary->links) ||
        (content->check && !put_gates(stream, scratch, content->check, content->fit_json)))
        return false;
    put_measures(stream, content, chosen);
    put_outlines(stream, summary->streets->map);
    put_tracks(stream, content);
    put_reach(stream, summary->reach);
    fprintf(stream, ",\n\"centre\":[%.17g,%.17g],\"units\":[%.17g,%.17g]}", source->centre.x, source->centre.y,
            source->units.x, source->units.y);
    return true;
}
