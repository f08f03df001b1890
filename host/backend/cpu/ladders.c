#include "backend/cpu/ladders.h"

#include "base/context.h"

enum { TOO_FAR = 0xffff };

/* Whether a search may need the link. */
static uint32_t length_on(const link_costs *costs, const link_costs *any_costs, int way, uint32_t lane,
                          uint32_t most)
{
    uint32_t length = costs->lengths[way][lane];
    return length == any_costs->lengths[way][lane] && length < most ? length : TOO_FAR;
}

/* The steps before `place` are in order, and the last rung's end before those. */
static void insert_step(ladder_step *first, ladder_step *place, ladder_step step)
{
    for (; place > first && place[-1].length > step.length; place--)
        *place = place[-1];
    *place = step;
}

static bool make_ladder(void *shared, uint32_t worker, uint32_t unit)
{
    ladder_job *run = shared;
    const chordal_graph *graph = run->job->chordal;
    const link_costs *costs = run->costs[unit / UNITS_AT_ONCE],
                     *any_costs = run->any_costs[unit / UNITS_AT_ONCE];
    ladder *own = &run->ladders[unit];
    uint32_t count = graph->rung_count, lane = unit % UNITS_AT_ONCE, *ends = NULL, ups = 0, downs = 0;
    LIST(ladder_step) below = {0}; /* For each step down, in the order of its lower rung: that, and its link. */
    (void)worker;
    if (own->most_nearness == 0)
        return true;
    if (!ALLOCATE(&own->memory, own->first_step[UP], count) ||
        !ALLOCATE(&own->memory, own->first_step[DOWN], count) ||
        !ALLOCATE(&own->memory, own->steps[UP], (size_t)graph->first_link[count] + count) ||
        !ALLOCATE(&own->memory, ends, count) ||
        !ALLOCATE(&own->memory, below.items, (size_t)graph->first_link[count] + 1))
        return false;
    for (uint32_t rung = 0; rung < count; rung++) {
        ladder_step *first = own->steps[UP] + (own->first_step[UP][rung] = ups);
        for (uint32_t link = graph->first_link[rung]; link < graph->first_link[rung + 1]; link++) {
            uint32_t length = length_on(costs + link, any_costs + link, UP, lane, own->most_nearness);
            bool goes_down =
                length_on(costs + link, any_costs + link, DOWN, lane, own->most_nearness) != TOO_FAR;
            if (length != TOO_FAR)
                insert_step(first, own->steps[UP] + ups++, (ladder_step){graph->links[link], length});
            below.items[below.count] = (ladder_step){rung, link};
            below.count += goes_down;
            ends[graph->links[link]] += goes_down;
        }
        own->steps[UP][ups++].length = TOO_FAR;
    }
    if (!ALLOCATE(&own->memory, own->steps[DOWN], (size_t)below.count + count))
        return false;
    for (uint32_t rung = 0; rung < count; rung++) {
        own->first_step[DOWN][rung] = downs;
        downs += ends[rung];
        ends[rung] = own->first_step[DOWN][rung];
        own->steps[DOWN][downs++].length = TOO_FAR;
    }
    for (const ladder_step *step = below.items; step < below.items + below.count; step++) {
        uint32_t link = step->length, higher = graph->links[link];
        insert_step(own->steps[DOWN] + own->first_step[DOWN][higher], own->steps[DOWN] + ends[higher]++,
                    (ladder_step){step->rung, costs[link].lengths[DOWN][lane]});
    }
    pool_release(&own->memory, below.items);
    pool_release(&own->memory, ends);
    return true;
}

static bool cost_all_links(pool *scratch, ladder_job *run)
{
    const field_job *job = run->job;
    size_t links = job->chordal->first_link[job->junction_count];
    uint32_t groups = 0;
    run->least_unit_bits = NONE;
    for (const bundle_row *bundle = job->bundles; bundle < job->bundles + job->bundle_count; bundle++)
        run->least_unit_bits = least_of(run->least_unit_bits, bundle->unit_bits);
    for (const bundle_row *bundle = job->bundles; bundle < job->bundles + job->bundle_count; bundle++) {
        uint32_t unit = bundle->unit_bits - run->least_unit_bits;
        run->ladders[unit].most_nearness = most_of(run->ladders[unit].most_nearness, bundle->nearness);
        groups = most_of(groups, unit / UNITS_AT_ONCE + 1);
    }
    for (uint32_t group = 0; group < groups; group++)
        if (!ALLOCATE(scratch, run->costs[group], links) || !ALLOCATE(scratch, run->any_costs[group], links))
            return false;
    return run_in_parallel(
        scratch->context,
        (parallel_loop){.count = groups, .work = IN_SET(scratch->context->vectors, cost_links), .job = run});
}

static bool find_rungs(pool *scratch, ladder_job *run)
{
    const field_job *job = run->job;
    uint32_t count = job->junction_count;
    if (!ALLOCATE(scratch, run->rungs, (size_t)count + PAGE_JUNCTIONS))
        return false;
    for (uint32_t j = 0; j < count + PAGE_JUNCTIONS; j++) {
        uint32_t ways = j < count ? job->first_way[j + 1] - job->first_way[j] : 0;
        run->rungs[j][0] = j < count ? job->chordal->rung_of[j] : count;
        for (uint32_t place = 0; place < WAY_BITS; place++) {
            const passage_row *way =
                place < ways && ways <= WAY_BITS ? &job->passages[job->first_way[j] + place] : NULL;
            run->rungs[j][1 + place] = way && way->out_cm < FAR_CM ? job->chordal->rung_of[way->to] : count;
        }
    }
    return true;
}

static bool make_climber(pool *scratch, size_t count, ladder_climber *own)
{
    size_t pages = count / PAGE_JUNCTIONS + 1;
    for (int way = UP; way <= DOWN; way++)
        if (!ALLOCATE(scratch, own->rung_bits[way], count / 64 + 1) ||
            !ALLOCATE(scratch, own->word_bits[way], count / 64 / 64 + 1))
            return false;
    return ALLOCATE(scratch, own->nearness, count + 1) && ALLOCATE(scratch, own->page_bits, pages / 64 + 1) &&
           ALLOCATE(scratch, own->pages, pages) && ALLOCATE(scratch, own->page_lanes, pages) &&
           ALLOCATE(scratch, own->covered, (size_t)chapters_for((uint32_t)count) * LANES);
}

static bool sweep_all(pool *scratch, ladder_job *run)
{
    wend_context *context = scratch->context;
    if (!find_rungs(scratch, run) || !ALLOCATE(scratch, run->climbers, context->options.threads))
        return false;
    for (uint32_t worker = 0; worker < context->options.threads; worker++)
        if (!make_climber(scratch, run->job->junction_count, &run->climbers[worker]))
            return false;
    return run_in_parallel(context, (parallel_loop){"building mental maps", "bundles", run->job->bundle_count,
                                                    IN_SET(context->vectors, sweep_bundle), run});
}

bool build_fields_by_ladders(wend_context *context, const field_job *job)
{
    pool scratch = new_pool(context);
    ladder_job run = {.job = job};
    for (uint32_t unit = 0; unit < UNITS; unit++)
        run.ladders[unit].memory = new_pool(context);
    bool built = cost_all_links(&scratch, &run) &&
                 run_in_parallel(context, (parallel_loop){.count = UNITS, .work = make_ladder, .job = &run});
    pool_free(&scratch);
    built = built && sweep_all(&scratch, &run);
    for (uint32_t unit = 0; unit < UNITS; unit++)
        pool_free(&run.ladders[unit].memory);
    pool_free(&scratch);
    return built;
}
