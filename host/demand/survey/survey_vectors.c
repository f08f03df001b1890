#include "demand/survey/survey.h"

#include "base/pool.h"
#include "kernels/common/floats.h"

/* From each of these distances on, districts are twice as wide again. They are taken as the crow flies, so that
 * no edit changes the districts, but only their chances. */
static const double WIDER_FROM_DECAYS[WIDTHS - 1] = {1.1, 2.1, 3.4};

/* A bundle's zones, a lane for each. */
typedef struct {
    nearness_row start;
    uint32_t streets[LANES];
    float spread_m2[LANES], nearest_m[LANES];
    float unit_m, per_decay;
} zone_lanes;

/* e^-x, to five digits, or 0 where that is too small to matter. Unlike the library's, it can be vectorised. */
static INLINE float decay_by(float x)
{
    float halvings = x * (float)M_LOG2E + 1;
    halvings = kept_if(halvings > 0, halvings < 100 ? halvings : 100);
    int32_t whole = (int32_t)halvings;
    float rest = (halvings - (float)whole - 0.5F) * (float)-M_LN2;
    float series =
        1 + rest * (1 + rest * (1.0F / 2 + rest * (1.0F / 6 + rest * (1.0F / 24 + rest * (1.0F / 120)))));
    return series * (float)M_SQRT2 * two_to(-whole);
}

static INLINE uint32_t search_bundle(const survey_ground *town, const zone_bundle *bundle, surveyor *own,
                                     zone_lanes *zones)
{
    double farthest_m = 0;
    for (uint32_t lane = 0; lane < bundle->count; lane++)
        farthest_m = fmax(farthest_m, fmin(bundle->horizon_m[lane], 2 * town->widest_m));
    uint32_t unit_bits = own->search.unit_bits =
        significant_bits((uint32_t)fmin(100 * farthest_m, FAR_CM) / UINT16_MAX);
    search_queue queue;
    start_queue(&queue, UINT16_MAX);
    *zones = (zone_lanes){.unit_m = town->ignores_the_streets ? 0 : (float)(1U << unit_bits) / 100,
                          .per_decay = (float)(1 / town->decay_m)};
    for (uint32_t lane = 0; lane < bundle->count; lane++) {
        const cluster *zone = bundle->zones[lane];
        uint16_t start = zones->start.lanes[lane] =
            (uint16_t)fmin(ldexp(100 * bundle->horizon_m[lane], -(int)unit_bits) + 1, UINT16_MAX);
        zones->streets[lane] = zone->door.street;
        zones->spread_m2[lane] = zone->spread_m2;
        zones->nearest_m[lane] = (float)bundle->nearest_m[lane];
        start_lane(&own->search, &queue, lane, zone->from,
                   nearness_after(start, length_in_units(most_of(zone->from_cm, 1), unit_bits)));
        start_lane(&own->search, &queue, lane, zone->to,
                   nearness_after(start, length_in_units(most_of(zone->to_cm, 1), unit_bits)));
    }
    finish_search(&own->search, &queue);
    return queue.reached_count;
}

static INLINE void find_nearness(const street_map *map, const lane_search *search, const zone_bundle *bundle,
                                 const zone_lanes *zones, const cluster *goal, uint16_t left[static LANES])
{
    const nearness_row *from = search->nearness + goal->from, *to = search->nearness + goal->to;
    uint16_t from_length = length_in_units(most_of(goal->from_cm, 1), search->unit_bits),
             to_length = length_in_units(most_of(goal->to_cm, 1), search->unit_bits);
    uint32_t shares_a_street = 0;

    EACH_LANE (lane)
        left[lane] = nearer_of(nearness_after(from->lanes[lane], from_length),
                               nearness_after(to->lanes[lane], to_length));
    EACH_LANE (lane)
        shares_a_street |= zones->streets[lane] == goal->door.street;
    for (uint32_t lane = 0; shares_a_street && lane < bundle->count; lane++) {
        uint16_t along =
            length_in_units(most_of(along_one_street_cm(map, bundle->zones[lane], goal), 1), search->unit_bits);
        left[lane] = nearer_of(left[lane], nearness_after(zones->start.lanes[lane], along));
    }
}

