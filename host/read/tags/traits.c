#include "read/tags/traits.h"

#include "base/numbers.h"
#include "base/text.h"
#include "read/tags/tags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_tagged(const osm_object *way, const char *key)
{
    return osm_tag_value(way, key) && !has_tag(way, key, "no");
}

int16_t storey_of(const osm_object *object)
{
    double farthest = 0;
    char *end = NULL;
    for (const char *text = osm_tag_value(object, "level"); text && *text; text = end + (*end != '\0')) {
        double storey = strtod(text, &end);
        if (end == text)
            break;
        farthest = fabs(storey) > fabs(farthest) && fabs(storey) <= MOST_LEVELS ? storey : farthest;
    }
    return (int16_t)lround(farthest);
}

bool osm_parse_width(const char *text, double *width_m)
{
    static const double NARROWEST_M = 0.3, WIDEST_M = 200;
    char plain[32], *unit = NULL;
    snprintf(plain, sizeof plain, "%s", text ? text : "");
    char *comma = strchr(plain, ',');
    if (comma)
        *comma = '.';
    *width_m = strtod(plain, &unit);
    unit += strspn(unit, " ");
    if (*unit == '\'')
        *width_m = (*width_m + strtod(unit + 1, NULL) / 12) * FOOT_M;
    else if (is_one_of(unit, "ft feet"))
        *width_m *= FOOT_M;
    else if (is_one_of(unit, "in"))
        *width_m *= FOOT_M / 12;
    else if (is_one_of(unit, "yd"))
        *width_m *= FOOT_M * 3;
    else if (is_one_of(unit, "cm mm"))
        *width_m /= *unit == 'c' ? 100 : 1000;
    else if (*unit && !is_one_of(unit, "m metres meters"))
        return false;
    return *width_m >= NARROWEST_M && *width_m <= WIDEST_M;
}

static street_kind refine_kind(const osm_object *way, street_kind kind)
{
    if (kind == KIND_STEPS && is_tagged(way, "conveying"))
        return KIND_ESCALATOR;
    if (kind != KIND_PATH)
        return kind;
    if (has_tag(way, "footway", "crossing traffic_island") || has_tag(way, "cycleway", "crossing") ||
        has_tag(way, "path", "crossing"))
        return KIND_CROSSING;
    return has_tag(way, "footway", "sidewalk") || has_tag(way, "path", "sidewalk") ||
                   has_tag(way, "cycleway", "sidewalk")
               ? KIND_PAVEMENT
               : kind;
}

/* A plain oneway tag is for vehicles, except on steps, where there are none. */
static int one_way_flags(const osm_object *way, street_kind kind)
{
    const char *rule = osm_tag_value(way, "oneway:foot");
    if (!rule && (kind == KIND_STEPS || is_tagged(way, "conveying")))
        rule = has_tag(way, "conveying", "forward backward reversible") ? osm_tag_value(way, "conveying")
                                                                        : osm_tag_value(way, "oneway");
    return ONLY_FORWARD * (means(rule, "yes true 1 forward") || has_tag(way, "foot:backward", "no")) |
           ONLY_BACKWARD * (means(rule, "-1 reverse backward") || has_tag(way, "foot:forward", "no"));
}

static int road_hints(const osm_object *way)
{
    static const char *const KEYS[] = {"sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right"};
    int hints = 0;
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        hints |= PAVEMENTS_ARE_APART * has_tag(way, KEYS[i], "separate") |
                 WELCOMES_WALKERS * has_tag(way, KEYS[i], "yes both left right");
    return hints | WELCOMES_WALKERS * has_tag(way, "foot", "yes designated") |
           SHUNS_WALKERS * (has_tag(way, "sidewalk", "no none") || has_tag(way, "sidewalk:both", "no") ||
                            has_tag(way, "hgv", "designated") || has_tag(way, "service", "parking_aisle")) |
           HAS_ONE_WAY_TRAFFIC *
               (has_tag(way, "oneway", "yes -1") || has_tag(way, "junction", "roundabout circular"));
}

/* Reads "up", "down", "8%" or "-5°". */
static int16_t slope_of(const char *incline)
{
    static const double STEEPEST = 10;
    if (!incline || means(incline, "up down"))
        return (int16_t)(!incline ? 0 : means(incline, "up") ? UNMEASURED_SLOPE : -UNMEASURED_SLOPE);
    char *unit = NULL;
    double amount = strtod(incline, &unit), rise = strstr(unit, "°") ? tan(amount * M_PI / 180) : amount / 100;
    return (int16_t)(fabs(rise) <= STEEPEST ? lround(1000 * rise) : 0);
}

street_traits traits_of_tags(const osm_object *way, street_kind kind)
{
    enum { MOST_LAYERS = 9 };
    const char *layer_tag = osm_tag_value(way, "layer");
    int64_t layer = 0;
    if (!layer_tag || !parse_integer(layer_tag, &layer) || layer < -MOST_LAYERS || layer > MOST_LAYERS)
        layer = 0;
    bool is_bridge = is_tagged(way, "bridge");
    bool is_tunnel = (is_tagged(way, "tunnel") && !has_tag(way, "tunnel", "building_passage")) ||
                     has_tag(way, "location", "underground") || (layer < 0 && has_tag(way, "covered", "yes"));
    bool is_indoors =
        is_tagged(way, "indoor") || has_tag(way, "highway", "corridor") || has_tag(way, "location", "indoor");
    int storey = storey_of(way), level = storey  ? storey
                                         : layer ? (int)layer
                                                 : is_bridge - (is_tunnel && !is_bridge);

    street_traits traits = {.kind = (uint16_t)refine_kind(way, kind),
                            .level = (int16_t)level,
                            .slope_per_mille = slope_of(osm_tag_value(way, "incline"))};
    traits.flags = (uint16_t)(IS_BRIDGE * is_bridge | IS_TUNNEL * is_tunnel |
                              IS_INDOORS * (is_indoors || (storey != 0 && !is_bridge && !is_tunnel)) |
                              one_way_flags(way, kind) | (is_road(traits) ? road_hints(way) : 0));
    return traits;
}
