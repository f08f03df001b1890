#include "graph/carriageways.h"

#include "base/numbers.h"
#include "base/parallel.h"
#include "base/structures/sets.h"
#include "base/structures/sort.h"
#include "graph/locator.h"

static const double FARTHEST_PAVEMENT_M = 20, PROBE_SPACING_M = 5;
static const double MOSTLY = 0.6;        /* Of a street's length. */
static const double JUNCTION_BOX_M = 30; /* Within a crossroads, a road this short has no pavement beside it. */
static const double LONGEST_UNDERPASS_M =
    150; /* An ordinary road in a longer tunnel is taken to have no pavement. */
/* A carriageway stays if the walk between its ends would otherwise be over this many times its length, and then
 * over this much more. */
static const double MOST_DETOUR_RATIO = 3, MOST_DETOUR_M = 150;

typedef enum { WALKED, PAVED_APART, VEHICLE_TUNNEL } road_use;

typedef struct {
    site *place;
    street_map draft; /* The site's graph, with every road in it. Its pool holds all else here. */
    locator footways, carriageways;
    uint32_t *street_of_segment;
    /* For each street of the draft. */
    uint8_t *uses;
    bool *is_paved, *is_left_out;
} road_survey;

static street_traits traits_of(const road_survey *survey, uint32_t id)
{
    return survey->draft.streets.items[id].traits;
}

typedef struct {
    const road_survey *survey;
    int16_t level;
    point at, toward; /* What is looked for lies on this side of this point. */
} sideways_look;

static bool is_footway(street_traits traits)
{
    return !(traits.flags & IS_INDOORS) &&
           (traits.kind == KIND_PAVEMENT || traits.kind == KIND_PATH || traits.kind == KIND_CROSSING ||
            traits.kind == KIND_PEDESTRIAN_STREET);
}

static bool is_on_level(const void *user, uint32_t id)
{
    const sideways_look *look = user;
    return traits_of(look->survey, id).level == look->level;
}

/* Only what lies abreast counts, and not a path that carries on from where the road ends. */
static double unless_abreast(const void *user, uint32_t id, point foot)
{
    const sideways_look *look = user;
    (void)id;
    return dot(minus(foot, look->at), look->toward) > 0.7 * distance(foot, look->at) ? 0
                                                                                     : 2 * FARTHEST_PAVEMENT_M;
}

/* The nearest of some streets that runs beside a place on another, to its left or right; or NONE. */
static uint32_t look_sideways(const road_survey *survey, foothold on, bool to_left, const locator *among)
{
    point left = {-on.heading.y, on.heading.x};
    const sideways_look look = {survey, traits_of(survey, on.street).level, on.at,
                                moved((point){0, 0}, left, to_left ? 1 : -1)};
    foothold found = find_foothold(among, on.at, FARTHEST_PAVEMENT_M,
                                   (street_filter){on.heading, is_on_level, &look, unless_abreast});
    return found.street != NONE && unless_abreast(&look, found.street, found.at) == 0 ? found.street : NONE;
}

static uint32_t probes_along(const road_survey *survey, uint32_t id)
{
    enum { MOST_PROBES = 16 };
    return (uint32_t)fmin(ceil(survey->draft.length_m[id] / PROBE_SPACING_M), MOST_PROBES);
}

/* A path on one side only may be a park's, and leave the road its own pavements. So one side is enough only if
 * the source calls it a pavement, or if the road is one half of a dual carriageway or says that its pavements
 * are apart. */
static bool has_pavements_beside(const road_survey *survey, uint32_t id)
{
    bool one_will_do = traits_of(survey, id).flags & (PAVEMENTS_ARE_APART | HAS_ONE_WAY_TRAFFIC);
    uint32_t probes = probes_along(survey, id), paved = 0;
    for (uint32_t i = 0; i < probes && paved + probes - i >= MOSTLY * probes; i++) {
        foothold on = foothold_along(&survey->draft, id, (i + 0.5) / probes);
        uint32_t sides = 0;
        for (int to_left = 0; to_left <= 1; to_left++) {
            uint32_t beside = look_sideways(survey, on, to_left, &survey->footways);
            sides += beside == NONE                                                   ? 0
                     : one_will_do || traits_of(survey, beside).kind == KIND_PAVEMENT ? 2
                                                                                      : 1;
        }
        paved += sides >= 2;
    }
    return paved >= MOSTLY * probes;
}

