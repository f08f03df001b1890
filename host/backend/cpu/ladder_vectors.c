/* The costing of a hierarchy's links, and the sweeps over its ladders. */
#include "backend/cpu/ladders.h"
#include "kernels/common/halves.h"
#include "kernels/fields/shelf.h"

static INLINE halves load_costs(const link_costs *costs)
{
    return load_halves(&costs->lengths[0][0]);
}

static INLINE void lower_costs(link_costs *costs, halves offered)
{
    store_halves(&costs->lengths[0][0], least_halves(load_costs(costs), offered));
}

static void cost_streets(const ladder_job *run, uint32_t first_unit_bits, link_costs *costs)
{
    const field_job *job = run->job;
    const chordal_graph *graph = job->chordal;
    memset(costs, 0xff, graph->first_link[graph->rung_count] * sizeof *costs);
    for (uint32_t j = 0; j < job->junction_count; j++)
        for (const passage_row *way = job->passages + job->first_way[j];
             way < job->passages + job->first_way[j + 1]; way++) {
            uint32_t link = graph->first_link[graph->rung_of[j]], higher = graph->rung_of[way->to];
            link_costs own;
            if (higher <= graph->rung_of[j])
                continue;
            while (graph->links[link] != higher)
                link++;
            /* A search runs from the hub, against the way that people walk. */
            AS_VECTORS for (uint32_t unit = 0; unit < UNITS_AT_ONCE; unit++)
            {
                own.lengths[UP][unit] = length_in_units(way->back_cm, first_unit_bits + unit);
                own.lengths[DOWN][unit] = length_in_units(way->out_cm, first_unit_bits + unit);
            }
            lower_costs(costs + link, load_costs(&own));
        }
}

/* Any two links from one rung make a triangle with a third, `across`. From the ground up, each triangle offers
 * its lower two links to that. Then from the top down, it offers each of the lower two the other links. */
bool IN_THIS_SET(cost_links)(void *shared, uint32_t worker, uint32_t group)
{
    const ladder_job *run = shared;
    const chordal_graph *graph = run->job->chordal;
    const uint32_t *first_link = graph->first_link, *links = graph->links;
    link_costs *costs = run->costs[group], *any = run->any_costs[group];
    (void)worker;
    cost_streets(run, run->least_unit_bits + group * UNITS_AT_ONCE, costs);
    for (uint32_t rung = 0; rung < graph->rung_count; rung++)
        for (uint32_t low = first_link[rung], end = first_link[rung + 1]; low < end; low++) {
            halves back = swapped_halves(load_costs(costs + low));
            for (uint32_t high = low + 1, across = first_link[links[low]]; high < end; high++, across++) {
                while (links[across] != links[high])
                    across++;
                lower_costs(costs + across, capped_sums(back, load_costs(costs + high)));
            }
        }
    memcpy(any, costs, first_link[graph->rung_count] * sizeof *any);
    for (uint32_t rung = graph->rung_count; rung-- > 0;)
        for (uint32_t low = first_link[rung], end = first_link[rung + 1]; low < end; low++) {
            halves own = load_costs(any + low);
            for (uint32_t high = low + 1, across = first_link[links[low]]; high < end; high++, across++) {
                while (links[across] != links[high])
                    across++;
                own = least_halves(
                    own, capped_sums(load_costs(any + high), swapped_halves(load_costs(any + across))));
                lower_costs(any + high, capped_sums(own, load_costs(any + across)));
            }
            lower_costs(any + low, own);
        }
    return true;
}

static INLINE void mark_rung(const ladder_climber *own, int way, uint32_t rung)
{
    own->rung_bits[way][rung / 64] |= (uint64_t)1 << rung % 64;
    own->word_bits[way][rung / 64 / 64] |= (uint64_t)1 << rung / 64 % 64;
}

static INLINE void step_from(const ladder *steps, const ladder_climber *own, int way, uint32_t rung)
{
    halves here = load_halves(own->nearness[rung].lanes);
    uint32_t most = most_of_halves(here);
    for (const ladder_step *step = steps->steps[way] + steps->first_step[way][rung]; step->length < most;
         step++) {
        uint16_t *there = own->nearness[step->rung].lanes;
        store_halves(
            there, most_halves(load_halves(there), excess_halves(here, splat_halves((uint16_t)step->length))));
        mark_rung(own, way, step->rung);
    }
}

static INLINE uint32_t lowest_bit(uint64_t bits)
{
    return (uint32_t)__builtin_ctzll(bits);
}

static INLINE uint32_t highest_bit(uint64_t bits)
{
    return 63 - (uint32_t)__builtin_clzll(bits);
}

/* A step only marks rungs that are yet to come, so each is visited once on the way up and once on the way down.
 */
static void sweep_ladder(const ladder *steps, const ladder_climber *shared, const chordal_graph *graph)
{
    const ladder_climber copy = *shared, *own = &copy;
    uint32_t tops = graph->rung_count / 64 / 64 + 1;
    for (uint32_t top = 0; top < tops; top++)
        while (own->word_bits[UP][top] != 0) {
            uint32_t word = 64 * top + lowest_bit(own->word_bits[UP][top]);
            for (uint64_t *bits = own->rung_bits[UP] + word; *bits != 0; *bits &= *bits - 1) {
                mark_rung(own, DOWN, 64 * word + lowest_bit(*bits));
                step_from(steps, own, UP, 64 * word + lowest_bit(*bits));
            }
            own->word_bits[UP][top] ^= (uint64_t)1 << word % 64;
        }
    for (uint32_t top = tops; top-- > 0;)
        while (own->word_bits[DOWN][top] != 0) {
            uint32_t word = 64 * top + highest_bit(own->word_bits[DOWN][top]);
            for (uint64_t *bits = own->rung_bits[DOWN] + word; *bits != 0;) {
                uint32_t rung = 64 * word + highest_bit(*bits),
                         page = graph->junction_at[rung] / PAGE_JUNCTIONS;
                *bits ^= (uint64_t)1 << rung % 64;
                own->page_bits[page / 64] |= (uint64_t)1 << page % 64;
                step_from(steps, own, DOWN, rung);
            }
            own->word_bits[DOWN][top] ^= (uint64_t)1 << word % 64;
        }
}

