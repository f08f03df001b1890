/* streets.csv and streets.geojson: the same rows in two forms. */
#include "write/write.h"

#include <csv.h>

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
    const point *placed = in_source_coordinates(scratch, map, map->points.items, map->points.count);
    if (!placed || !start_geojson(stream, scratch, map))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        fputs_unlocked(id == 0 ? "\n{\"type\":\"Feature\"," : ",\n{\"type\":\"Feature\",", stream);
        if (!put_properties(stream, scratch, what, id))
            return false;
        fputs_unlocked("},\"geometry\":{\"type\":\"LineString\",\"coordinates\":[", stream);
        const point *line = placed + map->streets.items[id].first_point;
        for (uint32_t i = 0; i < map->streets.items[id].point_count; i++) {
            put_after(stream, i == 0 ? "[" : "],[", line[i].x, place_decimals(map));
            put_after(stream, ",", line[i].y, place_decimals(map));
        }
        fputs_unlocked("]]}}", stream);
    }
    fputs("\n]}\n", stream);
    return true;
}
