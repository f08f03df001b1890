#include "demand/districting.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"

/* Zones are surveyed together, and share their districts, if they lie in one patch of this width. */
enum { BUNDLE_WIDTH = 3, ZONES_AN_ITEM = 256 };

static const uint32_t NEW_ZONE = NONE - 1;

/* Lists each destination cluster at both ends of its street. */
static bool index_destinations(districting *job)
{
    const network *net = &job->map->net;
    const cluster *goals = job->sides[DESTINATIONS].clusters.items;
    uint32_t ends = 2 * job->sides[DESTINATIONS].clusters.count, *first_near = NULL, *near = NULL;
    passage_row *passages = NULL;
    if (!ALLOCATE(&job->scratch, first_near, (size_t)net->junction_count + 2) ||
        !ALLOCATE(&job->scratch, near, ends) ||
        !ALLOCATE(&job->scratch, passages, 2 * (size_t)net->street_count))
        return false;
    for (uint32_t end = 0; end < ends; end++)
        first_near[(end % 2 ? goals[end / 2].to : goals[end / 2].from) + 2]++;
    for (uint32_t j = 0; j < net->junction_count; j++)
        first_near[j + 2] += first_near[j + 1];
    for (uint32_t end = 0; end < ends; end++)
        near[first_near[(end % 2 ? goals[end / 2].to : goals[end / 2].from) + 1]++] = end / 2;
    for (size_t w = 0; w < 2 * (size_t)net->street_count; w++) { /* A survey runs the way that people walk. */
        uint32_t side = net->ways[w].side;
        passages[w] =
            (passage_row){net->ways[w].to, cost_of_side(job->map, side ^ 1), cost_of_side(job->map, side)};
    }
    job->around.first_near = first_near;
    job->around.near = near;
    job->around.passages = passages;
    return true;
}

/* No walk is longer than two from one junction of its component, and a street at each end. */
static double bound_walks_m(const street_map *map, path_search *search, search_start *starts)
{
    uint32_t count = 0, longest_cm = 0;
    for (uint32_t j = 0; j < map->junctions.count; j++)
        if (map->piece_of
                ? map->piece_of[j] == j
                : j == 0 || map->junctions.items[j].component != map->junctions.items[j - 1].component)
            starts[count++] = (search_start){j, 0};
    for (uint32_t id = 0; id < map->streets.count; id++)
        longest_cm =
            most_of(longest_cm, most_of(map->costs.effort_cm[2 * id], map->costs.effort_cm[2 * id + 1]));
    search_from_all(search, starts, count, FAR_CM - 1);
    return 2.0 * (search->distance_cm[search->reached[search->reached_count - 1]] + longest_cm) / 100;
}

/* Finds how far every junction is from the nearest destination. */
static bool measure_to_destinations(districting *job)
{
    const street_map *map = job->map;
    const cluster *goals = job->sides[DESTINATIONS].clusters.items;
    const survey_ground *around = &job->around;
    uint32_t start_count = 0;
    search_start *starts = NULL;
    network toward;
    path_search search;
    if (!ALLOCATE(&job->scratch, starts, map->junctions.count) ||
        !copy_network(&job->scratch, &map->net, &toward) || !make_search(&job->scratch, &toward, &search))
        return false;
    for (size_t w = 0; w < 2 * (size_t)toward.street_count; w++)
        toward.ways[w].length_cm = around->passages[w].out_cm;
    job->around.widest_m =
        HORIZON_IN_DECAYS * around->decay_m > SHORT_HORIZON_M ? bound_walks_m(map, &search, starts) : INFINITY;
    for (uint32_t j = 0; j < map->junctions.count; j++) {
        starts[start_count] = (search_start){j, FAR_CM};
        for (const uint32_t *c = around->near + around->first_near[j];
             c < around->near + around->first_near[j + 1]; c++)
            starts[start_count].distance_cm = least_of(
                starts[start_count].distance_cm, least_of(goals[*c].from == j ? goals[*c].from_cm : FAR_CM,
                                                          goals[*c].to == j ? goals[*c].to_cm : FAR_CM));
        start_count += starts[start_count].distance_cm < FAR_CM;
    }
    search_from_all(&search, starts, start_count, FAR_CM - 1);
    job->nearest_cm = search.distance_cm;
    return true;
}

static double nearest_m(const districting *job, const cluster *zone)
{
    const survey_ground *around = &job->around;
    uint32_t least_cm =
        least_of(job->nearest_cm[zone->from] + zone->from_cm, job->nearest_cm[zone->to] + zone->to_cm);
    for (const uint32_t *c = around->near + around->first_near[zone->from];
         c < around->near + around->first_near[zone->from + 1]; c++)
        least_cm =
            least_of(least_cm, along_one_street_cm(around->map, zone, &around->goals->clusters.items[*c]));
    return least_cm < FAR_CM ? least_cm / 100.0 : INFINITY;
}

