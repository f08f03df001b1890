#include "read/tags/meaning.h"

#include "base/numbers.h"
#include "base/text.h"
#include "read/tags/access.h"
#include "read/tags/obstacles.h"
#include "read/tags/tags.h"
#include "read/tags/traits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *values;
    street_kind kind; /* KIND_UNKNOWN if it is walked only where a tag allows that. */
    double width_m;   /* Room for walking: on a road, about that of its two pavements. */
} highway_class;

static const highway_class CLASSES[] = {
    {"footway path cycleway bridleway corridor platform", KIND_PATH, 3},
    {"service", KIND_SERVICE_ROAD, 4},
    {"residential unclassified road", KIND_MINOR_ROAD, 5},
    {"tertiary tertiary_link secondary_link primary_link trunk_link", KIND_MAIN_ROAD, 5},
    {"secondary", KIND_MAIN_ROAD, 6},
    {"primary trunk", KIND_MAIN_ROAD, 7},
    {"steps", KIND_STEPS, 3},
    {"track", KIND_PATH, 4},
    {"living_street", KIND_MINOR_ROAD, 6},
    {"pedestrian", KIND_PEDESTRIAN_STREET, 8},
    {"sidewalk", KIND_PAVEMENT, 3},
    {"crossing", KIND_CROSSING, 3},
    {"elevator", KIND_LIFT, 3},
    {"motorway motorway_link busway bus_guideway raceway escape via_ferrata services rest_area bus_stop "
     "emergency_bay traffic_island",
     KIND_UNKNOWN, 4},
};
static const highway_class OTHER_CLASS = {"", KIND_UNKNOWN, 4};

/* Tags on these describe a road that is not there. */
static const char NOT_BUILT[] =
    "proposed planned construction abandoned disused razed dismantled demolished no";

static double tagged_width_m(const osm_object *way, const char *key)
{
    double width_m = 0;
    return osm_parse_width(osm_tag_value(way, key), &width_m) ? width_m : 0;
}

/* The width of a road is that of its carriageway, so it is no measure of the room for walking. */
static void set_width(const osm_object *way, const highway_class *kind, osm_meaning *meaning)
{
    enum { PAVEMENT_CHOICES = 3 };
    const double choices_m[] = {
        tagged_width_m(way, "sidewalk:left:width") + tagged_width_m(way, "sidewalk:right:width"),
        2 * tagged_width_m(way, "sidewalk:both:width"),
        (has_tag(way, "sidewalk", "left right") ? 1 : 2) * tagged_width_m(way, "sidewalk:width"),
        tagged_width_m(way, "width"),
        tagged_width_m(way, "est_width"),
        kind->width_m,
    };
    size_t choice = 0;
    while (choices_m[choice] == 0)
        choice++;
    meaning->width_m = choices_m[choice];
    if (choice + 1 == COUNT_OF(choices_m) && meaning->traits.kind == KIND_ESCALATOR)
        meaning->width_m = USUAL_TREAD_M;
    if (choice + 1 == COUNT_OF(choices_m) || (choice >= PAVEMENT_CHOICES && is_road(meaning->traits)))
        meaning->traits.flags |= HAS_ASSUMED_WIDTH;
}

static float height_of(const osm_object *building)
{
    static const double STOREY_M = 3.2;
    const char *height = osm_tag_value(building, "height"),
               *storeys = osm_tag_value(building, "building:levels");
    double height_m = height    ? strtod(height, NULL) * (strpbrk(height, "f'") ? FOOT_M : 1)
                      : storeys ? STOREY_M * strtod(storeys, NULL)
                                : 0;
    return height_m > 0 && height_m <= MOST_HEIGHT_M ? (float)height_m : 0;
}

