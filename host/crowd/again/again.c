#include "crowd/again/again.h"

#include "crowd/again/sieve.h"

/* Its tallies must not have wrapped, and a checkpoint cannot keep trips that have yet to start. */
static bool can_be_recorded(const run_plan *plan)
{
    return plan->shared.record && plan->schedule == BY_TRIPS && plan->shared.through_street == NONE &&
           plan->memory.context->cluster.ranks == 1 && longest_span_ms(plan) >= plan->count_until_ms - EPOCH_MS;
}

bool record_walk(const run_state *state)
{
    const run_plan *plan = state->plan;
    walk_record *record = plan->shared.record;
    size_t rows = tally_count(&plan->flat.census);
    if (plan->shared.base || !can_be_recorded(plan))
        return true;
    if (!record->tallies && !ALLOCATE(&record->memory, record->tallies, rows))
        return false;
    memcpy(record->tallies, state->books.tallies, rows * sizeof *record->tallies);
    memcpy(record->trips, state->books.trips, sizeof record->trips);
    record->glance = glance_at_plan(plan);
    return true;
}

/* A touched trip is walked twice, so this pays only if most are not. A usual trip's first leg is of this level.
 */
static bool find_changed_levels(const run_plan *plan, trip_sieve *sieve)
{
    enum { USUAL_LEVEL = 2, MOST_TOUCHED_SHARE = 5 };
    const guidance *fields = plan->shared.fields;
    uint32_t targets = plan->shared.map->base->junctions.count, touched = 0;
    for (uint32_t c = 0; c < plan->flat.cohort_count; c++)
        for (const order_notes *notes = fields->notes; notes < fields->notes + fields->order_count; notes++)
            if (notes->first_leg == plan->flat.cohorts[c].row.archetype.first_leg)
                sieve->changed_levels[c] = notes->changed_levels;
    for (uint32_t j = 0; sieve->changed_levels[0] && j < targets; j++)
        touched += sieve->changed_levels[0][j] <= USUAL_LEVEL;
    return touched <= targets / MOST_TOUCHED_SHARE;
}

static tally_row without(tally_row all, tally_row some)
{
    all.counts.present -= some.counts.present;
    all.counts.joined -= some.counts.joined;
    all.counts.passed -= some.counts.passed;
    for (int word = 0; word < SIGNATURE_WORDS; word++)
        all.signature[word] -= some.signature[word];
    return all;
}

/* No trip that is left has been in a street that has changed. */
static void carry_untouched(const run_state *touched, run_state *state)
{
    const walk_record *record = state->plan->shared.record;
    const overlay *edit = state->plan->shared.edit;
    const stretch_row *before = touched->plan->flat.stretches.rows, *after = state->plan->flat.stretches.rows;
    const uint32_t *first_before = edit->base->costs.first_stretch,
                   *first_after = edit->edited->costs.first_stretch;
    for (uint32_t id = 0; id < edit->base->streets.count; id++)
        for (uint32_t k = 0; edit->kept_as[id] != NONE && k < first_before[id + 1] - first_before[id]; k++)
            for (int way = 0; way < 2; way++) {
                uint32_t course = before[first_before[id] + k].courses[way];
                state->books.tallies[after[first_after[edit->kept_as[id]] + k].courses[way]] =
                    without(record->tallies[course], touched->books.tallies[course]);
            }
    for (int era = 0; era < ERAS; era++) {
        trip_totals all = record->trips[era], some = touched->books.trips[era];
        state->books.trips[era] = (trip_totals){all.decisions - some.decisions, all.started - some.started,
                                                all.arrived - some.arrived, all.abandoned - some.abandoned};
    }
}

static bool take_away_touched(run_state *touched, trip_sieve *sieve, run_state *state)
{
    const run_plan *plan = state->plan;
    wend_context *context = plan->memory.context;
    sieve->before = &touched->everyone;
    sieve->after = &state->everyone;
    if (!run_in_parallel(context, (parallel_loop){"finding the trips that change", "blocks", plan->block_count,
                                                  IN_SET(context->vectors, sift_block), sieve}))
        return false;
    touched->everyone.drawn_until_ms = state->everyone.drawn_until_ms = plan->count_until_ms;
    if (!walk_until(touched, plan->count_until_ms, NULL) || !read_ledger(touched))
        return false;
    carry_untouched(touched, state);
    return true;
}

bool start_from_record(const run_plan *plan, run_state **state)
{
    trip_sieve sieve = {0};
    *state = NULL;
    if (!plan->shared.fields || !can_be_recorded(plan) || !plan->shared.record->tallies ||
        !find_changed_levels(plan, &sieve))
        return true;
    run_plan *earlier =
        new_plan(plan->memory.context, plan->shared.base, plan->engine->on_host, &plan->settings);
    if (earlier)
        earlier->has_tracks = plan->has_tracks;
    bool is_sound = earlier && settle_plan(earlier);
    if (is_sound && glance_at_plan(earlier) == plan->shared.record->glance) {
        run_state *touched = new_state(earlier);
        *state = new_state(plan);
        is_sound = touched && *state && take_away_touched(touched, &sieve, *state);
        run_state_free(touched);
    }
    run_plan_free(earlier);
    if (!is_sound) {
        run_state_free(*state);
        *state = NULL;
    }
    return is_sound;
}
