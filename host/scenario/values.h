/* The kinds of value that settings have, as people type them. */
#ifndef WEND_SCENARIO_VALUES_H
#define WEND_SCENARIO_VALUES_H

#include "base/context.h"

#include <stdio.h>

/* NUMBER and TIME are stored as double; COUNT and CHOICE as uint64_t. */
typedef enum { NUMBER, TIME, COUNT, CHOICE } value_kind;

typedef struct {
    const char *section, *key;
    size_t offset; /* In the scenario, or in the archetype. */
    value_kind kind;
    const char *initial;
    double least, most;
    /* For CHOICE, the space-separated words for 0, 1 and so on. For others, an optional word for 0. */
    const char *words;
    const char *help;
} setting;

/* `holder` is what the setting's offset is in. A failure changes nothing. */
bool parse_value(wend_context *context, const setting *about, const char *text, void *holder);
void write_value(FILE *stream, const setting *about, const void *holder);

#endif
