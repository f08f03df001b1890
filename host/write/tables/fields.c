#include "write/tables/fields.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "files/input.h"

#include <csv.h>
#include <stdio.h>

/* For a few characters, the C library's call costs more than the copy. */
static inline void put_short(FILE *stream, const char *text)
{
    for (; *text; text++)
        putc_unlocked(*text, stream);
}

/* What "%.*f" writes, several times as fast: a city's files have millions of numbers. */
void put_after(FILE *stream, const char *before, double value, int decimals)
{
    static const double POWERS[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    double scaled = fabs(value) * POWERS[decimals] + 0.5;
    if (!(scaled < 1e18)) {
        fprintf(stream, "%s%.*f", before, decimals, value);
        return;
    }
    char text[48], *start = text + sizeof text;
    uint64_t rest = (uint64_t)(int64_t)scaled;
    for (int place = 0; place < decimals; place++, rest /= 10)
        *--start = (char)('0' + rest % 10);
    if (decimals > 0)
        *--start = '.';
    do
        *--start = (char)('0' + rest % 10);
    while ((rest /= 10) > 0);
    if (value < 0 && scaled >= 1)
        *--start = '-';
    put_short(stream, before);
    for (; start < text + sizeof text; start++)
        putc_unlocked(*start, stream);
}

void put_value(FILE *stream, const char *before, const column *of, uint32_t id, bool as_json)
{
    if (!of->words && !isnan(of->values[id])) {
        put_after(stream, before, of->values[id], of->decimals);
        return;
    }
    const char *quote = as_json && of->words ? "\"" : "";
    put_short(stream, before);
    put_short(stream, quote);
    put_short(stream, of->words ? of->words[(int)of->values[id]] : as_json ? "null" : "");
    put_short(stream, quote);
}

/* In a page, a "<" could end the script that holds the JSON. */
static int put_escaped(const char *bytes, size_t size, void *stream)
{
    for (size_t i = 0; i < size; i++)
        if (bytes[i] == '<')
            fputs_unlocked("\\u003c", stream);
        else
            fputc_unlocked(bytes[i], stream);
    return 0;
}

bool put_json(FILE *stream, pool *scratch, const char *before, json_t *value)
{
    fputs_unlocked(before, stream);
    bool is_put = value && json_dump_callback(value, put_escaped, stream,
                                              JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(10)) == 0;
    json_decref(value);
    return is_put || fail(scratch->context, WEND_NO_MEMORY, "out of memory");
}

bool put_json_text(FILE *stream, pool *scratch, const char *before, const char *text)
{
    const char *c = text;
    while ((unsigned char)*c >= ' ' && *c != '"' && *c != '\\' && *c != '<')
        c++;
    if (*c != '\0') { /* Text that quotes a path need not be UTF-8. */
        input plain = {"a path", (char *)text, strlen(text), NULL};
        return (is_utf8(text, plain.size) || convert_input(scratch, &plain, "ISO-8859-1")) &&
               put_json(stream, scratch, before, json_stringn(plain.bytes, plain.size));
    }
    fputs_unlocked(before, stream);
    fputc_unlocked('"', stream);
    fputs_unlocked(text, stream);
    fputc_unlocked('"', stream);
    return true;
}

/* A spreadsheet would run text that starts like a formula, so that gets an apostrophe. Negative ids do not. */
bool put_csv_text(FILE *stream, pool *scratch, const char *before, const char *text)
{
    if (*text && strchr("=+-@\t\r", *text) &&
        (text[strspn(text, "-0123456789 r")] || strpbrk(text, "123456789") != text + 1 ||
         (strchr(text + 1, '-') && strchr(text + 1, '-')[-1] != ' ')))
        text = format_text(scratch, "'%s", text);
    if (!text)
        return false;
    fputs_unlocked(before, stream);
    if (strpbrk(text, ",;\"\r\n"))
        csv_fwrite(stream, text, strlen(text));
    else
        fputs_unlocked(text, stream);
    return true;
}

bool start_geojson(FILE *stream, pool *scratch, const street_map *map)
{
    bool started =
        put_json_text(stream, scratch,
                      "{\"type\":\"FeatureCollection\",\"attribution\":", map->text.items + map->source.credit);
    fputs(",\"features\":[", stream);
    return started;
}

int place_decimals(const street_map *map)
{
    return is_on_earth(&map->source) ? 7 : 4;
}

bool add_warnings(json_t *array, const warning_list *lines)
{
    const char *line = NULL;
    for (size_t length = 0; next_warning(lines, &line, &length);)
        if (json_array_append_new(array, json_stringn(line, length)) != 0)
            return false;
    return true;
}

static void put_position(FILE *stream, const char *before, point at, int decimals)
{
    put_after(stream, before, at.x, decimals);
    put_after(stream, ",", at.y, decimals);
}

void put_line_geometry(FILE *stream, const street_map *map, const point *line, uint32_t count)
{
    int decimals = place_decimals(map);
    bool is_cut = false;
    for (uint32_t i = 1; is_on_earth(&map->source) && i < count; i++)
        is_cut |= fabs(line[i].x - line[i - 1].x) > 180;
    put_position(stream,
                 is_cut ? "{\"type\":\"MultiLineString\",\"coordinates\":[[["
                        : "{\"type\":\"LineString\",\"coordinates\":[[",
                 line[0], decimals);
    for (uint32_t i = 1; i < count; i++) {
        point from = line[i - 1], to = line[i];
        if (is_cut && fabs(to.x - from.x) > 180) {
            double edge = copysign(180, from.x), span = to.x + 2 * edge - from.x;
            double latitude = span != 0 ? from.y + (to.y - from.y) * (edge - from.x) / span : from.y;
            put_position(stream, "],[", (point){edge, latitude}, decimals);
            put_position(stream, "]],[[", (point){-edge, latitude}, decimals);
        }
        put_position(stream, "],[", to, decimals);
    }
    fputs_unlocked(is_cut ? "]]]}" : "]]}", stream);
}
