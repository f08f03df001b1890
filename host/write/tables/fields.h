/* Writes single numbers and pieces of text in the forms that CSV and JSON files need. */
#ifndef WEND_WRITE_TABLES_FIELDS_H
#define WEND_WRITE_TABLES_FIELDS_H

#include "base/structures/columns.h"
#include "graph/map.h"

#include <jansson.h>
#include <stdio.h>

/* Each writes `before`, then the value. A number has at most 12 decimals. JSON text is safe inside a web
 * page. */
void put_after(FILE *stream, const char *before, double value, int decimals);

bool put_json_text(FILE *stream, pool *scratch, const char *before, const char *text);

bool put_json(FILE *stream, pool *scratch, const char *before, json_t *value); /* It takes the reference. */

bool put_csv_text(FILE *stream, pool *scratch, const char *before, const char *text);

/* A street's value in a column, for CSV or for JSON. */
void put_value(FILE *stream, const char *before, const column *of, uint32_t id, bool as_json);

/* Appends each of the lines to a JSON array. */
bool add_warnings(json_t *array, const warning_list *lines);

/* Up to the first feature. */
bool start_geojson(FILE *stream, pool *scratch, const street_map *map);

/* For the map's source coordinates. */
int place_decimals(const street_map *map);

/* Writes a GeoJSON geometry. As RFC 7946 asks, a line that crosses the 180th meridian is cut in two there. */
void put_line_geometry(FILE *stream, const street_map *map, const point *line, uint32_t count);

#endif
