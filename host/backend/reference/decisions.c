/* The decision rules. */
#include "backend/reference/reference.h"
#include "kernels/common/random.h"

#include <stdlib.h>

/* One decision: the ways still in the running. */
typedef struct {
    const walker *who;
    uint32_t junction;
    const way_row *arrival;
    uint32_t *ways;
    uint32_t count;
} decision;

/* Every rule is a score for a way out, of which less is better. */
typedef int64_t rule(const decision *d, uint32_t way);

static void keep_least(decision *d, rule *score)
{
    int64_t least = INT64_MAX;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < d->count; i++) {
        int64_t value = score(d, d->ways[i]);
        if (value < least) {
            least = value;
            kept = 0;
        }
        if (value == least)
            d->ways[kept++] = d->ways[i];
    }
    d->count = kept;
}

uint32_t reference_distance_cm(position a, position b)
{
    long double dx = (long double)a.x_cm - b.x_cm, dy = (long double)a.y_cm - b.y_cm;
    return (uint32_t)sqrtl(dx * dx + dy * dy);
}

bool reference_is_barred(const world *town, uint32_t way)
{
    return town->costs[way].effort_cm == FAR_CM;
}

static const way_row *way_at(const decision *d, uint32_t way)
{
    return &d->who->town->ways[way];
}

static bool trusts(const walker *who, uint32_t street)
{
    return (who->town->known[street / 32] & 1U << street % 32) || (who->agent->flags & EXPLORING);
}

static int64_t turn_angle(const decision *d, uint32_t way)
{
    if (!d->arrival)
        return 0;
    int64_t apart = labs((long)way_at(d, way)->leaving - d->arrival->arriving);
    return apart <= HALF_TURN ? apart : 2L * HALF_TURN - apart;
}

static int64_t is_wrong_way(const decision *d, uint32_t way)
{
    return reference_is_barred(d->who->town, way);
}

static int64_t is_u_turn(const decision *d, uint32_t way)
{
    return d->arrival && way_at(d, way)->side / 2 == d->arrival->side / 2 &&
           way_at(d, way)->side != d->arrival->side;
}

static uint32_t taste(const decision *d, uint32_t way)
{
    return luck_of(d->who->agent->key, (uint32_t)LUCK_WAYS + d->who->town->costs[way].luck);
}

static int64_t bad_luck(const decision *d, uint32_t way)
{
    return taste(d, way) % 256;
}

/* guided and shortest. */

static uint32_t nearness_in(const world *town, leg_row leg, uint32_t junction)
{
    const field_row *field = &town->fields[leg.field];
    uint32_t chapter = junction / CHAPTER_JUNCTIONS, page = junction % CHAPTER_JUNCTIONS / PAGE_JUNCTIONS;
    if (chapter < field->first_chapter || chapter >= field->first_chapter + (uint32_t)field->chapter_count)
        return 0;
    const chapter_row *row = &town->chapters[field->first_row + chapter - field->first_chapter];
    const page_row *found = &town->pages[row->first_page];
    for (uint32_t before = 0; before < page; before++)
        found += row->pages >> before & 1;
    return row->pages >> page & 1 ? found->entries[junction % PAGE_JUNCTIONS] / (1U << field->way_bits) : 0;
}

static const leg_row *legs_of(const walker *who)
{
    return who->town->legs + (size_t)who->agent->target * who->kind->levels;
}

void reference_take_first_leg(const walker *who, uint32_t one, uint32_t other)
{
    const position *places = who->town->junctions;
    uint32_t level = 0, walk_cm = reference_distance_cm(places[one], places[who->agent->target]) / 2 * 3;
    while (level < who->kind->useful_level && (uint64_t)who->kind->finest_reach_cm << level <= walk_cm)
        level++;
    while (nearness_in(who->town, legs_of(who)[level], one) == 0 ||
           nearness_in(who->town, legs_of(who)[level], other) == 0)
        level++;
    who->agent->plan.leg = legs_of(who)[level];
}

static void hand_over(const walker *who, uint32_t junction)
{
    leg_row *leg = &who->agent->plan.leg;
    while (leg->level > 0 && nearness_in(who->town, *leg, junction) >= leg->handover)
        *leg = legs_of(who)[leg->level - 1];
}

uint64_t reference_seeming_cm(const walker *who, uint32_t street, uint64_t effort_cm)
{
    uint64_t cost_cm = trusts(who, street) ? effort_cm : effort_cm * who->kind->unknown_factor / UNIT;
    return cost_cm < FAR_CM ? cost_cm : FAR_CM - 1;
}

uint64_t reference_seeming_way_cm(const walker *who, uint32_t way)
{
    const cost_row *cost = &who->town->costs[way];
    return reference_seeming_cm(who, who->town->ways[way].side / 2, cost->effort_cm) + cost->wait_cm;
}

uint32_t reference_nearness(const walker *who, uint32_t junction)
{
    return nearness_in(who->town, who->agent->plan.leg, junction);
}

uint64_t reference_remembered_cm(const walker *who, uint32_t junction)
{
    uint64_t unit_cm = UINT64_C(1) << who->town->fields[who->agent->plan.leg.field].unit_bits;
    return (MOST_ENTRY - reference_nearness(who, junction)) * unit_cm;
}

static int64_t comes_no_closer(const decision *d, uint32_t way)
{
    leg_row leg = d->who->agent->plan.leg;
    return nearness_in(d->who->town, leg, way_at(d, way)->to) <= nearness_in(d->who->town, leg, d->junction);
}

