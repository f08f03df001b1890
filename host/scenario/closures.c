#include "scenario/closures.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "graph/approach.h"
#include "graph/coordinates.h"
#include "site/venues.h"

#include <string.h>
#include <strings.h>

static const double AIM_M = 50; /* A point must be this near to the street that it means. */

typedef struct {
    const street_map *map;
    site *place;
    bool *is_closed;    /* For each stretch. */
    approaches ways_in; /* Of the map before the edit. */
} closer;

static bool close_at(const closer *job, const char *text)
{
    const street_map *map = job->map;
    pool *memory = job->place->memory;
    point_list line;
    index_list found = {0};
    double away_m = 0;
    if (!parse_points(memory, map, text, &line) ||
        (line.count == 1 &&
         !find_marked_streets(memory, &job->ways_in, line.items[0], AIM_M, 0, &found, &away_m)))
        return false;
    for (uint32_t i = 1; i < line.count; i++)
        if (!find_crossed(memory, &job->ways_in.streets, line.items[i - 1], line.items[i], (street_filter){0},
                          &found))
            return false;
    for (uint32_t i = 0; i < found.count; i++)
        memset(job->is_closed + map->streets.items[found.items[i]].first_stretch, true,
               map->streets.items[found.items[i]].stretch_count);
    return found.count > 0 || fail(memory->context, WEND_BAD_INPUT,
                                   "no street is within %g m of %.80s, or crosses it", AIM_M, text);
}

/* Whether a label is among some that are parted by any of `marks`. */
static bool is_among(const char *label, const char *labels, const char *marks)
{
    for (size_t span = 0; *labels; labels += span + (labels[span] != '\0')) {
        span = strcspn(labels, marks);
        if (span == strlen(label) && strncasecmp(labels, label, span) == 0)
            return true;
    }
    return false;
}

static bool warn_of_left_out(const closer *job, const char *label)
{
    return warn(job->place->memory, &job->place->told.warnings,
                "closing %s does nothing: it is a road that is left out, as a tunnel or because its pavements "
                "are mapped beside it. Close those, or use at",
                label);
}

static bool close_name(const closer *job, const char *name)
{
    const street_map *map = job->map;
    const char *nearest = "";
    bool is_found = false;
    for (uint32_t i = 0; i < map->stretches.count; i++)
        if (strcasecmp(map->text.items + map->stretches.items[i].name, name) == 0)
            job->is_closed[i] = is_found = true;
    if (is_found || is_among(name, map->text.items + map->source.left_out_names, "\n"))
        return is_found || warn_of_left_out(job, name);
    for (const stretch *part = map->stretches.items; part < map->stretches.items + map->stretches.count; part++)
        if (spelling_distance(name, map->text.items + part->name) < spelling_distance(name, nearest))
            nearest = map->text.items + part->name;
    return fail(map->memory.context, WEND_BAD_INPUT, "no street is named \"%s\"%s%s%s", name,
                *nearest ? ". Did you mean \"" : "", nearest, *nearest ? "\"?" : "");
}

static bool close_ids(const closer *job, const char *ids)
{
    const street_map *map = job->map;
    warning_tally unknown = {0};
    for (size_t span = 0; *ids; ids += span + strspn(ids + span, " ,")) {
        span = strcspn(ids, " ,");
        const char *id = format_text(job->place->memory, "%.*s", (int)span, ids);
        bool is_found = span == 0;
        for (uint32_t i = 0; id && span > 0 && i < map->stretches.count; i++)
            if (is_one_of(id, map->text.items + map->stretches.items[i].source_id))
                job->is_closed[i] = is_found = true;
        if (id && !is_found && !is_among(id, map->text.items + map->source.left_out_ids, " \n"))
            tally_case(&unknown, "%s", id);
        else if (!id || (!is_found && !warn_of_left_out(job, id)))
            return false;
    }
    return unknown.count == 0 ||
           fail(map->memory.context, WEND_BAD_INPUT, "no street has the source id %s", unknown.examples);
}

/* The site's first vertices are the junctions. */
static bool copy_street(const closer *job, uint32_t id)
{
    const street_map *map = job->map;
    site *place = job->place;
    const street *s = &map->streets.items[id];
    const point *line = street_line(map, id);
    site_feature feature = {
        .traits = s->traits,
        .has_count_point = true,
        .base_street = id,
        .count_point = point_along(line, s->point_count, (s->length_cm / 2.0 + s->count_shift_cm) / 100)};
    for (uint32_t k = s->first_stretch, i = 1, from = s->from; k < s->first_stretch + s->stretch_count; k++) {
        stretch part = map->stretches.items[k];
        for (uint32_t end = i + part.segment_count; i < end; i++) {
            uint32_t to = i + 1 < s->point_count ? place->vertices.count : s->to;
            if ((to != s->to && !PUSH(place->memory, place->vertices, line[i])) ||
                (!job->is_closed[k] &&
                 !PUSH(place->memory, place->segments, (site_segment){from, to, place->features.count})))
                return false;
            venue kept = {.at = moved(line[i - 1], minus(line[i], line[i - 1]), 0.5),
                          .weight = (float)(frontage_share(s->traits) * distance(line[i - 1], line[i])),
                          .origin = CLOSED_FRONTAGE};
            if (job->is_closed[k] && !PUSH(place->memory, place->venues, kept))
                return false;
            from = to;
        }
        feature.name = part.name;
        feature.source_id = part.source_id;
        feature.width_m = part.width_m;
        feature.rules = part.rules;
        feature.traits.flags = (uint16_t)((s->traits.flags & ~HAS_ASSUMED_WIDTH) |
                                          (part.has_assumed_width ? HAS_ASSUMED_WIDTH : 0));
        memcpy(feature.traits.extra_time, part.extra_time, sizeof part.extra_time);
        if (!PUSH(place->memory, place->features, feature))
            return false;
    }
    return true;
}