/* Lists the pages that were reached, and notes which lanes cover each. Returns how many they are. */
static uint32_t list_pages(const ladder_job *run, const ladder_climber *own)
{
    uint32_t count = 0;
    for (uint32_t word = 0; word <= run->job->junction_count / PAGE_JUNCTIONS / 64; word++)
        for (; own->page_bits[word] != 0; own->page_bits[word] &= own->page_bits[word] - 1)
            own->pages[count++] = 64 * word + lowest_bit(own->page_bits[word]);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = own->pages[i] * PAGE_JUNCTIONS, bit = page_bit(first);
        uint32_t *covered = own->covered + (size_t)first / CHAPTER_JUNCTIONS * LANES;
        halves any = splat_halves(0);
        for (uint32_t j = first; j < first + PAGE_JUNCTIONS; j++)
            any = most_halves(any, load_halves(own->nearness[run->rungs[j][0]].lanes));
        uint32_t lanes = own->page_lanes[i] = lanes_above_zero(any);
        EACH_LANE (lane)
            covered[lane] |= bit & (0U - (lanes >> lane & 1));
    }
    return count;
}

static INLINE halves entries_at(const nearness_row *nearness, const uint32_t *rungs, uint32_t way_bits)
{
    halves here = load_halves(nearness[rungs[0]].lanes), entries = here;
    if (way_bits == 0)
        return entries;
    for (uint32_t place = WAY_BITS; place-- > 0;) {
        halves gain = excess_halves(load_halves(nearness[rungs[1 + place]].lanes), here);
        entries = capped_sums(capped_sums(entries, entries), least_halves(gain, splat_halves(1)));
    }
    return where_above_zero(here, entries);
}

/* A page of each lane is made as a row for each junction, and then turned. */
static void write_pages(const ladder_job *run, const ladder_climber *own, uint32_t count, uint32_t way_bits,
                        const field_row *fields, uint32_t lane_count)
{
    const field_job *job = run->job;
    page_row *next[LANES];
    for (uint32_t lane = 0; lane < lane_count; lane++)
        next[lane] =
            job->pages + (job->chapters[fields[lane].first_row - job->shelf->chapters_before].first_page -
                          job->shelf->pages_before);
    for (uint32_t i = 0; i < count; i++) {
        halves rows[LANES];
        for (uint32_t k = 0; k < PAGE_JUNCTIONS; k++)
            rows[k] = entries_at(own->nearness, run->rungs[own->pages[i] * PAGE_JUNCTIONS + k], way_bits);
        turn_halves(rows);
        for (uint32_t lanes = own->page_lanes[i]; lanes != 0; lanes &= lanes - 1)
            store_halves(next[trailing_zeros(lanes)]++->entries, rows[trailing_zeros(lanes)]);
    }
}

bool IN_THIS_SET(sweep_bundle)(void *shared, uint32_t worker, uint32_t number)
{
    const ladder_job *run = shared;
    const field_job *job = run->job;
    const bundle_row *bundle = job->bundles + number;
    const ladder_climber *own = &run->climbers[worker];
    field_row fields[LANES];
    uint32_t lanes = 0, has_room = 1;
    if (__atomic_load_n(&job->shelf->page_count, __ATOMIC_RELAXED) > job->shelf->page_room)
        return true;
    for (; lanes < LANES && bundle->hubs[lanes] != NONE; lanes++) {
        own->nearness[run->rungs[bundle->hubs[lanes]][0]].lanes[lanes] = (uint16_t)bundle->nearness;
        mark_rung(own, UP, run->rungs[bundle->hubs[lanes]][0]);
    }
    sweep_ladder(&run->ladders[bundle->unit_bits - run->least_unit_bits], own, job->chordal);
    uint32_t count = list_pages(run, own);
    const coverage found = {own->covered, own->pages[0] / CHAPTER_PAGES, own->pages[count - 1] / CHAPTER_PAGES};
    for (uint32_t lane = 0; lane < lanes; lane++) {
        fields[lane] = lay_out_field(job->shelf, job->chapters, bundle, found, lane);
        has_room &= fields[lane].first_row != 0;
    }
    if (has_room)
        write_pages(run, own, count, bundle->way_bits, fields, lanes);
    for (uint32_t lane = 0; has_room && lane < lanes; lane++)
        job->fields[bundle->hubs[lane]] = fields[lane];
    for (uint32_t i = 0; i < count; i++) {
        memset(own->covered + (size_t)own->pages[i] / CHAPTER_PAGES * LANES, 0, LANES * sizeof *own->covered);
        for (uint32_t j = own->pages[i] * PAGE_JUNCTIONS, end = j + PAGE_JUNCTIONS; j < end; j++)
            own->nearness[run->rungs[j][0]] = (nearness_row){{0}};
    }
    return true;
}