static int64_t guided_cost(const decision *d, uint32_t way)
{
    const way_row *out = way_at(d, way);
    int64_t density = d->who->town->conditions[way].density;
    return (int64_t)(reference_seeming_way_cm(d->who, way) + reference_remembered_cm(d->who, out->to)) +
           random_below(taste(d, way), d->who->kind->whim_cm) +
           d->who->kind->half_turn_cm * turn_angle(d, way) / HALF_TURN +
           (int64_t)floor((double)(d->who->kind->crowd_cm * density) / UNIT);
}

/* The thesis's strategies. */

/* T (V.4.4, figure V-8). */
static int64_t triangle_length(const decision *d, uint32_t way)
{
    const agent_row *agent = d->who->agent;
    const way_row *out = way_at(d, way);
    if (out->side / 2 == agent->goal_side / 2 && out->side != agent->goal_side)
        return out->side % 2 == 0 ? agent->goal_cm : out->length_cm - agent->goal_cm;
    position goal = d->who->town->spots[agent->plan.search.goal_spot].centre;
    return (int64_t)out->length_cm + reference_distance_cm(d->who->town->junctions[out->to], goal);
}

/* VL, A and N (V.4.5). */
static int64_t longest_sight(const decision *d, uint32_t way)
{
    return d->who->town->views[way].longest_ray_dm;
}

static int64_t isovist_area(const decision *d, uint32_t way)
{
    return d->who->town->views[way].area_dm2;
}

static int64_t connectivity(const decision *d, uint32_t way)
{
    return d->who->town->views[way].connectivity;
}

/* A term scaled from 0 to UNIT over all the ways out of the junction, filtered out or not. */
static int64_t normalised(const decision *d, rule *term, uint32_t way)
{
    int64_t least = INT64_MAX, most = 0;
    for (uint32_t w = d->who->town->first_way[d->junction]; w < d->who->town->first_way[d->junction + 1]; w++) {
        int64_t value = term(d, w);
        least = value < least ? value : least;
        most = value > most ? value : most;
    }
    return most > least ? (term(d, way) - least) * UNIT / (most - least) : 0;
}

/* Not (F or E), or it leads no nearer to the goal. */
static int64_t is_unfamiliar(const decision *d, uint32_t way)
{
    const world *town = d->who->town;
    position goal = town->spots[d->who->agent->plan.search.goal_spot].centre;
    return !trusts(d->who, way_at(d, way)->side / 2) ||
           reference_distance_cm(town->junctions[way_at(d, way)->to], goal) >=
               reference_distance_cm(town->junctions[d->junction], goal);
}

/* Not D. */
static int64_t is_uncomfortable(const decision *d, uint32_t way)
{
    uint32_t density = d->who->town->seen_density[way];
    return !(d->who->kind->comfort_low < density && density < d->who->kind->comfort_high);
}

/* V.4.6. */
static int64_t times_walked(const decision *d, uint32_t way)
{
    int64_t times = 0;
    for (int i = 0; i < REMEMBERED_STREETS; i++)
        if (d->who->trail->streets[i] == way_at(d, way)->side / 2)
            times++;
    return times;
}

/* EC = T + L p. */
static int64_t configuration_cost(const decision *d, uint32_t way)
{
    int64_t linearity = turn_angle(d, way) * UNIT / HALF_TURN;
    return normalised(d, triangle_length, way) * UNIT + linearity * d->who->kind->linearity_weight;
}

/* BCD and BCU, with each benefit taken off the cost. */
static int64_t benefit_cost(const decision *d, uint32_t way)
{
    const archetype_row *kind = d->who->kind;
    int64_t lead =
        kind->strategy == DIRECTED ? normalised(d, triangle_length, way) : -normalised(d, longest_sight, way);
    return kind->lead_weight * lead - kind->density_weight * (is_uncomfortable(d, way) ? 0 : (int64_t)UNIT) -
           kind->area_weight * normalised(d, isovist_area, way) -
           kind->connectivity_weight * normalised(d, connectivity, way);
}

uint32_t reference_apply_rules(const walker *who, uint32_t junction, const way_row *arrival, uint32_t *choices)
{
    /* Each strategy's rules, in order of priority. A filter that every way fails keeps them all. */
    static rule *const RULES[STRATEGY_COUNT][8] = {
        [GUIDED] = {is_wrong_way, comes_no_closer, is_u_turn, guided_cost, bad_luck},
        [SHORTEST] = {is_wrong_way, comes_no_closer, is_u_turn, guided_cost, bad_luck},
        [FAMILIAR] = {is_wrong_way, is_u_turn, times_walked, is_unfamiliar, is_uncomfortable,
                      configuration_cost, bad_luck},
        [DIRECTED] = {is_wrong_way, is_u_turn, times_walked, benefit_cost, bad_luck},
        [UNDIRECTED] = {is_wrong_way, is_u_turn, times_walked, benefit_cost, bad_luck},
    };
    decision d = {who, junction, arrival, choices, 0};
    for (uint32_t way = who->town->first_way[junction]; way < who->town->first_way[junction + 1]; way++)
        choices[d.count++] = way;
    if (uses_fields(who->kind->strategy))
        hand_over(who, junction);
    for (rule *const *next = RULES[who->kind->strategy]; *next && d.count > 1; next++)
        keep_least(&d, *next);
    return choices[0];
}
