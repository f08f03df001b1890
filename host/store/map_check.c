#include "store/map_check.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "geometry/projection.h"
#include "graph/walking/terrain.h"

#include <stdlib.h>

static bool is_on_site(point p)
{
    return fabs(p.x) <= MOST_REACH_M && fabs(p.y) <= MOST_REACH_M;
}

static bool are_on_site(const point_list *points)
{
    for (uint32_t i = 0; i < points->count; i++)
        if (!is_on_site(points->items[i]))
            return false;
    return true;
}

static bool is_run(uint32_t first, uint32_t count, uint32_t least, uint32_t size)
{
    return count >= least && first <= size && count <= size - first;
}

/* Whether an offset is that of a whole character in the text. */
static bool is_in_text(const street_map *map, uint32_t offset)
{
    return offset < map->text.count && (map->text.items[offset] & 0xc0) != 0x80;
}

static bool is_sound_text(const char_list *text, char last)
{
    return text->count == 0 || (text->items[text->count - 1] == last && is_utf8(text->items, text->count));
}

static bool has_sound_junctions(const street_map *map)
{
    const junction *junctions = map->junctions.items;
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (!is_on_site(junctions[j].at) ||
            (j == 0 ? junctions[j].component != 0 : junctions[j].component - junctions[j - 1].component > 1))
            return false;
    return map->junctions.count > 0;
}

static bool is_sound_timing(float seconds)
{
    return seconds == 0 || (seconds >= 1 && seconds <= LONGEST_CYCLE_S);
}

static bool are_sound_rules(passing_rules rules)
{
    return rules.control < CROSSING_CONTROLS && rules.traffic_per_hour >= 0 &&
           rules.traffic_per_hour <= MOST_TRAFFIC_PER_HOUR && is_sound_timing(rules.cycle_s) &&
           is_sound_timing(rules.green_s) && rules.capacity_per_min >= 0 &&
           rules.capacity_per_min <= MOST_CAPACITY_PER_MIN;
}

static bool has_sound_details(const street_map *map, const street *s)
{
    uint64_t segments = 0;
    if (!is_run(s->first_stretch, s->stretch_count, 1, map->stretches.count) ||
        s->stretch_count >= s->point_count)
        return false;
    for (const stretch *part = map->stretches.items + s->first_stretch;
         part < map->stretches.items + s->first_stretch + s->stretch_count; part++) {
        if (!is_in_text(map, part->name) || !is_in_text(map, part->source_id) ||
            !(part->width_m >= 0 && part->width_m <= MOST_WIDTH_M + 1) || part->segment_count == 0 ||
            most_of(part->extra_time[0], part->extra_time[1]) > MOST_EXTRA_TIME ||
            !are_sound_rules(part->rules))
            return false;
        segments += part->segment_count;
    }
    return segments == s->point_count - 1 && s->traits.kind < STREET_KINDS &&
           most_of(s->traits.extra_time[0], s->traits.extra_time[1]) <= MOST_EXTRA_TIME &&
           2 * llabs(s->count_shift_cm) < s->length_cm && (s->count_shift_cm == 0 || map->source.changes != 0);
}

static bool has_sound_streets(const street_map *map, bool *has_street)
{
    uint32_t points_used = 0;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        const street *s = &map->streets.items[id];
        if (s->from > s->to || s->to >= map->junctions.count || (id > 0 && s->from < s[-1].from) ||
            map->junctions.items[s->from].component != map->junctions.items[s->to].component ||
            s->length_cm == 0 || s->length_cm > FAR_CM || s->area_dm2 == 0 ||
            s->area_dm2 / s->length_cm > MOST_WIDTH_M ||
            !is_run(s->first_point, s->point_count, 2, map->points.count) ||
            s->point_count > map->points.count - points_used || !is_in_text(map, s->name) ||
            !is_in_text(map, s->source_ids) || !has_sound_details(map, s))
            return false;
        points_used += s->point_count;
        has_street[s->from] = has_street[s->to] = true;
    }
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (!has_street[j])
            return false;
    return map->streets.count <= MOST_STREETS;
}

static bool has_sound_outlines(const street_map *map)
{
    for (uint32_t i = 0; i < map->outlines.count; i++) {
        outline ring = map->outlines.items[i];
        if (!is_run(ring.first_point, ring.point_count, 1, map->outline_points.count) ||
            ring.kind >= OUTLINE_KINDS || ring.is_hole > 1 ||
            !(ring.height_m >= 0 && ring.height_m <= MOST_HEIGHT_M))
            return false;
    }
    return are_on_site(&map->outline_points);
}

static bool has_sound_views(const street_map *map, const isovist_table *isovists)
{
    enum { WHOLE_SHARE = 1024 };
    const view_row *views = isovists->views.items;
    if (isovists->views.count != 2 * map->streets.count + 1 ||
        views[isovists->views.count - 1].first_glimpse != isovists->glimpses.count)
        return false;
    for (uint32_t w = 0; w + 1 < isovists->views.count; w++)
        if (views[w].area_dm2 == 0 || views[w].first_glimpse > views[w + 1].first_glimpse)
            return false;
    for (uint32_t g = 0; g < isovists->glimpses.count; g++)
        if (isovists->glimpses.items[g].street >= map->streets.count ||
            isovists->glimpses.items[g].share > WHOLE_SHARE)
            return false;
    return true;
}

