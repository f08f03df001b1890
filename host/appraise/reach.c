#include "appraise/reach.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/text.h"
#include "demand/ground/spots.h"
#include "graph/coordinates.h"
#include "site/venues.h"
#include "wend/answers.h"

const char *const COUNTED_NAMES[COUNTED_USES] = {"residents", "jobs", "shops"};

static const double FAR_FROM_A_STREET_M = 50;

typedef struct {
    OWN_CACHE_LINES pool memory;
    walk_search search;
    index_list streets;
} reach_worker;

typedef struct {
    pool scratch;
    reach_survey *survey;
    approaches ways_in;
    walk_network walks;
    street_point *doors; /* For each of the map's venues. Those that are not counted have no street. */
    uint8_t *uses;
    street_index by_street;
    reach_worker *workers;
    double *sums[WEND_MOST_BANDS][COUNTED_USES]; /* For each street. */
} reach_job;

static uint32_t limit_cm(const reach_band *band)
{
    return (uint32_t)fmin(round(6000 * band->minutes * WALKING_M_S), FAR_CM - 1);
}

/* Only places that are mapped or given count, and none that a run would assume. */
static bool find_doors(pool *memory, reach_job *job, account *told)
{
    const street_map *map = job->survey->map;
    double totals[COUNTED_USES] = {0};
    char lacking[64] = "";
    if (!ALLOCATE(&job->scratch, job->doors, map->venues.count) ||
        !ALLOCATE(&job->scratch, job->uses, map->venues.count))
        return false;
    for (uint32_t i = 0; i < map->venues.count; i++) {
        const venue *v = &map->venues.items[i];
        job->uses[i] = i > 0 && v->kind == v[-1].kind ? job->uses[i - 1]
                                                      : (uint8_t)role_of_kind(map->text.items + v->kind);
        foothold on = job->uses[i] < COUNTED_USES
                          ? step_onto_street(&job->ways_in, (standpoint){.at = v->at, .level = v->level},
                                             FARTHEST_VENUE_M)
                          : (foothold){.street = NONE};
        job->doors[i] = on.street == NONE ? (street_point){NONE, 0} : street_point_of(map, on);
        if (on.street != NONE)
            totals[job->uses[i]] += v->weight;
    }
    for (int use = 0; use < COUNTED_USES; use++)
        if (totals[use] == 0)
            snprintf(strchr(lacking, '\0'), 20, "%s%s", *lacking ? ", " : "", COUNTED_NAMES[use]);
    return index_by_street(&job->scratch, map, job->doors, map->venues.count, &job->by_street) &&
           note(memory, &told->notes,
                "The sums are of the %s residents, %s jobs and %s shops that are mapped or given, at %g m/s on "
                "the flat%s.",
                grouped((uint64_t)llround(totals[0])).text, grouped((uint64_t)llround(totals[1])).text,
                grouped((uint64_t)llround(totals[2])).text, WALKING_M_S,
                map->piece_of ? ", and step-free" : "") &&
           (!*lacking || warn(memory, &told->warnings,
                              "the map has no %s, so their sums are 0. Give them with --places", lacking));
}

/* Of the worker's latest search. */
static bool sum_within(const reach_job *job, reach_worker *own,
                       double sums[static WEND_MOST_BANDS][COUNTED_USES])
{
    const reach_survey *survey = job->survey;
    uint32_t limits_cm[WEND_MOST_BANDS];
    for (uint32_t b = 0; b < survey->bands.count; b++)
        limits_cm[b] = limit_cm(&survey->bands.items[b]);
    if (!list_streets_reached(&own->memory, &own->search, &own->streets))
        return false;
    for (const uint32_t *id = own->streets.items; id < own->streets.items + own->streets.count; id++)
        for (uint32_t k = job->by_street.first[*id]; k < job->by_street.first[*id + 1]; k++) {
            uint32_t i = job->by_street.members[k], away_cm = walk_to(&own->search, job->doors[i]);
            for (uint32_t b = survey->bands.count; b-- > 0 && away_cm <= limits_cm[b];)
                sums[b][job->uses[i]] += survey->map->venues.items[i].weight;
        }
    return true;
}

static bool reach_from_street(void *shared, uint32_t worker, uint32_t id)
{
    const reach_job *job = shared;
    const reach_survey *survey = job->survey;
    const street_point middle = {id, survey->map->streets.items[id].length_cm / 2};
    double sums[WEND_MOST_BANDS][COUNTED_USES] = {{0}};
    search_from_points(&job->workers[worker].search, &middle, 1,
                       limit_cm(&survey->bands.items[survey->bands.count - 1]));
    bool summed = sum_within(job, &job->workers[worker], sums);
    for (uint32_t b = 0; b < survey->bands.count; b++)
        for (int use = 0; use < COUNTED_USES; use++)
            job->sums[b][use][id] = is_closed_street(survey->map, id) ? NAN : sums[b][use];
    return summed;
}