/* Those who live or work in a closed street still come out at its ends: at the nearer, unless that leads
 * nowhere. */
static bool keep_access(const closer *job, uint32_t id)
{
    const street_map *map = job->map;
    const street *s = &map->streets.items[id];
    if (memchr(job->is_closed + s->first_stretch, false, s->stretch_count))
        return true;
    double parting = ways_out(&map->net, s->from) == 1 ? 0 : ways_out(&map->net, s->to) == 1 ? 1 : 0.5;
    point_list first = {0}, second = {0};
    if (!cut_line(job->place->memory, street_line(map, id), s->point_count, 0, parting, &first) ||
        !cut_line(job->place->memory, street_line(map, id), s->point_count, parting, 1, &second))
        return false;
    for (uint32_t i = 0; i < second.count / 2; i++) {
        point swapped = second.items[i];
        second.items[i] = second.items[second.count - 1 - i];
        second.items[second.count - 1 - i] = swapped;
    }
    return (parting == 0 || add_outline(job->place, CLOSED_STREET, false, first.items, first.count)) &&
           (parting == 1 || add_outline(job->place, CLOSED_STREET, false, second.items, second.count));
}

/* A place beside a closed street may have its door on another, because the closed one is a tunnel or an alley.
 * Such a place is moved to its door, so that the edit does not make it choose again. */
static bool keep_doors(const closer *job)
{
    static const double BESIDE_M = 100, CLEAR_OF_JUNCTION_M = 0.5;
    const street_map *map = job->map;
    site *place = job->place;
    bool *has_closure = NULL;
    locator closed;
    if (!ALLOCATE(place->memory, has_closure, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        has_closure[id] = memchr(job->is_closed + map->streets.items[id].first_stretch, true,
                                 map->streets.items[id].stretch_count) != NULL;
    if (!make_locator_among(place->memory, map, has_closure, &closed))
        return false;
    for (venue *v = place->venues.items; v < place->venues.items + place->venues.count; v++) {
        if (find_foothold(&closed, v->at, BESIDE_M, (street_filter){0}).street == NONE ||
            is_landmark_venue(place->text.items, v))
            continue;
        foothold door =
            step_onto_street(&job->ways_in, (standpoint){.at = v->at, .level = v->level}, FARTHEST_VENUE_M);
        if (door.street == NONE || has_closure[door.street] || street_component(map, door.street) > 0)
            continue;
        double length_m = map->length_m[door.street], clear = fmin(CLEAR_OF_JUNCTION_M / length_m, 0.5);
        v->at = foothold_along(map, door.street, fmin(fmax(door.along_m / length_m, clear), 1 - clear)).at;
    }
    return true;
}

bool copy_open_streets(const street_map *map, const scenario *settings, site *place)
{
    closer job = {.map = map, .place = place};
    if (!ALLOCATE(place->memory, job.is_closed, map->stretches.count) ||
        (settings->closures.count > 0 &&
         !make_approaches(place->memory, map, map->streets.count, &job.ways_in)))
        return false;
    for (const closure *c = settings->closures.items; c < settings->closures.items + settings->closures.count;
         c++)
        if ((c->at && !close_at(&job, text_of(settings, c->at))) ||
            (c->street && !close_name(&job, text_of(settings, c->street))) ||
            !close_ids(&job, text_of(settings, c->source_id))) {
            locate_failure(place->memory->context, WEND_BAD_INPUT, "[close %s]", c->name);
            return false;
        }
    if (settings->closures.count > 0 && !keep_doors(&job))
        return false;
    if (!RESERVE(place->memory, place->vertices, map->points.count) ||
        !RESERVE(place->memory, place->segments, map->points.count) ||
        !RESERVE(place->memory, place->features, map->stretches.count + (size_t)MOST_MEMBERS))
        return false;
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (!PUSH(place->memory, place->vertices, map->junctions.items[j].at) ||
            !PUSH(place->memory, place->fixed_junctions, j))
            return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        if (!copy_street(&job, id) || !keep_access(&job, id))
            return false;
    return place->segments.count > 0 ||
           fail(place->memory->context, WEND_BAD_INPUT, "the scenario closes every street");
}