static bool is_under_ground(street_traits traits)
{
    return is_road(traits) && !(traits.flags & WELCOMES_WALKERS) &&
           (traits.flags & IS_TUNNEL ||
            (traits.kind == KIND_SERVICE_ROAD && traits.level < 0 && traits.flags & IS_INDOORS));
}

/* A tunnel is as long as all the roads under ground that are joined to it. */
static bool find_vehicle_tunnels(road_survey *survey)
{
    street_map *draft = &survey->draft;
    uint32_t *tunnel_of = make_sets(&draft->memory, draft->junctions.count);
    double *tunnel_m = NULL;
    if (!tunnel_of || !ALLOCATE(&draft->memory, tunnel_m, draft->junctions.count))
        return false;
    const street *streets = draft->streets.items;
    for (uint32_t id = 0; id < draft->streets.count; id++)
        if (is_under_ground(streets[id].traits))
            join_sets(tunnel_of, streets[id].from, streets[id].to);
    for (uint32_t id = 0; id < draft->streets.count; id++)
        if (is_under_ground(streets[id].traits))
            tunnel_m[find_root(tunnel_of, streets[id].from)] += draft->length_m[id];
    for (uint32_t id = 0; id < draft->streets.count; id++) {
        street_traits traits = streets[id].traits;
        if (is_under_ground(traits) &&
            (traits.flags & SHUNS_WALKERS || (traits.kind == KIND_SERVICE_ROAD && traits.level < -1) ||
             tunnel_m[find_root(tunnel_of, streets[id].from)] > LONGEST_UNDERPASS_M))
            survey->uses[id] = VEHICLE_TUNNEL;
    }
    return true;
}

static bool carries_on_a_carriageway(const road_survey *survey, uint32_t id)
{
    const street_map *draft = &survey->draft;
    for (int end = 0; end < 2; end++) {
        uint32_t j = end ? draft->streets.items[id].to : draft->streets.items[id].from;
        for (const way_row *way = draft->net.ways + draft->net.first_way[j];
             way < draft->net.ways + draft->net.first_way[j + 1]; way++)
            if (survey->is_paved[way->side / 2] &&
                traits_of(survey, way->side / 2).kind == traits_of(survey, id).kind)
                return true;
    }
    return false;
}

enum { STREETS_AN_ITEM = 512 };

static bool look_for_pavements(void *shared, uint32_t worker, uint32_t item)
{
    const road_survey *survey = shared;
    (void)worker;
    for (uint32_t id = item * STREETS_AN_ITEM;
         id < least_of((item + 1) * STREETS_AN_ITEM, survey->draft.streets.count); id++)
        survey->is_paved[id] =
            is_road(traits_of(survey, id)) && survey->uses[id] == WALKED && has_pavements_beside(survey, id);
    return true;
}

static bool find_carriageways(road_survey *survey)
{
    street_map *draft = &survey->draft;
    uint32_t count = draft->streets.count;
    bool *is_wanted = NULL;
    if (!ALLOCATE(&draft->memory, is_wanted, count) || !ALLOCATE(&draft->memory, survey->is_paved, count))
        return false;
    for (uint32_t id = 0; id < count; id++)
        is_wanted[id] = is_footway(traits_of(survey, id));
    if (!make_locator_among(&draft->memory, draft, is_wanted, &survey->footways) ||
        !run_in_parallel(draft->memory.context,
                         (parallel_loop){"finding pavements", "blocks", divide_up(count, STREETS_AN_ITEM),
                                         look_for_pavements, survey}))
        return false;
    for (uint32_t id = 0; id < count; id++) {
        const street *s = &draft->streets.items[id];
        bool is_in_crossroads = is_road(s->traits) && survey->uses[id] == WALKED &&
                                draft->length_m[id] < JUNCTION_BOX_M && ways_out(&draft->net, s->from) > 1 &&
                                ways_out(&draft->net, s->to) > 1;
        is_wanted[id] = survey->is_paved[id] || (is_in_crossroads && carries_on_a_carriageway(survey, id));
        survey->uses[id] = is_wanted[id] ? PAVED_APART : survey->uses[id];
    }
    return make_locator_among(&draft->memory, draft, is_wanted, &survey->carriageways);
}