static bool reach_from_every_street(pool *memory, reach_job *job, column_list *columns)
{
    const reach_survey *survey = job->survey;
    for (uint32_t b = 0; b < survey->bands.count; b++)
        for (int use = 0; use < COUNTED_USES; use++) {
            const column form = {
                format_text(memory, "%s_%gmin", COUNTED_NAMES[use], survey->bands.items[b].minutes), NULL, 1,
                NULL};
            if (!(job->sums[b][use] = add_column(memory, columns, form, survey->map->streets.count)))
                return false;
        }
    return run_in_parallel(
        memory->context,
        (parallel_loop){"measuring reach", "streets", survey->map->streets.count, reach_from_street, job});
}

static bool find_sources(pool *memory, const reach_job *job, street_point *sources, account *told)
{
    const reach_survey *survey = job->survey;
    warning_tally far_off = {0}, shut_in = {0};
    for (uint32_t i = 0; i < survey->from.count; i++) {
        foothold on =
            step_onto_street(&job->ways_in, (standpoint){.at = survey->from.items[i], .is_on_street = true},
                             FARTHEST_POINT_M + 1);
        sources[i] = street_point_of(survey->map, on);
        if (on.away_m > FAR_FROM_A_STREET_M)
            tally_case(&far_off, "point %u, by %.0f m", i + 1, on.away_m);
        if (is_closed_street(survey->map, on.street))
            tally_case(&shut_in, "point %u", i + 1);
    }
    return warn_of_tally(memory, &told->warnings, &far_off,
                         "the minutes leave out the walk to the street from points that are well off it") &&
           warn_of_tally(memory, &told->warnings, &shut_in,
                         "points that lie on steps or a steep slope, and so reach nothing step-free");
}

static bool reach_from_points(pool *memory, reach_job *job, column_list *columns, account *told)
{
    reach_survey *survey = job->survey;
    const street_map *map = survey->map;
    walk_search *search = &job->workers->search;
    street_point sources[MOST_WALK_SOURCES];
    double sums[WEND_MOST_BANDS][COUNTED_USES] = {{0}};
    double *minutes = add_column(memory, columns, (column){"minutes", NULL, 3, NULL}, map->streets.count);
    if (!minutes || !find_sources(memory, job, sources, told))
        return false;
    search_from_points(search, sources, survey->from.count, FAR_CM - 1);
    for (uint32_t id = 0; id < map->streets.count; id++) {
        uint32_t away_cm = walk_to(search, (street_point){id, map->streets.items[id].length_cm / 2});
        minutes[id] = away_cm < FAR_CM ? away_cm / WALKING_M_S / 6000 : NAN;
    }
    bool going = sum_within(job, job->workers, sums);
    for (uint32_t b = 0; going && b < survey->bands.count; b++) {
        reach_band *band = &survey->bands.items[b];
        memcpy(band->amounts, sums[b], sizeof band->amounts);
        going = report_progress(memory->context, "drawing isochrones", "bands", b, survey->bands.count) &&
                draw_isochrone(memory, search, limit_cm(band), &band->shape, &band->street_m);
    }
    return going;
}

bool survey_reach(pool *memory, reach_survey *survey, column_list *columns, account *told)
{
    const street_map *map = survey->map;
    uint32_t workers = memory->context->options.threads;
    reach_job job = {.scratch = new_pool(memory->context), .survey = survey};
    bool going = make_approaches(&job.scratch, map, map->streets.count, &job.ways_in) &&
                 make_walk_network(&job.scratch, map, &job.walks) && find_doors(memory, &job, told) &&
                 ALLOCATE(&job.scratch, job.workers, workers);
    for (uint32_t i = 0; going && i < workers; i++) {
        job.workers[i].memory = new_pool(memory->context);
        going = make_walk_search(&job.scratch, &job.walks, &job.workers[i].search);
    }
    going = going && (survey->from.count > 0 ? reach_from_points(memory, &job, columns, told)
                                             : reach_from_every_street(memory, &job, columns));
    for (uint32_t i = 0; job.workers && i < workers; i++)
        pool_free(&job.workers[i].memory);
    pool_free(&job.scratch);
    return going;
}
