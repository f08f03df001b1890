/* A site: what a map file says, in local metres, before any graph is made of it. */
#ifndef WEND_READ_SITE_H
#define WEND_READ_SITE_H

#include "base/geometry.h"
#include "read/input.h"

/* Something that the source maps as walkable: a way, or a square. */
typedef struct {
    uint32_t name, source_id; /* Offsets in the site's text. */
    double width_m;
} site_feature;

/* A straight piece of centre line. Segments meet where they share a vertex, and nowhere else. */
typedef struct {
    uint32_t from, to;
    uint32_t feature;
} site_segment;

typedef enum { GREEN, WATER, SQUARE, BUILDING, OUTLINE_KINDS } outline_kind;

/* One ring of an area; its last point repeats its first. Buildings are walls; the rest is only drawn. */
typedef struct {
    uint32_t first_point, point_count;
    uint16_t kind;
    uint16_t is_hole; /* Holes follow the outer rings of their area. */
} outline;

typedef LIST(outline) outline_list;

/* How a site relates to Earth and to its source. */
typedef struct {
    point centre; /* Local 0,0: its longitude and latitude, or a model's ground coordinates. */
    point units;  /* A model's coordinates to a metre of x and of y; 0 for a place on Earth. */
    uint32_t buildings, squares, ways_read, ways_dropped, closed_barriers;
    uint32_t credit; /* Offset in the text: whom to thank for the data. */
} provenance;

static inline bool is_on_earth(const provenance *source)
{
    return source->units.x == 0;
}

typedef struct {
    pool *memory;
    const char *path;
    provenance source;
    point_list vertices;
    LIST(site_segment) segments;
    LIST(site_feature) features;
    point_list outline_points;
    outline_list outlines;
    char_list text;
    warning_list warnings;
} site;

/* Reads OpenStreetMap XML, PBF or Overpass JSON. */
bool read_osm(pool *memory, input *file, site *place);

#endif
