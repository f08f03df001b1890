/* What the tags of an OpenStreetMap way or node mean to someone on foot: whether it can be walked, how wide it
 * is, and on what level. docs/maps.md states the rules. */
#ifndef WEND_READ_TAGS_MEANING_H
#define WEND_READ_TAGS_MEANING_H

#include "read/tags/traits.h"
#include "read/tags/uses.h"
#include "site/site.h"

/* What the tags of a way or relation make it. */
typedef struct {
    bool is_highway, is_walkable;
    bool is_unknown;     /* A kind of highway that we do not know, and so leave out. */
    bool is_unclear;     /* It has a condition that we cannot judge. */
    bool needs_a_street; /* A platform, a pier or a hall, which is kept only if a street leads to it. */
    bool is_area;        /* Walkable all over, if it closes. */
    outline_kind kind;   /* OUTLINE_KINDS if it is none of them. */
    double width_m;
    float height_m; /* Of a building, or 0 if that is not known. */
    street_traits traits;
    passing_rules rules;
    osm_use use;
} osm_meaning;

osm_meaning osm_meaning_of(const osm_object *shape, bool is_relation);

/* Whether a value of highway is one that we know, and that is not walked unless a tag allows it. */
bool is_barred_highway(const char *highway);

#endif