/* A district is narrowed to the run of its clusters that are this far off. NULL on failure. */
static INLINE lane_sums *find_district(const survey_ground *town, box bounds, surveyor *own,
                                       const cluster *goal)
{
    const point apart = {fmax(fmax(bounds.low.x - goal->middle.x, goal->middle.x - bounds.high.x), 0),
                         fmax(fmax(bounds.low.y - goal->middle.y, goal->middle.y - bounds.high.y), 0)};
    uint32_t width = 0;
    for (int i = 0; i < WIDTHS - 1; i++)
        width +=
            dot(apart, apart) > WIDER_FROM_DECAYS[i] * town->decay_m * WIDER_FROM_DECAYS[i] * town->decay_m;
    uint32_t *place = &own->district_of[goal->within[width]];
    district_row run = {.first = town->first_destination + goal->first,
                        .end = town->first_destination + goal->end};
    if (*place == 0) {
        *place = own->districts.count + 1;
        if (!PUSH(&own->memory, own->patches, goal->within[width]) ||
            !PUSH(&own->memory, own->districts, run) || !PUSH(&own->memory, own->chances, (lane_sums){{0}}))
            return NULL;
    }
    district_row *known = &own->districts.items[*place - 1];
    *known = (district_row){.first = least_of(known->first, run.first), .end = most_of(known->end, run.end)};
    return &own->chances.items[*place - 1];
}

static INLINE bool add_goal(const survey_ground *town, const zone_bundle *bundle, const zone_lanes *zones,
                            surveyor *own, const cluster *goal)
{
    uint16_t left[LANES], apart[LANES], least_apart = UINT16_MAX;
    find_nearness(town->map, &own->search, bundle, zones, goal, left);
    EACH_LANE (lane) {
        apart[lane] = (uint16_t)(zones->start.lanes[lane] - left[lane]) | (left[lane] == 0 ? UINT16_MAX : 0);
        least_apart = apart[lane] < least_apart ? apart[lane] : least_apart;
    }
    if (least_apart == UINT16_MAX)
        return true;
    lane_sums *sums = find_district(town, bundle->bounds, own, goal);
    if (!sums)
        return false;
    const float weight = goal->weight, spread_m2 = goal->spread_m2;
    EACH_LANE (lane) {
        /* Spots within two clusters lie farther apart, on average, than their middles do. */
        float apart_m = (float)apart[lane] * zones->unit_m,
              away_m = sqrtf(apart_m * apart_m + zones->spread_m2[lane] + spread_m2);
        float chance = kept_if(apart[lane] != UINT16_MAX,
                               weight * decay_by((away_m - zones->nearest_m[lane]) * zones->per_decay));
        sums->lanes[lane] += chance;
        own->total.lanes[lane] += chance;
        own->total_m.lanes[lane] += chance * away_m;
    }
    return true;
}

static bool survey_with_vectors(const survey_ground *town, const zone_bundle *bundle, surveyor *own)
{
    zone_lanes zones;
    uint32_t reached_count = search_bundle(town, bundle, own, &zones);
    bool going = true;
    /* A zone on a long street may reach no junction, and still have destinations on that street. */
    for (uint32_t i = 0; going && i < bundle->count + reached_count; i++) {
        uint32_t j = i < bundle->count ? bundle->zones[i]->from : own->search.reached[i - bundle->count];
        for (const uint32_t *c = town->near + town->first_near[j];
             going && c < town->near + town->first_near[j + 1]; c++)
            if (own->met_in[*c] != own->surveys) {
                own->met_in[*c] = own->surveys;
                going = add_goal(town, bundle, &zones, own, &town->goals->clusters.items[*c]);
            }
    }
    for (uint32_t i = 0; i < reached_count; i++)
        forget_junction(&own->search, own->search.reached[i]);
    return going;
}

/* No step is fused or reordered, so every instruction set gives the same bits. */
bool IN_THIS_SET(survey_zones)(const survey_ground *town, const zone_bundle *bundle, surveyor *own)
{
    for (uint32_t i = 0; i < own->patches.count; i++)
        own->district_of[own->patches.items[i]] = 0;
    own->patches.count = own->districts.count = own->chances.count = 0;
    own->total = own->total_m = (lane_sums){{0}};
    own->surveys++;
    return survey_with_vectors(town, bundle, own);
}