static void set_length(const street_map *draft, network *open, uint32_t id, uint32_t length_cm)
{
    open->ways[draft->way_of_side[2 * id]].length_cm = open->ways[draft->way_of_side[2 * id + 1]].length_cm =
        length_cm;
}

/* Takes the roads from the shortest up, and tunnels last. Each is put back if its ends are apart without it, or
 * if it is a carriageway and the way round is long. `open` has the streets that are in so far. */
static bool restore_needed_roads(road_survey *survey, network *open)
{
    street_map *draft = &survey->draft;
    uint32_t *joined = make_sets(&draft->memory, draft->junctions.count);
    LIST(keyed_index) order = {0};
    path_search search;
    if (!joined || !make_search(&draft->memory, open, &search))
        return false;
    for (uint32_t id = 0; id < draft->streets.count; id++) {
        const street *s = &draft->streets.items[id];
        survey->is_left_out[id] = survey->uses[id] != WALKED;
        set_length(draft, open, id, survey->is_left_out[id] ? FAR_CM : s->length_cm);
        if (!survey->is_left_out[id])
            join_sets(joined, s->from, s->to);
        else if (!PUSH(&draft->memory, order,
                       (keyed_index){(uint64_t)survey->uses[id] << 32 | s->length_cm, id}))
            return false;
    }
    if (!sort_by_key(&draft->memory, order.items, order.count))
        return false;
    for (const keyed_index *next = order.items; next < order.items + order.count; next++) {
        const street *s = &draft->streets.items[next->index];
        bool is_needed = join_sets(joined, s->from, s->to);
        if (!is_needed && survey->uses[next->index] == PAVED_APART) {
            search_around(&search, s->from,
                          (uint32_t)fmin(MOST_DETOUR_RATIO * s->length_cm + 100 * MOST_DETOUR_M, FAR_CM - 1));
            is_needed = search.distance_cm[s->to] == FAR_CM;
        }
        survey->is_left_out[next->index] = !is_needed;
        set_length(draft, open, next->index, is_needed ? s->length_cm : FAR_CM);
    }
    return true;
}

/* The only street that is still in at a junction; NONE if there are several, or none. */
static uint32_t only_way_in(const road_survey *survey, uint32_t junction_id)
{
    const network *net = &survey->draft.net;
    uint32_t found = NONE, count = 0;
    for (uint32_t w = net->first_way[junction_id]; w < net->first_way[junction_id + 1]; w++)
        if (!survey->is_left_out[net->ways[w].side / 2])
            found = w, count++;
    return count == 1 ? found : NONE;
}

/* A road that was put back, but leads only to more of its kind, is not needed after all. A component that is
 * all such roads has nothing else to walk on, and keeps them. */
static bool prune_restored_roads(road_survey *survey)
{
    street_map *draft = &survey->draft;
    bool *has_footing = NULL;
    if (!ALLOCATE(&draft->memory, has_footing, draft->info.components))
        return false;
    for (uint32_t id = 0; id < draft->streets.count; id++)
        has_footing[street_component(draft, id)] |= survey->uses[id] == WALKED;
    for (uint32_t id = 0; id < draft->streets.count && !has_footing[0]; id++)
        survey->is_left_out[id] &= street_component(draft, id) > 0;
    for (uint32_t j = 0; j < draft->junctions.count; j++)
        for (uint32_t way = only_way_in(survey, j);
             (has_footing[0] || draft->junctions.items[j].component > 0) && way != NONE &&
             survey->uses[draft->net.ways[way].side / 2] != WALKED;
             way = only_way_in(survey, draft->net.ways[way].to))
            survey->is_left_out[draft->net.ways[way].side / 2] = true;
    return true;
}

