#include "mind/mind.h"
#include "syntax/syntax.h"

bool make_mental_map(pool *memory, wend_map *map, double known_share, uint32_t **known)
{
    bool knows_all = known_share >= 1;
    if (!ALLOCATE(memory, *known, mental_map_words(map)) || (!knows_all && !need_ranking(map)))
        return false;
    int64_t left_cm = knows_all ? INT64_MAX : llround(known_share * map->info.total_length_m * 100);
    for (uint32_t rank = 0; rank < map->streets.count && left_cm > 0; rank++) {
        uint32_t id = knows_all ? rank : map->ranking.items[rank];
        (*known)[id / 32] |= 1U << id % 32;
        left_cm -= map->streets.items[id].length_cm;
    }
    return true;
}
