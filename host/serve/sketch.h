/* Runs what the page has sketched, and compares it with the base. A request has only numbers and a few fixed
 * words, so it can name no file and no setting. */
#ifndef WEND_SERVE_SKETCH_H
#define WEND_SERVE_SKETCH_H

#include "wend/wend.h"

#include <stdio.h>

typedef struct {
    wend_context *context;
    wend_map *map;  /* Before any scenario. */
    char *settings; /* Every setting of the base. */
    char *page;     /* Its report, with the tools. */
    size_t page_size;
    bool is_quiet; /* The base was walked trip by trip. */
    bool has_base_in_windows;
    char refusal[256]; /* Why the latest sketch was refused, unless the context says. */
} sketch_pad;

/* Runs the base. The pad has been given its context and its map. */
wend_status run_base(sketch_pad *pad, const wend_scenario *scenario);

/* Writes the JSON that the page reads. */
wend_status run_sketch(sketch_pad *pad, const char *request, size_t size, FILE *answer);

const char *sketch_error(const sketch_pad *pad);
void clear_pad(sketch_pad *pad);

#endif
