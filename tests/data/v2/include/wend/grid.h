/* Floor plans and open ground, as grids of cells: paths across them, and what is seen in them.
 *
 * x counts cells from the left and y from the top. Cell x,y has its centre at x,y; or, where vertices are at
 * corners, its top left corner. Lengths are in cells' widths. */
#ifndef WEND_GRID_H
#define WEND_GRID_H

#include "wend/map.h"

typedef struct wend_grid wend_grid;

/* Reads a Moving AI .map file, a PNG floor plan, or the open ground of any other map. Of the `options`, which
 * may be NULL, `scale` is the metres to a pixel, and `cell_m` the width of a cell. */
WEND_API wend_status wend_grid_load(wend_context *context, const char *path, const wend_map_options *options,
                                    wend_grid **grid);
WEND_API void wend_grid_free(wend_grid *grid);

/* As a Moving AI .map file. */
WEND_API wend_status wend_grid_save(const wend_grid *grid, const char *path);

typedef struct {
    uint32_t width, height;
    uint32_t open_cells;
    double cell_m;
} wend_grid_info;

WEND_API const wend_grid_info *wend_grid_describe(const wend_grid *grid);

/* The cell at a point of the source: a pixel, a model's ground coordinates, or a longitude and latitude. */
WEND_API wend_status wend_grid_find_cell(const wend_grid *grid, double x, double y, int32_t *column,
                                         int32_t *row);

/* It is used in arrays, and will never grow. */
typedef struct {
    int32_t from_x, from_y, to_x, to_y;
    const char *error; /* NULL, unless it stands for a line of a file that could not be understood. */
} wend_grid_query;

/* Those of a Moving AI .scen file; or pairs of joined cells, drawn at random. They live as long as the grid. */
WEND_API wend_status wend_grid_read_queries(wend_grid *grid, const char *path, const wend_grid_query **queries,
                                            uint32_t *count);
WEND_API wend_status wend_grid_draw_queries(wend_grid *grid, uint64_t seed, uint32_t count,
                                            const wend_grid_query **queries);

/* Start from wend_default_finder_options(). docs/grids.md explains them. */
typedef struct {
    size_t size;
    const char *method;  /* "astar", "dijkstra", "central" (or NULL), "central-dijkstra", "theta", "exact" or
                            "learned". */
    uint32_t neighbours; /* 4, 8, 16, 32 or 64; 6 or 12 for hexagons; or 0 for 8, and for a learner 6. */
    bool at_corners, smooth;
    bool keeps_paths; /* For wend_write_paths(). */
    /* For a learner. */
    double knowledge;     /* The share of the map that it starts by knowing, 0 to 1. */
    double confidence;    /* The paper's delta, -1 to 0.8. */
    uint32_t stride;      /* S: the cells that it keeps straight on for, at least 1. */
    uint32_t most_visits; /* C max, 1 to 65,535. */
    uint32_t repeats;     /* Of each trip, at least 1. */
    uint64_t seed;
    double eye_height_m; /* For wend_grid_see(). Above 0, it counts in three dimensions. */
} wend_finder_options;

static inline wend_finder_options wend_default_finder_options(void)
{
    wend_finder_options options = {sizeof options, NULL, 0, false, false, false, 0, 0, 10, 10, 1, 1, 0};
    return options;
}

typedef struct wend_finder wend_finder;

/* Prepares one method on a grid. `options` may be NULL. O(cells x neighbours). */
WEND_API wend_status wend_finder_create(const wend_grid *grid, const wend_finder_options *options,
                                        wend_finder **finder);
WEND_API void wend_finder_free(wend_finder *finder);

typedef struct {
    const char *error; /* NULL if there is a path. */
    double length;
    double first_length; /* Of the first of a learner's repeats; the path is its last. */
    uint32_t point_count;
    const wend_point *points;
} wend_grid_path;

/* An end in a wall, or one that cannot be reached, is the path's error and no failure. `*path` is valid until
 * the finder's next call. A learner remembers the trip. */
WEND_API wend_status wend_finder_find(wend_finder *finder, const wend_grid_query *query,
                                      const wend_grid_path **path);

/* Shares the queries among the context's threads, and hands `on_path` each answer, in order, on the calling
 * thread. A learner starts each from what it knew before the call. */
WEND_API wend_status wend_finder_find_all(wend_finder *finder, const wend_grid_query *queries, uint32_t count,
                                          void (*on_path)(void *user, const wend_grid_path *path), void *user);

/* The time that the finder's searches have taken so far, summed over its threads. */
WEND_API double wend_finder_seconds(const wend_finder *finder);

/* Draws some of the paths that a finder has kept, and a heat map of them all. */
WEND_API wend_status wend_write_paths(const wend_finder *finder, const char *folder);

typedef struct {
    uint32_t visible;          /* Vertices with a score of a half or more. */
    uint32_t visible_by_rays;  /* Those that a straight line reaches. */
    uint32_t vertices, agreed; /* All that are open, and those of which the two say the same. */
    const float *scores;       /* From 0 to 1, for each cell, row by row. */
    double visible_m3; /* In three dimensions: the air that is seen, up to the highest roof or the eye. */
} wend_grid_view;

/* What is seen from a cell, by counting paths. Only the `neighbours`, `at_corners` and `eye_height_m` of the
 * options count. Unless `picture` is NULL, draws it there as a PNG. The result lives until the grid's next
 * view. */
WEND_API wend_status wend_grid_see(wend_grid *grid, const wend_finder_options *options, int32_t x, int32_t y,
                                   const char *picture, const wend_grid_view **view);

/* For each cell, row by row, how many cells it sees, with 8 neighbours; 0 in a wall. Runs on the back end.
 * O(cells x those that each sees). */
WEND_API wend_status wend_grid_see_all(wend_grid *grid, const char *picture, const uint32_t **areas);

#endif
