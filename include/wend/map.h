/* A map: the informed bucket graph of a town. */
#ifndef WEND_MAP_H
#define WEND_MAP_H

#include "wend/context.h"

typedef struct wend_map wend_map;

/* Reads OpenStreetMap XML (plain, gzip or bzip2), PBF, Overpass JSON or a .wend file, told apart by content. */
WEND_API wend_status wend_map_load(wend_context *context, const char *path, wend_map **map);
WEND_API void wend_map_free(wend_map *map);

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

/* Start from wend_default_analysis_options(). */
typedef struct {
    size_t size;
    uint32_t samples; /* Sources to estimate from in each component, or 0 for all of them. */
    bool may_sample;  /* With `samples` 0: keep what the map has, and sample above 20,000 junctions. */
    uint64_t seed;    /* Picks the samples. */
} wend_analysis_options;

static inline wend_analysis_options wend_default_analysis_options(void)
{
    wend_analysis_options options = {sizeof options, 0, false, 1};
    return options;
}

/* Measures betweenness and integration. `options` may be NULL. O(sources x streets log junctions). */
WEND_API wend_status wend_map_analyze(wend_map *map, const wend_analysis_options *options);

/* A value for each street: "length_m", "width_m" and, once analysed, "betweenness" and "integration".
 * NULL for any other name. Valid until the map is analysed again or freed. */
WEND_API const double *wend_map_measure(const wend_map *map, const char *name);

/* The junction nearest to a longitude and latitude, in the largest component unless an island's is right there
 * or nearer by over 30 m. A point over a kilometre from the streets is an error. O(size of the map). */
WEND_API wend_status wend_map_find_junction(const wend_map *map, double x, double y, uint32_t *nearest);

#endif
