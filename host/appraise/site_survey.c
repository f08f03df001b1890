#include "appraise/site_survey.h"

#include "base/context.h"

#include "base/pool.h"

bool make_sited_map(pool *memory, const street_map *map, const street_point *sites, uint32_t site_count,
                    sited_map *made)
{
    *made = (sited_map){.sites = sites, .site_count = site_count};
    if (!ALLOCATE(memory, made->approaches, site_count))
        return false;
    for (uint32_t site = 0; site < site_count; site++)
        if (sites[site].street != NONE)
            made->approaches[site] = approach_to(map, sites[site]);
    return make_walk_network(memory, map, &made->walks) &&
           index_by_street(memory, map, sites, site_count, &made->by_street);
}

static void forget_distances(distance_row *row)
{
    EACH_LANE (lane)
        row->lanes[lane] = FAR_CM;
}

site_survey *make_site_surveys(pool *memory, const sited_map *town)
{
    site_survey *surveys = NULL;
    if (!ALLOCATE(memory, surveys, memory->context->options.threads))
        return NULL;
    for (site_survey *own = surveys; own < surveys + memory->context->options.threads; own++) {
        *own = (site_survey){.memory = new_pool(memory->context), .town = town};
        uint32_t junctions = town->walks.net.junction_count;
        if (!ALLOCATE(memory, own->junctions_cm, junctions) || !ALLOCATE(memory, own->states, junctions) ||
            !ALLOCATE(memory, own->heap, (size_t)junctions + 2) ||
            !RESERVE(memory, own->junctions, junctions) ||
            !ALLOCATE(memory, own->is_near, town->site_count / 64 + 1) ||
            !RESERVE(memory, own->reached, town->site_count) ||
            !ALLOCATE(memory, own->away_cm, town->site_count))
            return NULL;
        for (uint32_t j = 0; j < junctions; j++)
            forget_distances(&own->junctions_cm[j]);
        for (uint32_t site = 0; site < town->site_count; site++)
            own->away_cm[site] = FAR_CM;
    }
    return surveys;
}

void free_site_surveys(wend_context *context, site_survey *surveys)
{
    for (uint32_t i = 0; surveys && i < context->options.threads; i++)
        pool_free(&surveys[i].memory);
}

static void mark_sites(site_survey *survey, uint32_t id)
{
    const street_index *index = &survey->town->by_street;
    for (const uint32_t *site = index->members + index->first[id]; site < index->members + index->first[id + 1];
         site++)
        survey->is_near[*site / 64] |= (uint64_t)1 << *site % 64;
}

void survey_sites(site_survey *survey, const street_point *from, uint32_t count, uint32_t radius_cm)
{
    const network *net = &survey->town->walks.net;
    for (uint32_t i = 0; i < survey->junctions.count; i++) {
        forget_distances(&survey->junctions_cm[survey->junctions.items[i]]);
        survey->states[survey->junctions.items[i]] = NOT_MET;
    }
    survey->junctions.count = 0;
    memcpy(survey->sources, from, count * sizeof *from);
    survey->source_count = count;
    survey->radius_cm = least_of(radius_cm, FAR_CM - 1);
    IN_SET(survey->memory.context->vectors, search_from_sources)(survey);

    memset(survey->is_near, 0, (survey->town->site_count / 64 + 1) * sizeof *survey->is_near);
    for (const uint32_t *j = survey->junctions.items; j < survey->junctions.items + survey->junctions.count;
         j++)
        for (uint32_t w = net->first_way[*j]; w < net->first_way[*j + 1]; w++)
            mark_sites(survey, net->ways[w].side / 2);
    for (uint32_t lane = 0; lane < count; lane++) /* A source in a long street may reach neither of its ends. */
        if (from[lane].street != NONE)
            mark_sites(survey, from[lane].street);
}

uint32_t walk_from_lane(const site_survey *survey, street_point goal, approach_row approach)
{
    uint32_t least_cm = FAR_CM;
    for (int end = 0; end < 2; end++)
        least_cm = least_of(least_cm, survey->junctions_cm[approach.ends[end]].lanes[survey->lane] +
                                          approach.from_end_cm[end]);
    if (survey->from.street == goal.street)
        least_cm = least_of(
            least_cm, walk_along(survey->town->walks.map, goal.street, survey->from.along_cm, goal.along_cm));
    return least_cm;
}

void take_lane(site_survey *survey, uint32_t lane)
{
    const sited_map *town = survey->town;
    for (uint32_t i = 0; i < survey->reached.count; i++)
        survey->away_cm[survey->reached.items[i]] = FAR_CM;
    survey->reached.count = 0;
    survey->lane = lane;
    survey->from = survey->sources[lane];
    for (uint32_t word = 0; word <= town->site_count / 64; word++)
        for (uint64_t left = survey->is_near[word]; left != 0; left &= left - 1) {
            uint32_t site = 64 * word + (uint32_t)__builtin_ctzll(left);
            uint32_t away_cm = walk_from_lane(survey, town->sites[site], town->approaches[site]);
            if (away_cm <= survey->radius_cm) {
                survey->away_cm[site] = away_cm;
                survey->reached.items[survey->reached.count++] = site;
            }
        }
}

double sum_pulls(const site_survey *survey, const trip_choice *choice)
{
    double sum = 0;
    for (const uint32_t *site = survey->reached.items; site < survey->reached.items + survey->reached.count;
         site++)
        sum += choice->pull[*site] * closeness_at(choice, survey->away_cm[*site]);
    return sum;
}

/* No trip gains or loses more than the longest that is made, even if all its destinations come or go. */
double logsum_gain_m(const trip_choice *choice, double before, double after)
{
    return before == after
               ? 0
               : fmin(fmax(choice->decay_m * log(after / before), -(double)choice->reach_m), choice->reach_m);
}