static bool is_sound_measure(const street_map *map, const measure *values)
{
    for (uint32_t id = 0; id < values->count; id++)
        if (!isfinite(values->items[id]) || values->items[id] < 0)
            return false;
    return values->count == map->streets.count;
}

static bool has_sound_places(const street_map *map)
{
    for (const venue *v = map->venues.items; v < map->venues.items + map->venues.count; v++)
        if (!is_on_site(v->at) || !(v->weight >= 0 && v->weight <= 1e13F) || !is_in_text(map, v->kind) ||
            !is_in_text(map, v->id) || v->origin >= FROM_THIS_SCENARIO)
            return false;
    for (const obstacle *o = map->obstacles.items; o < map->obstacles.items + map->obstacles.count; o++)
        if (!(o->width_m >= 0 && o->width_m <= MOST_WIDTH_M) || !are_sound_rules(o->rules))
            return false;
    for (const duplicate_line *d = map->duplicates.items; d < map->duplicates.items + map->duplicates.count;
         d++)
        if (!is_on_site(d->at) || !isfinite(d->length_m) || !is_in_text(map, d->source_id))
            return false;
    return true;
}

static bool has_sound_floor(const street_map *map)
{
    const floor_mesh *floor = &map->floor;
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (map->junctions.items[j].polygon >= most_of(floor->polygons.count, 1))
            return false;
    for (uint32_t i = 0; i < floor->corners.count; i++) {
        mesh_corner c = floor->corners.items[i];
        if (!(floor->cell_m >= 0.01 && floor->cell_m <= 10) || !is_on_site(corner_at(floor, i)) ||
            (uint32_t)(c.x | c.y) >> 24 || (uint32_t)c.height >> 16)
            return false;
    }
    for (uint32_t id = 0; id < floor->polygons.count; id++) {
        const floor_polygon *p = &floor->polygons.items[id];
        if (p->corner_count < 3 || p->corner_count > MOST_CORNERS)
            return false;
        for (uint32_t k = 0; k < p->corner_count; k++)
            if (p->corners[k] >= floor->corners.count ||
                (p->neighbours[k] >= floor->polygons.count && p->neighbours[k] != NONE))
                return false;
    }
    return true;
}

static bool is_placed(const provenance *source)
{
    if (!(source->unedited_mainland_m >= 0 && source->unedited_mainland_m <= source->unedited_m &&
          source->unedited_m < 1e10) ||
        !is_sound_timing(source->cycle_s) || !is_sound_timing(source->green_s))
        return false;
    if (is_on_earth(source))
        return fabs(source->centre.x) <= 180 && fabs(source->centre.y) <= 90;
    return fabs(source->centre.x) + fabs(source->centre.y) < 1e15 && fabs(source->units.x) < 1e9 &&
           fabs(source->units.y) == fabs(source->units.x);
}

bool check_stored_map(stored_map stored, pool *scratch, const char *path)
{
    const street_map *map = stored.map;
    const isovist_table *isovists = stored.isovists;
    bool *has_street = NULL;
    if (!ALLOCATE(scratch, has_street, map->junctions.count))
        return false;
    bool has_measures = is_sound_measure(map, &stored.measures->betweenness) &&
                        is_sound_measure(map, &stored.measures->integration) &&
                        (stored.prominence->count == 0 || is_sound_measure(map, stored.prominence));
    const char *unsound =
        !is_sound_text(&map->text, '\0') || !is_sound_text(&map->told.warnings, '\n') ||
                !is_sound_text(&map->told.notes, '\n')
            ? "names"
        : !is_placed(&map->source) || !is_in_text(map, map->source.credit) ||
                !is_in_text(map, map->source.crs) || !is_in_text(map, map->source.left_out_ids) ||
                !is_in_text(map, map->source.left_out_names)
            ? "source details"
        : !has_sound_junctions(map)                                                               ? "junctions"
        : !are_on_site(&map->points) || !has_sound_streets(map, has_street)                       ? "streets"
        : !has_sound_outlines(map)                                                                ? "outlines"
        : !has_sound_places(map)                                                                  ? "places"
        : !has_sound_floor(map)                                                                   ? "polygons"
        : isovists->views.count + isovists->glimpses.count > 0 && !has_sound_views(map, isovists) ? "isovists"
        : !has_measures                                                                           ? "measures"
                                                                                                  : NULL;
    return !unsound ||
           fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: its %s are not valid", path, unsound);
}

static bool has_sound_origins(const street_map *map, const street_map *base)
{
    for (const street_origin *origin = map->origins.items; origin < map->origins.items + map->origins.count;
         origin++)
        if (origin->street != NONE &&
            (origin->street >= base->streets.count ||
             most_of(origin->from_cm, origin->to_cm) > base->streets.items[origin->street].length_cm))
            return false;
    return map->origins.count == map->streets.count && map->source.changes != 0;
}

bool check_stored_base(stored_map stored, pool *scratch, const char *path)
{
    const street_map *base = stored.base;
    bool *has_street = NULL;
    if (!ALLOCATE(scratch, has_street, base->junctions.count))
        return false;
    bool is_sound = has_sound_junctions(base) && are_on_site(&base->points) &&
                    has_sound_streets(base, has_street) && has_sound_places(base) &&
                    has_sound_origins(stored.map, base) &&
                    (stored.base_prominence->count == 0 || is_sound_measure(base, stored.base_prominence));
    return is_sound || fail(scratch->context, WEND_BAD_INPUT,
                            "%s is damaged: its streets before the edit are not valid", path);
}
