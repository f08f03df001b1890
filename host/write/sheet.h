/* A sheet: a picture of a map with a heading above, and a scale bar and credit below. */
#ifndef WEND_WRITE_SHEET_H
#define WEND_WRITE_SHEET_H

#include "graph/map.h"

#include <cairo.h>
#include <stdio.h>

typedef struct {
    double red, green, blue;
} colour;

static inline colour from_hex(uint32_t hex)
{
    return (colour){(hex >> 16) / 255.0, (hex >> 8 & 0xff) / 255.0, (hex & 0xff) / 255.0};
}

typedef struct {
    const wend_map *map;
    cairo_surface_t *surface;
    cairo_t *pen;
    box frame;      /* Of the map, in pixels from the top left. */
    point top_left; /* The same corner, in metres. */
    double pixels_per_m;
} sheet;

/* Starts a sheet that shows `extent`, with its water, parks and buildings. Until finish_sheet(), drawing is
 * clipped to the frame. Cairo remembers any failure, which save_sheet() reports. */
sheet start_sheet(const wend_map *map, box extent);

point to_pixels(const sheet *page, point p);

void use_colour(const sheet *page, colour ink);

/* Strokes a street with the pen as it is. */
void draw_street(const sheet *page, uint32_t id);

/* `anchor` is 0 to start at x, 0.5 to be centred on it, and 1 to end there. */
void draw_text(const sheet *page, point at, double anchor, double size, const char *text);

/* Adds the heading, scale bar and credit. The left half below the frame stays free for a legend. */
void finish_sheet(const sheet *page, const char *title, const char *subtitle);

/* The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
double round_below(double limit);

/* Writes the sheet as a PNG, and frees it. */
bool save_sheet(sheet *page, pool *scratch, FILE *stream);

#endif