/* Most zones have few people, and so far fewer trips than districts. Their marks need not be fine. */
static uint32_t rounding_of(const districting *job, const cluster *zone, const surveyor *own)
{
    static const double FEW_PEOPLE = 100.5;
    enum { MANY_DISTRICTS = 32 };
    bool is_slight =
        own->districts.count >= MANY_DISTRICTS && zone->weight * job->sides[ORIGINS].mean_weight < FEW_PEOPLE;
    return is_slight ? zone->luck & ~1U : NONE;
}

static bool add_bundle(const districting *job, const zone_bundle *bundle, const bundle_notes *notes,
                       surveyor *own)
{
    const trip_side *goals = &job->sides[DESTINATIONS];
    if (!IN_SET(own->memory.context->vectors, survey_zones)(&job->around, bundle, own))
        return false;
    own->tree.order.count = 0;
    for (uint32_t d = 0; d < own->districts.count; d++)
        if (!PUSH(&own->memory, own->tree.order,
                  (keyed_index){goals->patch_keys.items[own->patches.items[d]], d}))
            return false;
    if (!add_tree(&own->table_memory, &own->memory, own->districts.items, &own->tree, &own->tables))
        return false;
    for (uint32_t lane = 0; lane < bundle->count; lane++) {
        double total = own->total.lanes[lane];
        double within_reach =
            total * goals->mean_weight * exp((job->offset_m - bundle->nearest_m[lane]) / job->around.decay_m);
        if (!(job->before ? total > 0 : within_reach > 0))
            continue;
        ptrdiff_t z = bundle->zones[lane] - job->sides[ORIGINS].clusters.items;
        job->outlooks[z] = (outlook){NEW_ZONE, (float)(own->total_m.lanes[lane] / total), within_reach, notes};
        if (!add_zone(&own->table_memory, own->chances.items->lanes + lane, LANES,
                      rounding_of(job, bundle->zones[lane], own), &own->tree, &own->tables))
            return false;
        job->rows[z] = own->tables.zones.items[--own->tables.zones.count];
    }
    return true;
}

/* After an edit, zones are surveyed with those that they were before it. NULL for one that had no trips. */
static const bundle_notes *earlier_bundle(const districting *job, const cluster *zone)
{
    const outlook *had = &job->before[zone - job->sides[ORIGINS].clusters.items];
    return had->zone == NONE ? NULL : had->bundle;
}

static bool is_worth_surveying(const districting *job, const cluster *zone, double least_m)
{
    if (isinf(least_m) || least_m > job->reach_m)
        return false;
    return job->before ? earlier_bundle(job, zone) != NULL
                       : job->kind->elasticity * (least_m - job->offset_m) <=
                             1.5 * HORIZON_IN_DECAYS * job->around.decay_m;
}

static bool belongs_in(const districting *job, const zone_bundle *bundle, const cluster *zone)
{
    const cluster *first = bundle->zones[0];
    return bundle->count < LANES && zone->within[BUNDLE_WIDTH] == first->within[BUNDLE_WIDTH] &&
           (!job->before || earlier_bundle(job, zone) == earlier_bundle(job, first));
}

/* Whether a bundle is as it was, and none of its searches comes to the edit. A search's last unit may take it a
 * little past its horizon. */
static bool is_beyond_the_edit(const districting *job, const zone_bundle *bundle)
{
    static const double ROUNDING = 1.001, ROUNDING_M = 1;
    bool is_beyond = job->to_edit_cm && earlier_bundle(job, bundle->zones[0])->count == bundle->count;
    for (uint32_t lane = 0; is_beyond && lane < bundle->count; lane++) {
        const cluster *zone = bundle->zones[lane];
        uint32_t away_cm = least_of(job->to_edit_cm[zone->from], job->to_edit_cm[zone->to]);
        is_beyond = away_cm / 100.0 > ROUNDING * bundle->horizon_m[lane] + ROUNDING_M;
    }
    return is_beyond;
}

static bool close_bundle(const districting *job, zone_bundle *bundle, surveyor *own)
{
    const cluster *zones = job->sides[ORIGINS].clusters.items;
    if (bundle->count == 0)
        return true;
    bundle_notes *notes = &job->bundles[bundle->zones[0] - zones];
    bool is_kept = is_beyond_the_edit(job, bundle);
    *notes = (bundle_notes){EMPTY_BOX, bundle->count};
    for (uint32_t lane = 0; lane < bundle->count; lane++) {
        notes->bounds = box_with(notes->bounds, bundle->zones[lane]->middle);
        if (is_kept)
            job->outlooks[bundle->zones[lane] - zones] = job->before[bundle->zones[lane] - zones];
    }
    bundle->bounds = job->before ? earlier_bundle(job, bundle->zones[0])->bounds : notes->bounds;
    bool is_added = is_kept || add_bundle(job, bundle, notes, own);
    bundle->count = 0;
    return is_added;
}

