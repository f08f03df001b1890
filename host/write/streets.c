/* streets.csv and streets.geojson: the same rows in two forms. */
#include "base/projection.h"
#include "write/write.h"

#include <csv.h>
#include <jansson.h>

enum { DEGREE_DECIMALS = 7 };

/* What "%.*f" writes, several times as fast: a city's files have millions of numbers. */
static void put_number(FILE *stream, double value, int decimals)
{
    static const double POWERS[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    double scaled = fabs(value) * POWERS[decimals] + 0.5;
    if (scaled >= 1e18) {
        fprintf(stream, "%.*f", decimals, value);
        return;
    }
    char text[32], *start = text + sizeof text;
    uint64_t rest = (uint64_t)scaled;
    for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0)
            *--start = '.';
        *--start = (char)('0' + rest % 10);
    }
    if (value < 0 && scaled >= 1)
        *--start = '-';
    fwrite_unlocked(start, 1, (size_t)(text + sizeof text - start), stream);
}

static void put_after(FILE *stream, const char *before, double value, int decimals)
{
    fputs_unlocked(before, stream);
    put_number(stream, value, decimals);
}

/* A spreadsheet would run a name that starts like a formula, so that gets an apostrophe. */
static bool put_csv_text(FILE *stream, pool *scratch, const char *text, bool is_name)
{
    if (is_name && *text && strchr("=+-@\t\r", *text))
        text = format_text(scratch, "'%s", text);
    if (!text)
        return false;
    fputc_unlocked(',', stream);
    if (strpbrk(text, ",;\"\r\n"))
        csv_fwrite(stream, text, strlen(text));
    else
        fputs_unlocked(text, stream);
    return true;
}

bool write_streets_csv(FILE *stream, pool *scratch, const results *what)
{
    const wend_map *map = what->map;
    const column *measures = what->measures.items, *end = measures + what->measures.count;
    fputs("id,from,to,length_m,component,name,source_ids", stream);
    for (const column *c = measures; c < end; c++)
        fprintf(stream, ",%s", c->name);
    for (uint32_t id = 0; id < map->streets.count; id++) {
        const street *s = &map->streets.items[id];
        put_after(stream, "\n", id, 0);
        put_after(stream, ",", s->from, 0);
        put_after(stream, ",", s->to, 0);
        put_after(stream, ",", map->length_m[id], 2);
        put_after(stream, ",", street_component(map, id), 0);
        if (!put_csv_text(stream, scratch, map->text.items + s->name, true) ||
            !put_csv_text(stream, scratch, map->text.items + s->source_ids, false))
            return false;
        for (const column *c = measures; c < end; c++)
            put_after(stream, ",", c->values[id], c->decimals);
    }
    fputc('\n', stream);
    return true;
}

static bool put_json_text(FILE *stream, pool *scratch, const char *before, const char *text)
{
    fputs_unlocked(before, stream);
    const char *c = text;
    while ((unsigned char)*c >= ' ' && *c != '"' && *c != '\\')
        c++;
    if (*c == '\0') {
        fputc_unlocked('"', stream);
        fputs_unlocked(text, stream);
        fputc_unlocked('"', stream);
        return true;
    }
    json_t *string = json_string_nocheck(text);
    if (!string)
        return fail(scratch->context, WEND_NO_MEMORY, "out of memory");
    json_dumpf(string, stream, JSON_ENCODE_ANY);
    json_decref(string);
    return true;
}

static bool put_properties(FILE *stream, pool *scratch, const results *what, uint32_t id)
{
    const wend_map *map = what->map;
    const street *s = &map->streets.items[id];
    put_after(stream, "\"properties\":{\"id\":", id, 0);
    put_after(stream, ",\"from\":", s->from, 0);
    put_after(stream, ",\"to\":", s->to, 0);
    put_after(stream, ",\"length_m\":", map->length_m[id], 2);
    put_after(stream, ",\"component\":", street_component(map, id), 0);
    if (!put_json_text(stream, scratch, ",\"name\":", map->text.items + s->name) ||
        !put_json_text(stream, scratch, ",\"source_ids\":", map->text.items + s->source_ids))
        return false;
    for (const column *c = what->measures.items; c < what->measures.items + what->measures.count; c++) {
        fputs_unlocked(",\"", stream);
        fputs_unlocked(c->name, stream);
        put_after(stream, "\":", c->values[id], c->decimals);
    }
    return true;
}

bool write_streets_geojson(FILE *stream, pool *scratch, const results *what)
{
    const wend_map *map = what->map;
    const point *degrees = in_degrees(scratch, map->source.centre, map->points.items, map->points.count);
    if (!degrees || !put_json_text(stream, scratch, "{\"type\":\"FeatureCollection\",\"attribution\":",
                                   map->text.items + map->source.credit))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        fputs_unlocked(id == 0 ? ",\"features\":[\n{\"type\":\"Feature\"," : ",\n{\"type\":\"Feature\",",
                       stream);
        if (!put_properties(stream, scratch, what, id))
            return false;
        fputs_unlocked("},\"geometry\":{\"type\":\"LineString\",\"coordinates\":[", stream);
        const point *line = degrees + map->streets.items[id].first_point;
        for (uint32_t i = 0; i < map->streets.items[id].point_count; i++) {
            put_after(stream, i == 0 ? "[" : "],[", line[i].x, DEGREE_DECIMALS);
            put_after(stream, ",", line[i].y, DEGREE_DECIMALS);
        }
        fputs_unlocked("]]}}", stream);
    }
    fputs("\n]}\n", stream);
    return true;
}
