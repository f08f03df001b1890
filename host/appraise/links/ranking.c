#include "appraise/links/ranking.h"

#include "appraise/links/gaps.h"
#include "appraise/site_survey.h"
#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/structures/sort.h"

static const double TOO_ALIKE_M = 100;
static const double WHOLE_PARTS =
    1e6; /* Sums are whole millionths, so that the threads' order does not show. */

/* A link, walked one way. */
typedef struct {
    keyed_index
        *beyond; /* The sites that it brings nearer to its start, by their distance from there through it. */
    uint32_t count;
    _Atomic uint64_t per_hour, metres_per_hour;
} link_side;

typedef struct {
    const trip_pattern *pattern;
    const link_set *set;
    sited_map town;
    site_survey *surveys[2];
    approach_row *approaches; /* To both ends of each link. */
    link_side *sides;         /* Two for each link. */
} link_judge;

static uint32_t length_cm_of(const candidate_link *link)
{
    return (uint32_t)fmin(round(100 * link->length_m), FAR_CM);
}

static bool survey_link(void *shared, uint32_t worker, uint32_t number)
{
    const link_judge *judge = shared;
    const candidate_link *link = &judge->set->links.items[number];
    site_survey *from_end[] = {&judge->surveys[0][worker], &judge->surveys[1][worker]};
    for (uint32_t end = 0; end < 2; end++) {
        survey_sites(from_end[end], &link->ends[end], 1, judge->pattern->reach_cm);
        take_lane(from_end[end], 0);
        judge->approaches[2 * number + end] = approach_to(judge->town.walks.map, link->ends[end]);
    }
    for (uint32_t way = 0; way < 2; way++) {
        const site_survey *start = from_end[way], *end = from_end[1 - way];
        link_side *side = &judge->sides[2 * number + way];
        if (!ALLOCATE(&from_end[0]->memory, side->beyond, end->reached.count))
            return false;
        for (const uint32_t *site = end->reached.items; site < end->reached.items + end->reached.count; site++)
            if (length_cm_of(link) + end->away_cm[*site] < start->away_cm[*site])
                side->beyond[side->count++] = (keyed_index){length_cm_of(link) + end->away_cm[*site], *site};
        if (!sort_by_key(&from_end[0]->memory, side->beyond, side->count))
            return false;
    }
    return true;
}

/* What the trips of one site are before any link is built. */
typedef struct {
    uint32_t site;
    const site_survey *survey;
    double pulls[MOST_MEMBERS];
    const float *fixed_per_hour; /* For each site that they go to; NULL if there are none. */
} origin_outlook;

static void judge_side(const trip_pattern *pattern, const origin_outlook *origin, uint32_t to_start_cm,
                       link_side *side)
{
    double through[MOST_MEMBERS], lost[MOST_MEMBERS], per_hour = 0, gained_m = 0;
    for (uint32_t c = 0; c < pattern->choice_count; c++)
        through[c] = lost[c] = 0;
    for (const keyed_index *goal = side->beyond;
         goal < side->beyond + side->count && to_start_cm + goal->key <= pattern->reach_cm; goal++) {
        uint32_t new_cm = to_start_cm + (uint32_t)goal->key, old_cm = origin->survey->away_cm[goal->index];
        if (new_cm >= old_cm)
            continue;
        for (uint32_t c = 0; c < pattern->choice_count; c++) {
            const trip_choice *choice = &pattern->choices[c];
            through[c] += choice->pull[goal->index] * closeness_at(choice, new_cm);
            lost[c] += choice->pull[goal->index] * closeness_at(choice, old_cm);
        }
        if (origin->fixed_per_hour && old_cm < FAR_CM) {
            per_hour += origin->fixed_per_hour[goal->index];
            gained_m += origin->fixed_per_hour[goal->index] * ((old_cm - new_cm) / 100.0);
        }
    }
    for (uint32_t c = 0; c < pattern->choice_count; c++) {
        double after = origin->pulls[c] - lost[c] + through[c],
               trips = pattern->choices[c].per_hour[origin->site];
        if (through[c] > 0 && trips > 0) {
            per_hour += trips * through[c] / after;
            gained_m += trips * logsum_gain_m(&pattern->choices[c], origin->pulls[c], after);
        }
    }
    side->per_hour += (uint64_t)(WHOLE_PARTS * per_hour);
    side->metres_per_hour += (uint64_t)(WHOLE_PARTS * fmax(gained_m, 0));
}

static bool is_near_a_link(const link_judge *judge, uint32_t site)
{
    const link_set *set = judge->set;
    point at = place_of_street_point(set->map, judge->pattern->sites.items[site]);
    for (const candidate_link *link = set->links.items; link < set->links.items + set->links.count; link++)
        if (100 * distance(at, *link_line(set, link)) <= judge->pattern->reach_cm)
            return true;
    return false;
}

