#include "scenario/changes.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/text.h"
#include "graph/coordinates.h"
#include "graph/flaws.h"
#include "graph/walking/overlay.h"
#include "read/gis/places.h"
#include "scenario/closures.h"
#include "scenario/elevation.h"
#include "scenario/links.h"

#include <stdlib.h>
#include <strings.h>

static uint32_t hash_edits(const scenario *settings)
{
    uint64_t hash = 0;
    for (const closure *c = settings->closures.items; c < settings->closures.items + settings->closures.count;
         c++)
        hash =
            hash_text(hash_text(hash_text(hash, text_of(settings, c->street)), text_of(settings, c->source_id)),
                      text_of(settings, c->at));
    for (const new_link *l = settings->links.items; l < settings->links.items + settings->links.count; l++)
        hash = hash_text(hash_bytes(hash, &l->width_m, sizeof l->width_m),
                         text_of(settings, l->line)); /* Not its level, which version 1 lacked. */
    return (uint32_t)hash | (hash != 0);
}

/* Of what a scenario gives a map without changing its streets. */
static uint32_t hash_places(const scenario *settings)
{
    uint64_t hash = settings->elevation ? hash_text(0, text_of(settings, settings->elevation)) : 0;
    const double timing[] = {settings->cycle_s, settings->green_s};
    hash = timing[0] + timing[1] > 0 ? hash_bytes(hash, timing, sizeof timing) : hash;
    for (const place_file *p = settings->places.items; p < settings->places.items + settings->places.count;
         p++) {
        const phrase phrases[] = {p->file, p->weight, p->at, p->kind};
        hash = hash_bytes(hash_text(hash, p->name), &p->amount, sizeof p->amount) + p->replace;
        for (size_t i = 0; i < COUNT_OF(phrases); i++)
            hash = hash_text(hash, text_of(settings, phrases[i]));
    }
    return (uint32_t)hash | (hash != 0);
}

bool check_applied(const street_map *map, const scenario *settings)
{
    return ((!hash_edits(settings) || hash_edits(settings) == map->source.changes) &&
            (!hash_places(settings) || hash_places(settings) == map->places_hash)) ||
           fail(map->memory.context, WEND_BAD_ARGUMENT,
                "the scenario has places, closures, links, an elevation or timings: call wend_map_apply() "
                "first");
}

/* A map that was saved with this place has it already. */
static bool sketch_place(const street_map *map, const scenario *settings, const place_file *drawn, site *place)
{
    const char *kind = drawn->kind ? text_of(settings, drawn->kind) : drawn->name;
    venue added = {.weight = (float)drawn->amount, .origin = FROM_A_SKETCH};
    if (!parse_one_point(place->memory, map, text_of(settings, drawn->at), &added.at)) {
        locate_failure(place->memory->context, WEND_BAD_INPUT, "[places %s]", drawn->name);
        return false;
    }
    for (const venue *v = place->venues.items; v < place->venues.items + place->venues.count; v++) {
        if (v->origin == FROM_A_SKETCH && strcmp(place->text.items + v->id, drawn->name) == 0)
            return true;
        added.kind = strcasecmp(place->text.items + v->kind, kind) == 0 ? v->kind : added.kind;
    }
    return (added.kind || store_text(place->memory, &place->text, kind, &added.kind)) &&
           store_text(place->memory, &place->text, drawn->name, &added.id) &&
           PUSH(place->memory, place->venues, added);
}

static bool read_places(const street_map *map, site *place, const scenario *settings)
{
    const place_file *first = settings->places.items, *end = first + settings->places.count;
    for (const place_file *p = first; p < end; p++)
        if (p->file &&
            !add_places(place,
                        (places_request){text_of(settings, p->file), p->name, optional(settings, p->weight),
                                         optional(settings, p->id), optional(settings, p->crs),
                                         p->replace || is_one_of(p->name, "landmarks")}))
            return false;
    for (venue *v = place->venues.items; v < place->venues.items + place->venues.count; v++)
        v->origin = v->origin == FROM_THIS_SCENARIO ? FROM_THE_USER : v->origin;
    for (const place_file *p = first; p < end; p++)
        if (p->at && !sketch_place(map, settings, p, place))
            return false;
    return true;
}

/* A site with a map's text, and with the places of `owner`. An edited map's text begins with its base's. */
static bool start_site(pool *scratch, const street_map *map, const street_map *owner, site *place)
{
    *place = (site){.memory = scratch, .path = "the changed map", .source = map->source};
    return APPEND_LIST(scratch, place->text, map->text) && APPEND_LIST(scratch, place->venues, owner->venues) &&
           add_account(scratch, &place->told, &map->told);
}