/* The carriageway that most of a footway runs beside, or NONE. */
static uint32_t road_of_pavement(const road_survey *survey, uint32_t id)
{
    uint32_t probes = probes_along(survey, id), beside = 0, road_id = NONE;
    for (uint32_t i = 0; i < probes && beside + probes - i >= MOSTLY * probes; i++) {
        foothold on = foothold_along(&survey->draft, id, (i + 0.5) / probes);
        uint32_t left = look_sideways(survey, on, true, &survey->carriageways),
                 found = left != NONE ? left : look_sideways(survey, on, false, &survey->carriageways);
        beside += found != NONE;
        road_id = found != NONE && (road_id == NONE || 2 * i < probes) ? found : road_id;
    }
    return beside >= MOSTLY * probes ? road_id : NONE;
}

/* Marks the roads that stay for want of better. A path that takes a road's place becomes its pavement, and
 * takes its name if it has none. A feature may span several streets, so each that changes is copied. */
static bool relabel_segments(road_survey *survey, bool has_carriageways)
{
    site *place = survey->place;
    for (uint32_t i = 0, last_id = NONE, last_feature = NONE, road_id = NONE; i < place->segments.count; i++) {
        site_segment *segment = &place->segments.items[i];
        uint32_t id = survey->street_of_segment[i];
        site_feature feature = place->features.items[segment->feature];
        bool could_be_pavement = has_carriageways &&
                                 (feature.traits.kind == KIND_PAVEMENT || feature.traits.kind == KIND_PATH) &&
                                 !feature.is_square;
        if (id != last_id)
            road_id = could_be_pavement ? road_of_pavement(survey, id) : NONE;
        bool is_repeat = id == last_id && segment->feature == last_feature;
        last_id = id, last_feature = segment->feature;
        if (road_id != NONE) {
            feature.traits.kind = KIND_PAVEMENT;
            feature.name = feature.name ? feature.name : survey->draft.streets.items[road_id].name;
        } else if (has_carriageways && survey->uses[id] != WALKED && !survey->is_left_out[id]) {
            feature.traits.flags |= IS_LAST_RESORT;
        } else {
            continue;
        }
        if (!is_repeat && !PUSH(place->memory, place->features, feature))
            return false;
        segment->feature = place->features.count - 1;
    }
    return true;
}

/* Their ids or their names, so that a scenario that closes one can be told why nothing happens. */
static bool list_left_out(site *place, const bool *is_dropped, bool wants_names, uint32_t *offset)
{
    char_list lines = {0};
    for (uint32_t i = 0, last = 0; i < place->segments.count; i++) {
        const site_feature *feature = &place->features.items[place->segments.items[i].feature];
        uint32_t label = wants_names ? feature->name : feature->source_id;
        if (!is_dropped[i] || label == 0 || label == last)
            continue;
        last = label;
        if (!append_chars(place->memory, &lines, place->text.items + label,
                          strlen(place->text.items + label)) ||
            !PUSH(place->memory, lines, '\n'))
            return false;
    }
    return lines.count == 0 ||
           (PUSH(place->memory, lines, '\0') && store_text(place->memory, &place->text, lines.items, offset));
}

/* A path that crosses a road which is left out still has that road to cross. */
static bool keep_crossings(site *place, const bool *is_dropped)
{
    struct meeting {
        uint32_t dropped, kept; /* The segments that end at a vertex. */
        float traffic_per_hour;
    } *meetings = NULL;
    if (!ALLOCATE(place->memory, meetings, place->vertices.count))
        return false;
    for (uint32_t end = 0; end < 2 * place->segments.count; end++) {
        site_segment segment = place->segments.items[end / 2];
        struct meeting *here = &meetings[end % 2 ? segment.to : segment.from];
        float traffic = place->features.items[segment.feature].rules.traffic_per_hour;
        here->dropped += is_dropped[end / 2];
        here->kept += !is_dropped[end / 2];
        here->traffic_per_hour = fmaxf(here->traffic_per_hour, is_dropped[end / 2] ? traffic : 0);
    }
    for (uint32_t vertex = 0; vertex < place->vertices.count; vertex++) {
        const obstacle crossing = {place->vertices.items[vertex],
                                   0,
                                   {UNMARKED, SPANS_A_ROAD, meetings[vertex].traffic_per_hour, 0, 0, 0}};
        if (meetings[vertex].dropped >= 2 && meetings[vertex].kept >= 2 &&
            !PUSH(place->memory, place->obstacles, crossing))
            return false;
    }
    pool_release(place->memory, meetings);
    return true;
}

