#include "read/gis/row_tags.h"

#include "base/pool.h"
#include "base/text.h"
#include "read/gis/json_cells.h"
#include "read/table/columns.h"
#include "read/tags/access.h"
#include "read/tags/meaning.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A plain layer may use words such as "level" and "access" for something else, so only these count there. */
static const char PLAIN_KEYS[] =
    "highway foot bridge tunnel crossing traffic_per_hour cycle_s green_s capacity_per_min";

static const char *key_of_column(pool *memory, const char *header)
{
    char *key = copy_text(memory, header);
    for (char *c = key; c && *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (!key || strcmp(key, "fclass") == 0)
        return key ? "highway" : NULL;

    /* Many formats allow no colon in a name. */
    bool has_parts = has_word(key, "oneway foot sidewalk access crossing");
    for (char *c = key; has_parts && *c; c++)
        *c = (char)(*c == '_' ? ':' : *c);
    return key;
}

bool start_tag_finder(const layer *rows, tag_finder *finder)
{
    *finder = (tag_finder){.rows = rows, .values = new_pool(rows->memory->context)};
    bool has_highway = find_column(rows, "highway") != NONE;
    finder->is_geofabrik = !has_highway && find_column(rows, "fclass") != NONE;
    finder->is_overture =
        !has_highway && find_column(rows, "subtype") != NONE && find_column(rows, "class connectors") != NONE;
    finder->is_all_osm = find_column(rows, "othertags alltags") != NONE;
    finder->dialect = finder->is_overture                 ? "Overture"
                      : finder->is_geofabrik              ? "Geofabrik"
                      : has_highway || finder->is_all_osm ? "OpenStreetMap"
                                                          : NULL;
    bool has_structures = find_column(rows, "bridge tunnel") != NONE;
    if (!ALLOCATE(rows->memory, finder->keys, rows->column_count))
        return false;
    for (uint32_t c = 0; c < rows->column_count && !finder->is_overture; c++) {
        const char *key = key_of_column(rows->memory, column_name(rows, c));
        if (!key)
            return false;
        finder->keys[c] =
            finder->dialect || is_one_of(key, PLAIN_KEYS) || (has_structures && is_one_of(key, "layer level"))
                ? key
                : NULL;
    }
    return true;
}

/* Copies text that may be in quotes, up to a comma or the end, and moves past it. */
static bool take_item(pool *memory, const char **text, const char *end, char_list *out)
{
    const char *c = *text + strspn(*text, " ");
    char quote = (char)(c < end && strchr("\"'", *c) ? *c++ : 0);
    for (; c < end && *c != (quote ? quote : ','); c++) {
        c += quote && *c == '\\' && c + 1 < end;
        if (!PUSH(memory, *out, *c))
            return false;
    }
    while (!quote && out->count > 0 && out->items[out->count - 1] == ' ')
        out->count--;
    *text = c + (quote && c < end);
    return true;
}

const char *join_list(pool *memory, const char *cell, const char *separator)
{
    const char *end = cell + strlen(cell) - (*cell != '\0'), *rest = cell + 1;
    size_t digits = *cell == '(' ? strspn(rest, "0123456789") : 0;
    if (digits > 0 && rest[digits] == ':' && *end == ')')
        rest += digits + 1;
    else if (!(*cell == '[' && *end == ']') && !(*cell == '{' && *end == '}'))
        return cell;
    if (strncmp(cell, "(1:", 3) == 0)
        return format_text(memory, "%.*s", (int)(end - rest), rest);
    char_list joined = {0};
    for (; rest < end; rest += strspn(rest, ", "))
        if ((joined.count > 0 && !append_chars(memory, &joined, separator, strlen(separator))) ||
            !take_item(memory, &rest, end, &joined))
            return NULL;
    return PUSH(memory, joined, '\0') ? joined.items : NULL;
}

/* A merged edge is walked from end to end, so the part that hinders most decides. */
static const char *strictest(const char *key, const char *values)
{
    const char *chosen = values;
    for (const char *value = values; value; value = strchr(value, ';')) {
        value += *value == ';';
        if (strcmp(key, "highway") == 0 ? is_barred_highway(value)
                                        : is_one_of(key, "access foot") && is_forbidding(value))
            return value;
        chosen = means(value, "steps") ? value : chosen;
    }
    return chosen;
}

static bool add_tag(tag_finder *finder, const char *key, const char *value)
{
    return key && value && PUSH(&finder->values, finder->tags, (osm_tag){key, value});
}

/* Reads "key"=>"value","key"=>"value". */
static bool add_hstore(tag_finder *finder, const char *text)
{
    for (const char *end = text + strlen(text); *text == '"'; text += strspn(text, ", ")) {
        char_list key = {0}, value = {0};
        if (!take_item(&finder->values, &text, end, &key))
            return false;
        text += strspn(text, " =>");
        if (!take_item(&finder->values, &text, end, &value) || !PUSH(&finder->values, key, '\0') ||
            !PUSH(&finder->values, value, '\0') || !add_tag(finder, key.items, value.items))
            return false;
    }
    return true;
}

static bool add_cell_as_tag(tag_finder *finder, const char *key, const char *cell)
{
    if (is_one_of(key, "other_tags all_tags"))
        return *cell == '{' ? add_json_tags(&finder->values, cell, &finder->tags) : add_hstore(finder, cell);
    const char *value = join_list(&finder->values, cell, ";");
    if (!value)
        return false;
    if (value != cell) {
        value = strictest(key, value);
        value = format_text(&finder->values, "%.*s", (int)strcspn(value, ";"), value);
    }
    if (means(value, "nan null") || (means(value, "none") && strcmp(key, "sidewalk") != 0))
        return true;
    if (finder->is_geofabrik && strcmp(key, "oneway") == 0)
        value = means(value, "f") ? "yes" : means(value, "t") ? "-1" : "no";
    else if (is_one_of(key, "bridge tunnel oneway area indoor foot"))
        value = means(value, "t true y 1") ? "yes" : means(value, "f false n 0") ? "no" : value;
    else if (finder->is_geofabrik && strcmp(key, "highway") == 0)
        value = strncmp(cell, "track_", 6) == 0 ? "track" : means(value, "unknown") ? "road" : value;
    else if (strcmp(key, "layer") == 0)
        value = format_text(&finder->values, "%.0f", strtod(cell, NULL)); /* A data frame writes 1.0. */
    return add_tag(finder, key, value);
}

bool find_row_tags(tag_finder *finder, uint32_t row, double share, osm_object *object)
{
    const layer *rows = finder->rows;
    pool_free(&finder->values);
    finder->tags = (tag_list){0};
    bool going = !finder->is_overture || add_overture_tags(&finder->values, rows, row, share, &finder->tags);
    for (uint32_t c = 0; going && c < rows->column_count; c++)
        going = !finder->keys[c] || !*cell_at(rows, row, c) ||
                add_cell_as_tag(finder, finder->keys[c], cell_at(rows, row, c));
    *object = (osm_object){.tags = finder->tags.items, .tag_count = finder->tags.count};
    return going;
}
