/* A site is what a map file says, in local metres and in the same form whatever the file's format. The readers
 * make one, and the graph is built from it. */
#ifndef WEND_SITE_SITE_H
#define WEND_SITE_SITE_H

#include "base/warnings.h"
#include "geometry/geometry.h"
#include "site/obstacles.h"
#include "site/traits.h"

/* Something that the source maps as walkable: a way, or a square. */
typedef struct {
    uint32_t name, source_id; /* Offsets in the site's text. */
    double width_m;
    street_traits traits;
    passing_rules rules;
    bool is_square;
    bool needs_a_street;  /* It is dropped unless it is joined to a feature that does not. */
    bool has_count_point; /* Only in a map that is being edited, where it is a part of one street... */
    point count_point;    /* ...whose flow was counted here... */
    uint32_t base_street; /* ...and which had this id. */
} site_feature;

/* A straight piece of centre line. Segments meet where they share a vertex, and nowhere else. */
typedef struct {
    uint32_t from, to;
    uint32_t feature;
} site_segment;

typedef LIST(site_segment) segment_list;
typedef LIST(site_feature) feature_list;

/* A closed barrier on a feature. Its segments already end there, but their floor must too. */
typedef struct {
    point at;
    uint32_t feature;
} site_barrier;

/* A face of a model. */
typedef struct {
    point corners[3];
    double heights_m[3];
} site_triangle;

typedef enum {
    GREEN,
    WATER,
    FLOOR,
    SQUARE,
    BUILDING,
    AREA_KINDS,
    DIVIDE = AREA_KINDS, /* A river, railway or motorway, which nobody steps across. */
    CARRIAGEWAY,         /* A road that is left out, because its pavements are mapped beside it. */
    CLOSED_STREET, /* A part of one that an edit has closed, from the end by which its doors are now reached. */
    OUTLINE_KINDS
} outline_kind;

/* One ring of an area, whose last point repeats its first; or, from AREA_KINDS on, a line that is not walked.
 */
typedef struct {
    uint32_t first_point, point_count;
    uint16_t kind;
    uint16_t is_hole; /* Holes follow the outer rings of their area. */
    float height_m;   /* Of a building, or 0 if that is not known. */
} outline;

enum { MOST_HEIGHT_M = 1000 };

typedef LIST(outline) outline_list;

enum {
    FROM_THE_MAP,
    FROM_THE_USER,
    CLOSED_FRONTAGE,   /* It is no place, but keeps the trips of a street that an edit has closed. Its weight is
                          metres. */
    FROM_A_SKETCH,     /* A single place that a scenario adds to whatever is mapped, given or assumed. */
    FROM_THIS_SCENARIO /* Only while one is being applied. */
};
enum { LONGEST_KIND = 40 };

/* Somewhere that people go to or come from, or steer by. An area is several of these with one id. */
typedef struct {
    point at;
    float weight;
    uint32_t kind, id; /* Offsets in the text. */
    uint8_t origin;
    uint8_t is_entrance; /* It is a way into a station, and has a share of the station's weight. */
    int16_t level;
} venue;

typedef LIST(venue) venue_list;

/* A line that was left out because another lies on it. */
typedef struct {
    point at;
    float length_m;
    uint32_t source_id;
} duplicate_line;

typedef LIST(duplicate_line) duplicate_list;

/* How a site relates to Earth and to its source. */
typedef struct {
    point centre; /* Local 0,0: its longitude and latitude, or a model's ground coordinates. */
    point units;  /* A model's coordinates to a metre of x and of y; 0 for a place on Earth. */
    uint32_t buildings, squares, ways_read, ways_dropped, closed_barriers;
    uint32_t credit;  /* Offset in the text: whom to thank for the data. */
    uint32_t crs;     /* Offset in the text: the source's own CRS, which is empty for WGS 84. */
    uint32_t changes; /* A hash of what a scenario has changed in the map, or 0. */
    uint32_t left_out_ids,
        left_out_names; /* Offsets in the text: of the roads that nobody walks along, a line for each. */
    double unedited_m,
        unedited_mainland_m; /* The length of street before those changes; 0 if there are none. */
    float cycle_s, green_s;  /* Of the signals that have none of their own; 0 where they are assumed. */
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
    segment_list segments;
    segment_list square_edges; /* Of the squares that are still to be laid, each with its floor on its left. */
    feature_list features;
    obstacle_list obstacles;
    index_list fixed_junctions;    /* Vertices that are junctions even if just two segments meet there. */
    LIST(site_barrier) barriers;   /* By feature. */
    LIST(site_triangle) triangles; /* A model has only these. */
    point_list outline_points;
    outline_list outlines;
    venue_list venues;
    duplicate_list duplicates;
    char_list text;
    account told;
} site;

/* From longitudes and latitudes, or a model's ground coordinates, in place. */
bool to_local_metres(wend_context *context, const provenance *source, point *points, uint32_t count);

/* For each segment: whether an earlier one has the same two ends. NULL on failure. */
bool *find_doubled_segments(const site *place);

/* Adds a ring or a line. `points` must not lie in the site's own list of outline points. */
bool add_outline(site *place, outline_kind kind, bool is_hole, const point *points, uint32_t count);

/* Keeps, in their order, only the segments that are not marked. */
void drop_segments(site *place, const bool *is_dropped);

/* Drops the platforms, piers and halls that no street leads to. If the site has nothing else, they stay. */
bool drop_strays(site *place);

#endif
