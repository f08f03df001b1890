/* A map: the informed bucket graph of a town. */
#ifndef WEND_MAP_H
#define WEND_MAP_H

#include "wend/context.h"

typedef struct wend_map wend_map;

/* How a graph is built. Start from wend_default_map_options(). A .wend file is already built, and needs
 * none. */
typedef struct {
    size_t size;
    const char *method; /* "centreline" or "navmesh"; NULL for the first on a map and the second on a model. */
    /* For the navigation mesh. */
    double cell_m;         /* 0.02 to 5; or 0 for 0.5 on a map, and 0.25 on a model. */
    double agent_radius_m; /* 0 to 5. */
    uint32_t tile_cells;   /* 16 to 1,024. It changes only the time and memory that are needed. */
    /* For a model or a floor plan. */
    double slope_degrees; /* The steepest floor, 1 to 85. */
    double step_m;        /* The highest step, 0 to 1.5. */
    double scale;         /* Metres to one of its units or pixels, 0.000001 to 1,000,000; or 0 if not known. */
    char up;              /* 'y' or 'z'. */
    /* For GIS lines. */
    const char *layer;   /* NULL for the file's only layer of lines. */
    double tolerance_m;  /* Vertices this close are one, 0 to 50. */
    bool join_crossings; /* Lines also meet wherever they cross, as in an axial map... */
    const char *unlinks; /* ...except at the points in this file. Giving one implies joining. */
    /* For any map. */
    const char *buildings; /* A file of polygons, which are walls. */
    const char *crs;       /* For files that name none: "EPSG:27700", WKT, or "metres" for a plain drawing. */
} wend_map_options;

static inline wend_map_options wend_default_map_options(void)
{
    wend_map_options options = {sizeof options, NULL, 0,     0.25, 256,  45,  0.5, 0, 'y',
                                NULL,           0.1,  false, NULL, NULL, NULL};
    return options;
}

/* Reads OpenStreetMap XML (plain, gzip or bzip2), PBF, Overpass JSON, GIS lines, an OBJ model, a floor plan or
 * a .wend file, told apart by content. `options` may be NULL. */
WEND_API wend_status wend_map_load(wend_context *context, const char *path, const wend_map_options *options,
                                   wend_map **map);
WEND_API void wend_map_free(wend_map *map);

/* A map of its own, which another scenario can be applied to. */
WEND_API wend_status wend_map_copy(wend_map *map, wend_map **copy);

/* Works out whatever the map still lacks, and writes it as a .wend file. A failure leaves `path` as it was. */
WEND_API wend_status wend_map_save(wend_map *map, const char *path);

typedef struct {
    uint32_t junctions;
    uint32_t streets;
    uint32_t components;
    uint32_t buildings;
    uint32_t squares;         /* Pedestrian areas that can be crossed. */
    uint32_t ways_read;       /* Ways and areas of the source that can be walked... */
    uint32_t ways_dropped;    /* ...and highways that cannot. */
    uint32_t closed_barriers; /* Gates and the like that cut a street. */
    double total_length_m;
    double largest_component_m;
} wend_map_info;

WEND_API const wend_map_info *wend_map_describe(const wend_map *map);

/* A longitude and latitude, or a model's or a plan's own coordinates. It will never grow. */
typedef struct {
    double x, y;
} wend_point;

typedef struct {
    uint32_t from, to; /* Junctions. */
    const char *name, *source_ids;
    uint32_t point_count;
    const wend_point *points;
} wend_street;

/* One street, by its number. Valid until the next call with this map. */
WEND_API wend_status wend_map_street(wend_map *map, uint32_t id, const wend_street **street);

/* What makes a path shortest: its length, its turning, or a metre for each degree as well as for each metre. */
enum { WEND_COST_METRIC = 1, WEND_COST_ANGULAR = 2, WEND_COST_MIXED = 4 };

/* Start from wend_default_analysis_options(). */
typedef struct {
    size_t size;
    uint32_t samples;      /* Sources to estimate from in each component, or 0 for all of them. */
    bool may_sample;       /* With `samples` 0: keep what the map has, and sample above 20,000 junctions. */
    uint64_t seed;         /* Picks the samples. */
    uint32_t costs;        /* A sum of WEND_COST_... values. */
    bool by_length;        /* Also measure with each place weighted by its length of street. */
    uint32_t radius_count; /* Up to 32. */
    const double *radii_m; /* Each cost is measured within each of these, and with no limit. */
} wend_analysis_options;

static inline wend_analysis_options wend_default_analysis_options(void)
{
    wend_analysis_options options = {sizeof options, 0, false, 1, WEND_COST_METRIC, false, 0, NULL};
    return options;
}

/* Measures betweenness and integration. `options` may be NULL. O(sources x streets log junctions). */
WEND_API wend_status wend_map_analyze(wend_map *map, const wend_analysis_options *options);

/* Lets threads that are idle during other calls make a start on what wend_map_analyze() will do with these
 * options. They may go on between calls, until that is called or the map is freed. It changes no result. */
WEND_API wend_status wend_map_analyze_ahead(wend_map *map, const wend_analysis_options *options);

/* A value for each street: "length_m", "width_m" and, once analysed, "betweenness", "integration" and any
 * further columns that docs/formats.md names, such as "nach_r800".
 * NULL for any other name. Valid until the map is analysed again or freed. */
WEND_API const double *wend_map_measure(const wend_map *map, const char *name);

/* The junction at a longitude and latitude, or at a point in a GIS map's own CRS or a model's ground
 * coordinates. It is the nearer end of the street that someone there would step onto, as docs/maps.md
 * describes. A point over a kilometre from the streets is an error. O(size of the map). */
WEND_API wend_status wend_map_find_junction(const wend_map *map, double x, double y, uint32_t *nearest);

#endif