static bool judge_from_site(const link_judge *judge, uint32_t site, site_survey *survey)
{
    const trip_pattern *pattern = judge->pattern;
    origin_outlook origin = {.site = site, .survey = survey};
    float *fixed_per_hour = NULL;
    if (pattern->first_fixed[site] < pattern->first_fixed[site + 1] &&
        !ALLOCATE(&survey->memory, fixed_per_hour, pattern->sites.count))
        return false;
    for (uint32_t i = pattern->first_fixed[site]; fixed_per_hour && i < pattern->first_fixed[site + 1]; i++)
        fixed_per_hour[pattern->fixed.items[i].to] += (float)pattern->fixed.items[i].per_hour;
    origin.fixed_per_hour = fixed_per_hour;
    for (uint32_t c = 0; c < pattern->choice_count; c++)
        origin.pulls[c] = sum_pulls(survey, &pattern->choices[c]);
    for (uint32_t number = 0; number < judge->set->links.count; number++) {
        const candidate_link *link = &judge->set->links.items[number];
        const uint32_t to_end_cm[] = {walk_from_lane(survey, link->ends[0], judge->approaches[2 * number]),
                                      walk_from_lane(survey, link->ends[1], judge->approaches[2 * number + 1])};
        uint32_t way = to_end_cm[1] < to_end_cm[0];
        if (to_end_cm[way] + length_cm_of(link) < to_end_cm[1 - way])
            judge_side(pattern, &origin, to_end_cm[way], &judge->sides[2 * number + way]);
    }
    pool_release(&survey->memory, fixed_per_hour);
    return true;
}

static bool judge_from_sites(void *shared, uint32_t worker, uint32_t bundle)
{
    const link_judge *judge = shared;
    const trip_pattern *pattern = judge->pattern;
    site_survey *survey = &judge->surveys[0][worker];
    street_point from[LANES] = {0};
    uint32_t sites[LANES], count = 0;
    for (uint32_t site = LANES * bundle; site < least_of(LANES * (bundle + 1), pattern->sites.count); site++)
        if (pattern->per_hour[site] > 0 && is_near_a_link(judge, site)) {
            from[count] = pattern->sites.items[site];
            sites[count++] = site;
        }
    survey_sites(survey, from, count, pattern->reach_cm);
    for (uint32_t lane = 0; lane < count; lane++) {
        take_lane(survey, lane);
        if (!judge_from_site(judge, sites[lane], survey))
            return false;
    }
    return true;
}

static bool sort_links(pool *scratch, const link_side *sides, link_set *set)
{
    keyed_index *order = NULL;
    candidate_link *judged = NULL;
    if (!ALLOCATE(scratch, order, set->links.count) || !ALLOCATE(scratch, judged, set->links.count))
        return false;
    for (uint32_t i = 0; i < set->links.count; i++, sides += 2) {
        judged[i] = set->links.items[i];
        judged[i].per_hour = (double)(sides[0].per_hour + sides[1].per_hour) / WHOLE_PARTS;
        judged[i].minutes_per_hour =
            (double)(sides[0].metres_per_hour + sides[1].metres_per_hour) / WHOLE_PARTS / WALKING_M_S / 60;
        order[i] = (keyed_index){~bits_of_float((float)(judged[i].minutes_per_hour / judged[i].length_m)), i};
    }
    if (!sort_by_key(scratch, order, set->links.count))
        return false;
    for (uint32_t i = 0; i < set->links.count; i++)
        set->links.items[i] = judged[order[i].index];
    return true;
}

bool rank_links(pool *memory, const trip_pattern *pattern, link_set *set)
{
    wend_context *context = memory->context;
    pool scratch = new_pool(context);
    link_judge judge = {.pattern = pattern, .set = set};
    bool ranked = make_sited_map(&scratch, set->map, pattern->sites.items, pattern->sites.count, &judge.town) &&
                  ALLOCATE(&scratch, judge.approaches, 2 * (size_t)set->links.count) &&
                  (judge.surveys[0] = make_site_surveys(&scratch, &judge.town)) &&
                  (judge.surveys[1] = make_site_surveys(&scratch, &judge.town)) &&
                  ALLOCATE(&scratch, judge.sides, 2 * (size_t)set->links.count) &&
                  run_in_parallel(context, (parallel_loop){"surveying links", "links", set->links.count,
                                                           survey_link, &judge}) &&
                  run_in_parallel(context, (parallel_loop){"timing walks", "blocks",
                                                           divide_up(pattern->sites.count, LANES),
                                                           judge_from_sites, &judge}) &&
                  sort_links(&scratch, judge.sides, set);
    free_site_surveys(context, judge.surveys[0]);
    free_site_surveys(context, judge.surveys[1]);
    pool_free(&scratch);
    return ranked;
}

void drop_needless_links(link_set *set)
{
    uint32_t kept = 0;
    for (const candidate_link *link = set->links.items; link < set->links.items + set->links.count; link++) {
        bool is_needless = !(link->minutes_per_hour > 0);
        for (uint32_t k = 0; k < kept && !is_needless; k++)
            is_needless = are_links_alike(set, &set->links.items[k], link, TOO_ALIKE_M);
        if (!is_needless)
            set->links.items[kept++] = *link;
    }
    set->links.count = kept;
}
