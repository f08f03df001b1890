/* Finds a street's kind, level, slope, width and one-way rule in its OpenStreetMap tags. */
#ifndef WEND_READ_TAGS_TRAITS_H
#define WEND_READ_TAGS_TRAITS_H

#include "read/tags/object.h"
#include "site/traits.h"

/* `kind` is what its value of highway alone makes it. */
street_traits traits_of_tags(const osm_object *way, street_kind kind);

/* The storey in a level tag. Of several, as on stairs, it is the one farthest from the ground. */
int16_t storey_of(const osm_object *object);

static const double FOOT_M = 0.3048;

/* Reads "3", "2.5 m", "2,5", "80 cm", "10 ft" or "6'6\"". False for anything else, or an absurd width. */
bool osm_parse_width(const char *text, double *width_m);

#endif
