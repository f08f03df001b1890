/* Numbers and text as the files have them. */
#include "write/write.h"

#include <jansson.h>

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

void put_after(FILE *stream, const char *before, double value, int decimals)
{
    fputs_unlocked(before, stream);
    put_number(stream, value, decimals);
}

bool put_json_text(FILE *stream, pool *scratch, const char *before, const char *text)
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

bool start_geojson(FILE *stream, pool *scratch, const wend_map *map)
{
    bool started =
        put_json_text(stream, scratch,
                      "{\"type\":\"FeatureCollection\",\"attribution\":", map->text.items + map->source.credit);
    fputs(",\"features\":[", stream);
    return started;
}

int place_decimals(const wend_map *map)
{
    return is_on_earth(&map->source) ? 7 : 4;
}
