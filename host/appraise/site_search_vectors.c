/* Dijkstra's search with a lane for each source. A junction is visited again whenever a lane improves. */
#include "appraise/site_search.h"

#include "base/structures/heap.h"

static INLINE void wake(site_survey *survey, uint32_t junction, uint32_t distance_cm, uint32_t *queued)
{
    if (survey->states[junction] == NOT_MET)
        survey->junctions.items[survey->junctions.count++] = junction;
    if (survey->states[junction] != ON_THE_HEAP)
        sift_up(survey->heap, (*queued)++, (uint64_t)distance_cm << 32 | junction);
    survey->states[junction] = ON_THE_HEAP;
}

/* Returns the least distance that it has improved, or FAR_CM. */
static INLINE uint32_t relax(distance_row here, uint32_t length_cm, uint32_t radius_cm, distance_row *there)
{
    uint32_t least_cm = FAR_CM;
    EACH_LANE (lane) {
        uint32_t offered_cm = here.lanes[lane] + length_cm, known_cm = there->lanes[lane];
        uint32_t better_cm = offered_cm < least_of(known_cm, radius_cm + 1) ? offered_cm : FAR_CM;
        there->lanes[lane] = least_of(known_cm, better_cm);
        least_cm = least_of(least_cm, better_cm);
    }
    return least_cm;
}

void IN_THIS_SET(search_from_sources)(site_survey *survey)
{
    const street_map *map = survey->town->walks.map;
    const network *net = &survey->town->walks.net;
    uint32_t queued = 0;
    for (uint32_t lane = 0; lane < survey->source_count; lane++) {
        street_point source = survey->sources[lane];
        for (uint32_t end = 0; end < 2 && source.street != NONE; end++) {
            const street *s = &map->streets.items[source.street];
            uint32_t junction = end ? s->to : s->from, *known_cm = &survey->junctions_cm[junction].lanes[lane];
            *known_cm =
                least_of(*known_cm, walk_along(map, source.street, source.along_cm, end * s->length_cm));
            wake(survey, junction, *known_cm, &queued);
        }
    }
    while (queued > 0) {
        uint32_t junction = (uint32_t)take_least(survey->heap, --queued);
        const distance_row here = survey->junctions_cm[junction];
        survey->states[junction] = AT_REST;
        for (const way_row *way = net->ways + net->first_way[junction];
             way < net->ways + net->first_way[junction + 1]; way++) {
            uint32_t least_cm = relax(here, way->length_cm, survey->radius_cm, &survey->junctions_cm[way->to]);
            if (least_cm < FAR_CM)
                wake(survey, way->to, least_cm, &queued);
        }
    }
}