static bool leave_out(road_survey *survey)
{
    site *place = survey->place;
    street_map *draft = &survey->draft;
    double left_out_m[VEHICLE_TUNNEL + 1] = {0}, kept_m = 0;
    bool *is_dropped = NULL;
    if (!ALLOCATE(&draft->memory, is_dropped, place->segments.count))
        return false;
    for (uint32_t i = 0; i < place->segments.count; i++)
        is_dropped[i] = survey->is_left_out[survey->street_of_segment[i]];
    if (!list_left_out(place, is_dropped, false, &place->source.left_out_ids) ||
        !list_left_out(place, is_dropped, true, &place->source.left_out_names) ||
        !keep_crossings(place, is_dropped))
        return false;
    drop_segments(place, is_dropped);
    for (uint32_t id = 0; id < draft->streets.count; id++) {
        *(survey->is_left_out[id] ? &left_out_m[survey->uses[id]] : &kept_m) +=
            survey->uses[id] != WALKED ? draft->length_m[id] : 0;
        if (survey->is_left_out[id] && survey->uses[id] == PAVED_APART &&
            !add_outline(place, CARRIAGEWAY, false, street_line(draft, id),
                         draft->streets.items[id].point_count))
            return false;
    }
    warning_list *notes = &place->told.notes;
    return (left_out_m[PAVED_APART] == 0 ||
            note(place->memory, notes,
                 "Left out %.2f km of road whose pavements are mapped beside it. People walk on the pavements.",
                 left_out_m[PAVED_APART] / 1000)) &&
           (left_out_m[VEHICLE_TUNNEL] == 0 ||
            note(place->memory, notes, "Left out %.2f km of tunnels for vehicles.",
                 left_out_m[VEHICLE_TUNNEL] / 1000)) &&
           (kept_m == 0 ||
            note(
                place->memory, notes,
                "Kept %.2f km of roads with mapped pavements, or in tunnels, where there is no other good way.",
                kept_m / 1000));
}

static bool survey_roads(road_survey *survey, bool with_carriageways)
{
    site *place = survey->place;
    street_map *draft = &survey->draft;
    pool *memory = &draft->memory;
    network open;
    return ALLOCATE(memory, survey->street_of_segment, place->segments.count) &&
           build_from_centre_lines(draft, place, survey->street_of_segment) && index_map(draft, place->path) &&
           ALLOCATE(memory, survey->uses, draft->streets.count) &&
           ALLOCATE(memory, survey->is_left_out, draft->streets.count) && find_vehicle_tunnels(survey) &&
           (!with_carriageways || find_carriageways(survey)) && copy_network(memory, &draft->net, &open) &&
           restore_needed_roads(survey, &open) && prune_restored_roads(survey) &&
           relabel_segments(survey, with_carriageways) && leave_out(survey);
}

bool leave_out_roadways(site *place, bool keeps_carriageways)
{
    bool has_roads = false;
    for (uint32_t i = 0; i < place->features.count; i++)
        has_roads |= is_road(place->features.items[i].traits);
    road_survey survey = {.place = place, .draft.memory = new_pool(place->memory->context)};
    bool done = !has_roads || survey_roads(&survey, !keeps_carriageways);
    pool_free(&survey.draft.memory);
    for (uint32_t i = 0; i < place->features.count; i++)
        place->features.items[i].traits.flags &= (uint16_t)~ROAD_HINTS;
    return done;
}