/* Replaces a map by a copy that has the site's places, and the scenario's slopes and timings. The copy shares
 * all that no scenario changes, and `memory` owns the rest. */
static bool furnish(pool *memory, const site *place, const scenario *settings, street_map *map)
{
    const street_map old = *map;
    map->memory = new_pool(memory->context);
    map->text = (char_list){0};
    map->venues = (venue_list){0};
    map->told = (account){0};
    memset(&map->streets, 0, sizeof map->streets);
    memset(&map->stretches, 0, sizeof map->stretches);
    map->source.cycle_s = settings->cycle_s > 0 ? (float)settings->cycle_s : old.source.cycle_s;
    map->source.green_s = settings->green_s > 0 ? (float)settings->green_s : old.source.green_s;
    bool is_furnished = APPEND_LIST(&map->memory, map->text, place->text) &&
                        APPEND_LIST(&map->memory, map->venues, place->venues) &&
                        APPEND_LIST(&map->memory, map->streets, old.streets) &&
                        APPEND_LIST(&map->memory, map->stretches, old.stretches) &&
                        add_account(&map->memory, &map->told, &place->told) &&
                        (!settings->elevation || add_elevation(place->memory, settings, map, false)) &&
                        find_costs(map);
    pool_merge(memory, &map->memory);
    return is_furnished;
}

/* The doors of closed streets are the edited map's own, and stay with it. */
static bool give_places(pool *memory, pool *scratch, const scenario *settings, street_map *map,
                        street_map *base)
{
    site place;
    if (!start_site(scratch, map, base ? base : map, &place) || !read_places(map, &place, settings) ||
        (base && !furnish(memory, &place, settings, base)))
        return false;
    for (const venue *v = map->venues.items; base && v < map->venues.items + map->venues.count; v++)
        if (v->origin == CLOSED_FRONTAGE && !PUSH(scratch, place.venues, *v))
            return false;
    return furnish(memory, &place, settings, map);
}

static bool rebuild(const street_map *base, site *place, const scenario *settings, street_map *edited)
{
    pool *scratch = place->memory;
    uint32_t *street_of_segment = NULL;
    place->duplicates = base->duplicates;
    place->obstacles = base->obstacles;
    place->source.changes = hash_edits(settings);
    place->source.unedited_m = base->info.total_length_m;
    place->source.unedited_mainland_m = base->info.largest_component_m;
    if (!APPEND_LIST(scratch, place->outlines, base->outlines) ||
        !APPEND_LIST(scratch, place->outline_points, base->outline_points) ||
        !copy_open_streets(base, settings, place) || !add_links(base, settings, place) ||
        !ALLOCATE(scratch, street_of_segment, place->segments.count))
        return false;
    return build_from_centre_lines(edited, place, street_of_segment) && index_map(edited, place->path) &&
           find_origins(base, place, street_of_segment, edited) && warn_of_traps(edited) &&
           (!settings->elevation || add_elevation(scratch, settings, edited, true)) && find_costs(edited);
}

static bool edit_streets(pool *memory, pool *scratch, const scenario *settings, const street_map *base,
                         street_map *edited)
{
    site place;
    *edited = (street_map){.memory = new_pool(memory->context)};
    bool is_edited = start_site(scratch, base, base, &place) && rebuild(base, &place, settings, edited);
    pool_merge(memory, &edited->memory);
    return is_edited;
}

bool apply_changes(pool *scratch, const scenario *settings, street_map *map, street_map *base)
{
    bool has_edits = hash_edits(settings) && hash_edits(settings) != map->source.changes;
    bool has_base = has_edits || map->base;
    if (!check_scenario(scratch->context, settings))
        return false;
    if (has_edits && map->source.changes)
        return fail(scratch->context, WEND_BAD_ARGUMENT,
                    "the map already has another scenario's closures and links. Start from the original");
    if (!has_edits && !hash_places(settings))
        return true;
    street_map town = *map, before = *base_of(map);
    if (hash_places(settings) &&
        !give_places(&map->memory, scratch, settings, &town, map->base ? &before : NULL))
        return false;
    before = has_edits ? town : before;
    if (has_edits && !edit_streets(&map->memory, scratch, settings, &before, &town))
        return false;
    town.memory = map->memory;
    town.places_hash = before.places_hash = hash_places(settings);
    town.base = has_base ? base : NULL;
    *map = town;
    if (has_base) {
        before.memory = base->memory;
        *base = before;
    }
    return true;
}
