#include "mind/mental_map.h"

#include "base/pool.h"
#include "kernels/crowd/layout.h"
#include "scenario/knowledge.h"

void fill_mental_map(const street_map *map, const double *ranks, double known_share, uint32_t *known)
{
    for (uint32_t id = 0; id < map->streets.count; id++)
        known[id / 32] |= (uint32_t)(!ranks || known_share >= 1 || ranks[id] < known_share) << id % 32;
}

static bool has_mental_map(const archetype *kind)
{
    return kind->strategy == GUIDED || kind->strategy == FAMILIAR || kind->strategy == FINE_TO_COARSE;
}

double known_share(const scenario *settings, const archetype *kind)
{
    return !has_mental_map(kind)                 ? 1
           : kind->known_share == BY_FAMILIARITY ? settings->known_share[kind->familiarity]
                                                 : kind->known_share;
}

bool know_alike(const scenario *settings, const archetype *one, const archetype *other)
{
    return known_share(settings, one) == known_share(settings, other) &&
           have_same_own_knowledge(settings, one, other);
}

uint32_t *make_mental_maps(pool *memory, const street_map *map, const double *prominence,
                           const scenario *settings)
{
    uint32_t words = mental_map_words(map), *known = NULL;
    const ranking_rules rules = {settings->main_road_renown, settings->service_road_renown,
                                 settings->rank_whole_map};
    const double *ranks = NULL;
    if (!ALLOCATE(memory, known, settings->archetypes.count * words))
        return NULL;
    for (size_t i = 0; i < settings->archetypes.count; i++) {
        const archetype *kind = &settings->archetypes.items[i];
        if (!(kind->share > 0))
            continue;
        if (known_share(settings, kind) < 1 && !ranks &&
            !(ranks = rank_among_neighbours(memory, map, prominence, rules)))
            return NULL;
        if (!has_mental_map(kind) && (optional(settings, kind->knows) || optional(settings, kind->home)) &&
            !warn(memory, NULL,
                  "[archetype %s]: its strategy has no mental map, so \"knows\" and \"home\" do nothing",
                  kind->name))
            return NULL;
        fill_mental_map(map, ranks, known_share(settings, kind), known + i * words);
        if (!add_own_knowledge(map, settings, kind, known + i * words))
            return NULL;
    }
    return known;
}

const uint32_t *carry_mental_maps(pool *memory, const street_map *map, const uint32_t *known,
                                  const scenario *settings)
{
    uint32_t *carried = NULL;
    if (!known || !map->base)
        return known;
    if (!ALLOCATE(memory, carried, settings->archetypes.count * mental_map_words(map)))
        return NULL;
    for (size_t i = 0; i < settings->archetypes.count; i++) {
        const uint32_t *before = known + i * mental_map_words(map->base);
        uint32_t *after = carried + i * mental_map_words(map);
        for (uint32_t id = 0; id < map->streets.count; id++) {
            uint32_t base_id = map->origins.items[id].street;
            after[id / 32] |= (base_id == NONE ? 1 : before[base_id / 32] >> base_id % 32 & 1) << id % 32;
        }
    }
    return carried;
}