static outline_kind outline_of(const osm_object *shape)
{
    const char *building = osm_tag_value(shape, "building"), *layer = osm_tag_value(shape, "layer");
    bool is_underground = has_tag(shape, "location", "underground") ||
                          (layer && layer[0] == '-' && !osm_tag_value(shape, "building:levels"));
    if (building && !means(building, "no roof carport bridge") && !is_underground)
        return BUILDING;
    if (has_tag(shape, "natural", "water") || has_tag(shape, "waterway", "riverbank dock") ||
        has_tag(shape, "landuse", "reservoir basin"))
        return WATER;
    if (has_tag(shape, "leisure", "park garden") || has_tag(shape, "natural", "wood") ||
        has_tag(shape, "landuse", "grass forest cemetery recreation_ground village_green"))
        return GREEN;
    return OUTLINE_KINDS;
}

/* One that is bridged over, or that bridges, can be passed. */
static bool is_divide(const osm_object *way, street_traits traits)
{
    return !(traits.flags & (IS_BRIDGE | IS_TUNNEL)) &&
           (has_tag(way, "waterway", "river canal stream") || has_tag(way, "natural", "coastline") ||
            has_tag(way, "railway", "rail light_rail subway narrow_gauge funicular") ||
            has_tag(way, "highway", "motorway motorway_link"));
}

static bool is_barred_both_ways(street_traits traits)
{
    return traits.flags & ONLY_FORWARD && traits.flags & ONLY_BACKWARD;
}

static const highway_class *class_of(const char *highway)
{
    for (size_t i = 0; i < COUNT_OF(CLASSES); i++)
        if (means(highway, CLASSES[i].values))
            return &CLASSES[i];
    return &OTHER_CLASS;
}

bool is_barred_highway(const char *highway)
{
    return means(highway, NOT_BUILT) ||
           (class_of(highway) != &OTHER_CLASS && class_of(highway)->kind == KIND_UNKNOWN);
}

static bool is_walkway(const osm_object *shape)
{
    return has_tag(shape, "railway", "platform") || has_tag(shape, "public_transport", "platform") ||
           has_tag(shape, "man_made", "pier") || has_tag(shape, "indoor", "corridor area");
}

osm_meaning osm_meaning_of(const osm_object *shape, bool is_relation)
{
    osm_meaning meaning = {.kind = outline_of(shape), .use = osm_use_of(shape)};
    const char *highway = osm_tag_value(shape, "highway");
    meaning.height_m = meaning.kind == BUILDING ? height_of(shape) : 0;
    meaning.needs_a_street =
        (!highway || means(highway, "bus_stop")) && meaning.kind != BUILDING && is_walkway(shape);
    highway = meaning.needs_a_street ? "footway" : highway;
    if (!highway && meaning.kind != OUTLINE_KINDS)
        return meaning;
    const highway_class *type = class_of(highway);
    meaning.traits = traits_of_tags(shape, type->kind);
    if (highway) {
        bool is_ring = shape->part_count > 3 && shape->parts[0] == shape->parts[shape->part_count - 1];
        bool by_default = type->kind != KIND_UNKNOWN && !has_tag(shape, "motorroad", "yes");
        meaning.is_highway = true;
        meaning.is_walkable = !means(highway, NOT_BUILT) &&
                              is_open_to_walkers(shape, by_default, &meaning.is_unclear) &&
                              !is_barred_both_ways(meaning.traits);
        meaning.is_unknown = type == &OTHER_CLASS && !meaning.is_walkable && !means(highway, NOT_BUILT);
        meaning.is_area = is_relation || has_tag(shape, "area", "yes") ||
                          (meaning.needs_a_street && is_ring && !has_tag(shape, "area", "no"));
        meaning.rules = rules_of_way(shape);
        set_width(shape, type, &meaning);
    }
    if (meaning.is_walkable && meaning.is_area && meaning.traits.level == 0 && meaning.kind != BUILDING)
        meaning.kind = SQUARE;
    if (!meaning.is_walkable && !is_relation && is_divide(shape, meaning.traits))
        meaning.kind = DIVIDE;
    return meaning;
}
