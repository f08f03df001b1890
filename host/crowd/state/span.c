#include "crowd/state/span.h"

#include "base/context.h"
#include "crowd/state/outing.h"

bool report_walking(const run_plan *plan, double at_ms)
{
    double whole = plan->agents * (plan->count_until_ms - plan->first_ms) / 1000;
    double done = plan->agents * (fmin(at_ms, plan->count_until_ms) - plan->first_ms) / 1000;
    return report_progress(plan->memory.context, "simulating", "agent-seconds", whole * plan->number + done,
                           whole * plan->of_runs);
}

double longest_span_ms(const run_plan *plan)
{
    double window_ms = plan->flat.census.window_ms;
    return window_ms *
           ceil(fmin(MOST_TRIPS_A_SPAN / (plan->trips_a_ms * window_ms), INT32_MAX / 2.0 / plan->agents));
}

/* Enough to keep the threads busy to the end, or as many as the back end likes to be handed. */
static uint32_t blocks_at_once(const span_walker *walker, const span_walk *span)
{
    enum { BLOCKS_A_THREAD = 4, FEWEST_TRIPS = 1 << 15, SPANS_AN_INTAKE = 4 };
    const run_plan *plan = walker->everyone->plan;
    double trips_a_block =
        (plan->agents + plan->trips_a_ms * (span->until_ms - span->from_ms)) / plan->block_count;
    double wanted = fmax(SPANS_AN_INTAKE * (double)walker->engine->least_intake, FEWEST_TRIPS) / trips_a_block;
    return (uint32_t)fmin(fmax(wanted, BLOCKS_A_THREAD * plan->memory.context->options.threads),
                          plan->block_count);
}

/* The totals of the counted time are kept apart, so a window may not run across its start. */
static bool walk_outing(const span_walker *walker, const span_walk *span, roster *rows)
{
    const backend_ops *ops = walker->engine->ops;
    uint32_t parting_ms =
        least_of(most_of(walker->everyone->plan->count_from_ms, span->from_ms), span->until_ms);
    const window_row windows[ERAS] = {{span->from_ms, parting_ms, 0, FREE_FLOW},
                                      {parting_ms, span->until_ms, 0, FREE_FLOW}};
    if (!ops->take_agents(walker->simulation, rows))
        return false;
    for (const window_row *window = windows; window < windows + ERAS; window++)
        if (window->from_ms < window->until_ms && !ops->advance(walker->simulation, *window))
            return false;
    return ops->return_agents(walker->simulation);
}

static bool walk_blocks(const span_walker *walker, span_walk *span, outing *some)
{
    run_roster *everyone = walker->everyone;
    const run_plan *plan = everyone->plan;
    uint32_t draw_until_ms = least_of(span->until_ms, walker->last_start_ms);
    bool keeps_agents = span->until_ms < plan->count_until_ms || plan->shared.through_street != NONE;
    for (; span->next_block < everyone->block_count; span->next_block += some->most_blocks) {
        double done = (double)span->next_block / everyone->block_count;
        if (!report_walking(plan, span->from_ms + done * (span->until_ms - span->from_ms)))
            return false;
        span->is_spoilt = !begin_outing(everyone, span->next_block, draw_until_ms, some) ||
                          !open_log(walker->memory, walker->log, &some->own, span->from_ms, span->until_ms) ||
                          !walk_outing(walker, span, &some->own.rows) ||
                          !close_log(walker->memory, walker->log, &some->own.rows) ||
                          !end_outing(everyone, keeps_agents, some);
        if (span->is_spoilt)
            return false;
    }
    everyone->drawn_until_ms = most_of(everyone->drawn_until_ms, draw_until_ms);
    *span = (span_walk){0};
    return true;
}

bool walk_span(const span_walker *walker, span_walk *span)
{
    pool scratch = new_pool(walker->memory->context);
    outing some;
    bool walked = make_outing(&scratch, walker->everyone, blocks_at_once(walker, span), &some) &&
                  walk_blocks(walker, span, &some);
    roster_free(&some.own);
    pool_free(&scratch);
    return walked;
}
