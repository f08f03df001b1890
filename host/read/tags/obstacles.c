#include "read/tags/obstacles.h"

#include "base/numbers.h"
#include "base/text.h"
#include "read/tags/tags.h"
#include "read/tags/traits.h"

/* Vehicles an hour by day, both ways together. These are our own assumptions. */
static const struct {
    const char *classes;
    float per_hour;
} USUAL_TRAFFIC[] = {{"trunk", 1500},
                     {"primary", 1000},
                     {"secondary", 700},
                     {"tertiary tertiary_link secondary_link primary_link trunk_link", 400},
                     {"residential unclassified road", 100},
                     {"service living_street", 20}};

/* The middles of the ranges in Fruin (1971), table 3-A. */
static const float SWING_DOOR_PER_MIN = 50, REVOLVING_DOOR_PER_MIN = 30, TURNSTILE_PER_MIN = 30;

static crossing_control control_of(const osm_object *object)
{
    if (has_tag(object, "crossing", "no"))
        return NO_CONTROL;
    if (has_tag(object, "crossing", "traffic_signals signals pelican toucan puffin") ||
        has_tag(object, "crossing:signals", "yes") || has_tag(object, "highway", "traffic_signals"))
        return SIGNALS;
    if (has_tag(object, "crossing", "zebra marked") || has_tag(object, "crossing_ref", "zebra") ||
        has_tag(object, "crossing:markings", "zebra") ||
        (has_tag(object, "crossing", "uncontrolled") && !has_tag(object, "crossing:markings", "no")))
        return ZEBRA;
    if (has_tag(object, "crossing", "island refuge") || has_tag(object, "crossing:island", "yes"))
        return REFUGE;
    bool is_crossing = has_tag(object, "crossing", "unmarked uncontrolled informal") ||
                       has_tag(object, "highway", "crossing") || has_tag(object, "footway", "crossing");
    return is_crossing ? UNMARKED : NO_CONTROL;
}

/* Leaves `*value` as it is unless the tag has a number within the range. */
static void take_number(const osm_object *object, const char *key, double least, double most, float *value,
                        passing_rules *rules)
{
    const char *text = osm_tag_value(object, key);
    double number = 0;
    if (text && parse_number(text, &number) && number >= least && number <= most)
        *value = (float)number;
    else if (text)
        rules->flags |= HAS_BAD_NUMBER;
}

static passing_rules with_given_numbers(const osm_object *object, passing_rules rules)
{
    take_number(object, "traffic_per_hour", 0, MOST_TRAFFIC_PER_HOUR, &rules.traffic_per_hour, &rules);
    take_number(object, "cycle_s", 1, LONGEST_CYCLE_S, &rules.cycle_s, &rules);
    take_number(object, "green_s", 1, rules.cycle_s > 0 ? rules.cycle_s : LONGEST_CYCLE_S, &rules.green_s,
                &rules);
    take_number(object, "capacity_per_min", 1, MOST_CAPACITY_PER_MIN, &rules.capacity_per_min, &rules);
    return rules;
}

passing_rules rules_of_way(const osm_object *way)
{
    passing_rules rules = {0};
    const char *highway = osm_tag_value(way, "highway");
    for (size_t i = 0; i < COUNT_OF(USUAL_TRAFFIC); i++)
        if (means(highway, USUAL_TRAFFIC[i].classes))
            rules.traffic_per_hour =
                USUAL_TRAFFIC[i].per_hour / (has_tag(way, "oneway", "yes -1") ? 2.0F : 1.0F);
    if (rules.traffic_per_hour == 0) /* On a road, such tags describe the crossings along it. */
        rules.control = (uint16_t)control_of(way);
    return with_given_numbers(way, rules);
}

bool obstacle_of_node(const osm_object *node, obstacle *found)
{
    *found = (obstacle){.rules.control = (uint16_t)control_of(node)};
    bool is_opening = osm_tag_value(node, "entrance") || osm_tag_value(node, "door") ||
                      has_tag(node, "railway", "subway_entrance train_station_entrance") ||
                      has_tag(node, "barrier",
                              "gate wicket_gate swing_gate sliding_gate kissing_gate hampshire_gate entrance "
                              "door sally_port cycle_barrier stile");
    double width_m = 0;
    if (has_tag(node, "barrier", "turnstile full-height_turnstile"))
        found->rules.capacity_per_min = TURNSTILE_PER_MIN;
    else if (has_tag(node, "door", "revolving"))
        found->rules.capacity_per_min = REVOLVING_DOOR_PER_MIN;
    else if (is_opening && (osm_parse_width(osm_tag_value(node, "maxwidth:physical"), &width_m) ||
                            osm_parse_width(osm_tag_value(node, "width"), &width_m) ||
                            osm_parse_width(osm_tag_value(node, "door:width"), &width_m)))
        found->width_m = (float)width_m;
    else if (has_tag(node, "door", "yes hinged swinging swing") || has_tag(node, "barrier", "door"))
        found->rules.capacity_per_min = SWING_DOOR_PER_MIN;
    found->rules = with_given_numbers(node, found->rules);
    return found->rules.control != NO_CONTROL || found->rules.capacity_per_min > 0 || found->width_m > 0 ||
           found->rules.flags & HAS_BAD_NUMBER;
}