static bool survey_item(void *shared, uint32_t worker, uint32_t item)
{
    const districting *job = shared;
    const cluster *zones = job->sides[ORIGINS].clusters.items;
    zone_bundle bundle = {0};
    for (uint32_t z = job->first_zone.items[item]; z < job->first_zone.items[item + 1]; z++) {
        double least_m = nearest_m(job, &zones[z]);
        job->outlooks[z].zone = NONE;
        if (!is_worth_surveying(job, &zones[z], least_m))
            continue;
        if (bundle.count > 0 && !belongs_in(job, &bundle, &zones[z]) &&
            !close_bundle(job, &bundle, &job->workers[worker]))
            return false;
        bundle.zones[bundle.count] = &zones[z];
        bundle.nearest_m[bundle.count] = least_m;
        bundle.horizon_m[bundle.count++] =
            fmin(least_m + HORIZON_IN_DECAYS * job->around.decay_m, job->reach_m);
    }
    return close_bundle(job, &bundle, &job->workers[worker]);
}

static bool make_surveyor(wend_context *context, const survey_ground *town, surveyor *own)
{
    size_t rows = (size_t)town->map->net.junction_count + 1;
    *own = (surveyor){.memory = new_pool(context),
                      .table_memory = new_pool(context),
                      .search = {.first_way = town->map->net.first_way, .passages = town->passages}};
    return ALLOCATE(&own->memory, own->search.nearness, rows) &&
           ALLOCATE(&own->memory, own->search.queued, rows) &&
           ALLOCATE(&own->memory, own->search.reached, rows) &&
           ALLOCATE(&own->memory, own->met_in, town->goals->clusters.count) &&
           ALLOCATE(&own->memory, own->district_of, town->goals->patch_keys.count);
}

static bool survey_all(pool *memory, districting *job)
{
    wend_context *context = job->scratch.context;
    const cluster *zones = job->sides[ORIGINS].clusters.items;
    uint32_t count = job->sides[ORIGINS].clusters.count;
    for (uint32_t z = 0, next = 0; z <= count; z++)
        if (z == 0 || z == count ||
            (z >= next && zones[z].within[BUNDLE_WIDTH] != zones[z - 1].within[BUNDLE_WIDTH])) {
            next = z + ZONES_AN_ITEM;
            if (!PUSH(&job->scratch, job->first_zone, z))
                return false;
        }
    uint32_t items = job->first_zone.count - 1;
    if (!ALLOCATE(&job->scratch, job->workers, context->options.threads) ||
        !ALLOCATE(memory, job->outlooks, count) || !ALLOCATE(memory, job->bundles, count) ||
        !ALLOCATE(&job->scratch, job->rows, count))
        return false;
    for (uint32_t worker = 0; worker < context->options.threads; worker++)
        if (!make_surveyor(context, &job->around, &job->workers[worker]))
            return false;
    /* A rate is of the real amount within reach, so it allows no offset. */
    job->offset_m = job->before || job->kind->rate > 0 ? 0 : INFINITY;
    for (uint32_t z = 0; z < count && job->offset_m > 0; z++)
        job->offset_m = fmin(job->offset_m, nearest_m(job, &zones[z]));
    return run_in_parallel(context, (parallel_loop){"placing trips", "blocks", items, survey_item, job});
}

bool add_zones(pool *memory, districting *job, demand *trips)
{
    pool *notes_memory = !job->town ? &job->scratch : !job->is_kept ? job->town->memory : memory;
    if (!index_destinations(job) || !measure_to_destinations(job) || !survey_all(notes_memory, job))
        return false;
    trips->zoning.vectors = memory->context->vectors;
    for (uint32_t z = 0; z < job->sides[ORIGINS].clusters.count; z++) {
        if (job->outlooks[z].zone != NEW_ZONE)
            continue;
        job->outlooks[z].zone = trips->zoning.zones.count;
        if (!PUSH(memory, trips->zoning.zones, job->rows[z]))
            return false;
    }
    return true;
}

void end_districting(pool *memory, districting *job, demand *trips)
{
    for (uint32_t worker = 0; job->workers && worker < memory->context->options.threads; worker++) {
        trips->zoning.taken_bytes += job->workers[worker].tables.taken_bytes;
        pool_merge(memory, &job->workers[worker].table_memory);
        pool_free(&job->workers[worker].memory);
    }
    pool_free(&job->side_memory[ORIGINS]);
    pool_free(&job->side_memory[DESTINATIONS]);
    pool_free(&job->scratch);
}
