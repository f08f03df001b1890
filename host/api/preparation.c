#include "api/preparation.h"

#include "base/context.h"

preparation *new_preparation(wend_map *map)
{
    preparation *made = allocate_owner(context_of(map), sizeof *made);
    if (!made)
        return NULL;
    made->users = 1;
    made->owner = map;
    map->users++;
    made->town = base_handle(map)->town;
    made->record.memory = new_pool(context_of(map));
    made->shared = (groundwork){.map = &made->town, .through_street = NONE};
    return made;
}

/* A file may change between two runs. Fixed destinations are drawn by the seed. */
bool can_keep_preparation(const scenario *settings, const backend *engine)
{
    bool can = !engine->is_the_judge;
    for (const archetype *kind = settings->archetypes.items;
         kind < settings->archetypes.items + settings->archetypes.count; kind++)
        can &= !(kind->share > 0) ||
               (uses_fields((uint32_t)kind->strategy) && !kind->step_free && !optional(settings, kind->knows));
    for (const trip_kind *kind = settings->trips.items; kind < settings->trips.items + settings->trips.count;
         kind++)
        can &= !optional(settings, kind->table) && kind->destinations == 0;
    return can;
}

/* Four hashes side by side are four times as fast. The last few bytes count too. */
static uint64_t hash_table(uint64_t hash, const void *rows, size_t bytes)
{
    uint64_t hashes[4] = {hash + bytes}, words[4] = {0};
    for (size_t at = 0; at < bytes; at += sizeof words) {
        if (bytes - at >= sizeof words)
            memcpy(words, (const char *)rows + at, sizeof words);
        else
            memcpy(words, (const char *)rows + at, bytes - at);
        for (size_t i = 0; i < COUNT_OF(words); i++)
            hashes[i] = scramble(hashes[i] + words[i] + 1);
    }
    return hash_bytes(0, hashes, sizeof hashes);
}

#define HASH_LIST(hash, list) hash_table(hash, (list).items, (list).count * sizeof *(list).items)

static uint64_t hash_town(const wend_map *base)
{
    const street_map *town = &base->town;
    uint64_t hash =
        hash_text(hash_table(0, &town->source, sizeof town->source), town->text.items + town->source.crs);
    hash = HASH_LIST(HASH_LIST(HASH_LIST(hash, town->junctions), town->streets), town->points);
    hash = HASH_LIST(HASH_LIST(HASH_LIST(hash, town->stretches), town->costs.stretches), town->venues);
    hash = HASH_LIST(HASH_LIST(HASH_LIST(hash, town->outlines), town->outline_points), base->prominence);
    for (const venue *v = town->venues.items; v < town->venues.items + town->venues.count; v++)
        if (v == town->venues.items || v->kind != v[-1].kind)
            hash = hash_text(hash, town->text.items + v->kind);
    return hash;
}

/* It leaves out the edits, and what only the plan of a run depends on. Places are in the map by now. */
uint64_t key_of_preparation(wend_map *map, const scenario *settings, double longest_trip_m)
{
    pool scratch = new_pool(context_of(map));
    scenario *bare = NULL;
    char_list text = {0};
    uint64_t key = 0;
    if (ALLOCATE(&scratch, bare, 1)) {
        *bare = *settings;
        bare->closures.count = bare->links.count = bare->events.count = bare->places.count = 0;
        bare->through = bare->area = bare->corrections = 0;
        bare->seed = bare->schedule = bare->day = bare->trajectories = 0;
        bare->replicates = 1;
    }
    if (bare && scenario_as_text(&scratch, bare, &text))
        key = hash_bytes(HASH_LIST(hash_town(base_handle(map)), text), &longest_trip_m, sizeof longest_trip_m) |
              1;
    pool_free(&scratch);
    return key;
}

void drop_kept_preparation(wend_context *context)
{
    release_preparation(context->preparation);
    context->preparation = NULL;
}

preparation *take_preparation(wend_context *context, uint64_t key)
{
    preparation *kept = context->preparation;
    if (kept && kept->key == key) {
        kept->users++;
        return kept;
    }
    drop_kept_preparation(context);
    return NULL;
}

void keep_preparation(preparation *made, uint64_t key)
{
    made->key = key;
    made->users++;
    made->shared.record = &made->record;
    made->memory.context->preparation = made;
}

void release_preparation(preparation *used)
{
    if (!used || --used->users > 0)
        return;
    release_map(used->owner);
    pool_free(&used->record.memory);
    pool_free(&used->memory);
}

void wend_map_free(wend_map *map)
{
    if (!map)
        return;
    wend_context *context = context_of(map);
    drop_work_ahead(map);
    release_map(map);
    if (--context->map_count == 0)
        drop_kept_preparation(context);
}
