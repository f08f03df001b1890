#include "store/checkpoint.h"

#include "base/cluster.h"
#include "crowd/state/soundness.h"
#include "files/staging.h"
#include "store/old_checkpoint.h"

#include <libgen.h>

static const file_format FORMAT = {"WENDCKPT", "checkpoint", 3};

typedef struct {
    uint64_t fingerprint;
    run_clock clock;
    trip_totals trips[ERAS];
} progress_row;

/* Of a run that is over, which has no state. */
typedef struct {
    uint64_t decisions, warm_up_decisions, started, arrived, abandoned, under_way, result_hash;
    double jammed_share;
    uint32_t replicates, counted_windows;
} ending_row;

typedef struct {
    uint32_t arrived, abandoned;
    double clear_s;
} event_ending;

/* A list whose rows have a size that only its section knows. */
typedef LIST(char) any_rows;

typedef struct {
    LIST(progress_row) progress;
    stride_list strides;

    /* While the first run is under way. */
    any_rows books[LEDGER_TABLE_COUNT], agents;
    LIST(long_tally) sums;
    LIST(event_tally) events;
    trip_list passers;

    /* Once it is over. */
    LIST(ending_row) ending;
    LIST(event_ending) event_endings;
    LIST(street_findings) streets;
    LIST(flow_spread) spreads;
} checkpoint;

enum { FIXED_SECTIONS = 9, SECTIONS = FIXED_SECTIONS + LEDGER_TABLE_COUNT + 1 }; /* The agents come last. */

static uint32_t agent_size(const run_plan *plan)
{
    bool has_trails = false;
    for (uint32_t c = 0; c < plan->flat.cohort_count; c++)
        has_trails |= keeps_trails(&plan->flat.cohorts[c]);
    return has_trails ? sizeof(whole_agent) : offsetof(whole_agent, trail);
}

static section section_of(const char *name, any_rows *rows, size_t row_size)
{
    section made = SECTION(name, *rows);
    made.row_size = (uint32_t)row_size;
    return made;
}

static void list_sections(const run_plan *plan, checkpoint *saved, section sections[static SECTIONS])
{
    const section fixed[FIXED_SECTIONS] = {SECTION("progress", saved->progress),
                                           SECTION("strides", saved->strides),
                                           SECTION("sums", saved->sums),
                                           SECTION("events", saved->events),
                                           SECTION("passers", saved->passers),
                                           SECTION("ending", saved->ending),
                                           SECTION("event_endings", saved->event_endings),
                                           SECTION("streets", saved->streets),
                                           SECTION("spreads", saved->spreads)};
    memcpy(sections, fixed, sizeof fixed);
    for (size_t i = 0; i < LEDGER_TABLE_COUNT; i++) {
        ledger_table own = ledger_table_at(&plan->flat, &(ledger){0}, i);
        sections[FIXED_SECTIONS + i] = section_of(own.name, &saved->books[i], own.row_size);
    }
    sections[SECTIONS - 1] = section_of("agents", &saved->agents, agent_size(plan));
}

static uint64_t hash_demand(uint64_t hash, const demand *trips)
{
    uint32_t last_zone = NONE; /* Zones have other numbers where they have been mended. */
    for (const origin_row *origin = trips->origins.items; origin < trips->origins.items + trips->origins.count;
         origin++) {
        origin_row plain = *origin;
        plain.zone = origin->zone == NONE;
        hash = hash_bytes(hash, &plain, sizeof plain);
        if (origin->zone != NONE && origin->zone != last_zone) {
            const zone_row *zone = &trips->zoning.zones.items[origin->zone];
            hash = hash_bytes(hash, zone->marks, (size_t)zone->district_count * zone->mark_bytes);
        }
        last_zone = origin->zone;
    }
    return hash_bytes(hash, trips->destination_marks.items, trips->destination_marks.count * sizeof(uint32_t));
}

uint64_t fingerprint_plan(const run_plan *plan)
{
    const crowd_plan *flat = &plan->flat;
    uint64_t hash =
        hash_bytes(glance_at_plan(plan) + plan->track_count, flat->stretches.rows, flat->stretches.bytes);
    for (uint32_t c = 0; c < flat->cohort_count; c++) {
        const cohort *group = &flat->cohorts[c];
        if (c == 0 || plan->notes.items[c].trips != plan->notes.items[c - 1].trips)
            hash = hash_demand(hash, plan->notes.items[c].trips);
        for (size_t t = 0; t < TABLE_COUNT; t++)
            /* Fields follow from the rest, and lie in the order in which they happened to be built. */
            if ((t < TABLE_fields || t > TABLE_base_ids) &&
                (c == 0 || group->tables[t].rows != group[-1].tables[t].rows))
                hash = hash_bytes(hash, group->tables[t].rows, group->tables[t].bytes);
    }
    return hash;
}

static bool gather_state(pool *scratch, run_state *state, checkpoint *saved)
{
    const run_plan *plan = state->plan;
    ledger all;
    if (!recall_agents(state) || !read_ledger(state) ||
        !merge_ledgers(scratch, state, &all, &saved->sums.items) ||
        !RESERVE(scratch, saved->events, MOST_MEMBERS) ||
        !tally_events(&state->everyone, saved->events.items) ||
        !list_passers(scratch, &state->everyone, &saved->passers))
        return false;
    saved->sums.count = (uint32_t)tally_count(&plan->flat.census);
    saved->events.count = (uint32_t)plan->settings.events.count;
    saved->strides = state->strides;
    saved->progress.items->clock = state->clock;
    memcpy(saved->progress.items->trips, all.trips, sizeof all.trips);
    for (size_t i = 0; i < LEDGER_TABLE_COUNT; i++) {
        ledger_table own = ledger_table_at(&plan->flat, &all, i);
        saved->books[i] = (any_rows){own.rows, (uint32_t)own.count, 0};
    }
    return true;
}

static bool gather_ending(pool *scratch, const run_outcome *outcome, checkpoint *saved)
{
    const wend_crowd_info *info = &outcome->info;
    saved->strides = (stride_list){outcome->strides.items, outcome->strides.count, 0};
    saved->streets.items = outcome->streets;
    saved->spreads.items = outcome->spreads;
    saved->streets.count = saved->spreads.count = outcome->map->streets.count;
    for (const wend_event_info *e = outcome->events; e < outcome->events + outcome->settings->events.count; e++)
        if (!PUSH(scratch, saved->event_endings, (event_ending){e->arrived, e->abandoned, e->clear_s}))
            return false;
    return PUSH(scratch, saved->ending,
                (ending_row){info->decisions, info->warm_up_decisions, info->trips_started, info->trips_arrived,
                             info->trips_abandoned, info->trips_under_way, info->result_hash,
                             info->jammed_share, info->replicates, outcome->counted_windows});
}

/* Agents are written a few at a time, since a copy of them all would double the memory that a run needs. */
typedef struct {
    wend_context *context;
    section_writer *out;
    uint32_t row_size, count, written;
} agent_writer;

static bool count_agents(void *user, const whole_agent *agents, uint32_t count)
{
    (void)agents;
    ((agent_writer *)user)->count += count;
    return true;
}

static bool write_agents(void *user, const whole_agent *agents, uint32_t count)
{
    agent_writer *writer = user;
    for (uint32_t i = 0; i < count; i++)
        add_rows(writer->out, &agents[i], writer->row_size);
    writer->written += count;
    return report_progress(writer->context, "saving a checkpoint", "agents", writer->written, writer->count);
}

/* Every rank takes part, but only the first has a stream. */
static bool write_checkpoint(pool *scratch, crowd_run *run, uint64_t fingerprint, FILE *stream)
{
    checkpoint saved = {0};
    section sections[SECTIONS];
    section_writer out;
    agent_writer writer = {scratch->context, &out, agent_size(run->plan), 0, 0};
    if (!PUSH(scratch, saved.progress, (progress_row){.fingerprint = fingerprint}))
        return false;
    if (run->state ? !gather_state(scratch, run->state, &saved) ||
                         !visit_agents(&run->state->everyone, count_agents, &writer)
                   : !gather_ending(scratch, &run->outcome, &saved))
        return false;
    list_sections(run->plan, &saved, sections);
    out = start_sections(stream, sections, SECTIONS - 1);
    add_label(&out, &sections[SECTIONS - 1], writer.count);
    bool is_whole = !run->state || visit_agents(&run->state->everyone, write_agents, &writer);
    end_sections(out, &FORMAT);
    return is_whole;
}

bool save_checkpoint(crowd_run *run, uint64_t fingerprint, const char *path)
{
    staging stage = {.memory = new_pool(run->memory.context)};
    char *folder = copy_text(&stage.memory, path);
    FILE *stream = NULL;
    bool saved = folder != NULL;
    if (saved && is_first_rank(run->memory.context)) {
        stream = make_folder(&stage.memory, dirname(folder)) ? staging_open(&stage, path) : NULL;
        saved = stream != NULL;
    }
    saved = saved && write_checkpoint(&stage.memory, run, fingerprint, stream) && staging_commit(&stage);
    staging_free(&stage);
    return saved;
}

static whole_agent agent_at(const run_plan *plan, const checkpoint *saved, uint32_t index)
{
    whole_agent one = {0};
    memcpy(&one, saved->agents.items + (size_t)index * agent_size(plan), agent_size(plan));
    return one;
}

static bool is_state_sound(const run_plan *plan, const checkpoint *saved)
{
    const run_clock *clock = &saved->progress.items->clock;
    for (size_t i = 0; i < LEDGER_TABLE_COUNT; i++)
        if (saved->books[i].count != ledger_table_at(&plan->flat, &(ledger){0}, i).count)
            return false;
    if (clock->now_ms <= EPOCH_MS || clock->now_ms > plan->count_until_ms ||
        clock->windows != divide_up(clock->now_ms - EPOCH_MS, plan->flat.census.window_ms) ||
        saved->sums.count != tally_count(&plan->flat.census) ||
        saved->events.count != plan->settings.events.count)
        return false;
    for (uint32_t i = 0; i < saved->agents.count; i++) {
        const whole_agent one = agent_at(plan, saved, i);
        if (!is_agent_sound(plan, &one, clock->now_ms))
            return false;
    }
    return are_queues_sound(plan, &(ledger){.queues = (void *)saved->books[LEDGER_queues].items});
}

static bool is_ending_sound(const run_plan *plan, const checkpoint *saved)
{
    uint32_t streets = plan->shared.map->streets.count;
    if (saved->ending.count != 1 || saved->streets.count != streets || saved->spreads.count != streets ||
        saved->event_endings.count != plan->settings.events.count)
        return false;
    for (uint32_t id = 0; id < streets; id++) {
        const street_queues *q = &saved->streets.items[id].queues;
        double size = fabs(q->waited_person_s) + fabsf(q->mean_wait_s) + fabsf(q->longest_wait_s) +
                      fabsf(q->longest_queue) + fabsf(q->most_people);
        if (!(size + fabs(saved->spreads.items[id].mean) + sqrt(saved->spreads.items[id].squares) < 1e18))
            return false;
    }
    const ending_row *ending = saved->ending.items;
    return ending->replicates >= 1 && ending->replicates <= plan->settings.replicates &&
           ending->jammed_share >= 0 && ending->jammed_share <= 1;
}

static bool is_sound(const run_plan *plan, const checkpoint *saved)
{
    for (uint32_t i = 0; i < saved->strides.count; i++)
        if (!is_stride_sound(plan, &saved->strides.items[i]))
            return false;
    return saved->ending.count > 0 ? is_ending_sound(plan, saved) : is_state_sound(plan, saved);
}

/* Agents go to the blocks in their order. Each is counted where it stands by the rank that has it. */
static bool restore_agents(run_state *state, const checkpoint *saved)
{
    const run_plan *plan = state->plan;
    run_roster *everyone = &state->everyone;
    for (uint32_t i = 0; i < saved->agents.count; i++) {
        uint32_t own_block =
            (uint32_t)((uint64_t)i * plan->block_count / saved->agents.count) - everyone->first_block;
        if (own_block >= everyone->block_count)
            continue;
        const whole_agent one = agent_at(plan, saved, i);
        if (!add_agent(everyone, own_block, &one))
            return false;
    }
    if (plan->schedule == IN_WINDOWS)
        count_agents_present(everyone, state->books.tallies);
    return true;
}

/* The first rank takes on what all have counted. */
static bool restore_state(crowd_run *run, const checkpoint *saved)
{
    run_state *state = run->state;
    bool is_first = is_first_rank(run->memory.context);
    for (size_t i = is_first ? 0 : LEDGER_records + 1; i < LEDGER_TABLE_COUNT; i++) {
        ledger_table own = ledger_table_at(&run->plan->flat, &state->books, i);
        memcpy(own.rows, saved->books[i].items, own.count * own.row_size);
    }
    if (is_first) {
        roster_block *block = state->everyone.blocks;
        memcpy(state->books.trips, saved->progress.items->trips, sizeof state->books.trips);
        memcpy(state->sums, saved->sums.items, saved->sums.count * sizeof(long_tally));
        for (uint32_t e = 0; e < saved->events.count; e++)
            block->events[e] = saved->events.items[e];
        if (!APPEND_LIST(&block->memory, block->passers, saved->passers))
            return false;
    }
    state->clock = saved->progress.items->clock;
    state->everyone.drawn_until_ms = state->clock.now_ms;
    return APPEND_LIST(&state->memory, state->strides, saved->strides) && restore_agents(state, saved) &&
           take_stock(&run->memory, state, STOCK_OF_FLOWS | STOCK_OF_QUEUES, &run->outcome);
}

static bool restore_ending(crowd_run *run, const checkpoint *saved)
{
    run_outcome *outcome = &run->outcome;
    wend_crowd_info *info = &outcome->info;
    const ending_row *ending = saved->ending.items;
    run_state_free(run->state);
    run->state = NULL;
    memcpy(outcome->streets, saved->streets.items, saved->streets.count * sizeof(street_findings));
    memcpy(outcome->spreads, saved->spreads.items, saved->spreads.count * sizeof(flow_spread));
    for (uint32_t id = 0; id < saved->streets.count; id++)
        outcome->flows[id] = passes_of(outcome, id, CROWD) + passes_of(outcome, id, GUESTS);
    for (uint32_t e = 0; e < saved->event_endings.count; e++) {
        const event_ending *own = &saved->event_endings.items[e];
        outcome->events[e] = (wend_event_info){outcome->events[e].name, outcome->events[e].people, own->arrived,
                                               own->abandoned, isfinite(own->clear_s) ? own->clear_s : NAN};
    }
    outcome->now_ms = run->plan->count_until_ms;
    outcome->counted_windows = ending->counted_windows;
    info->duration_s = (outcome->now_ms - outcome->count_from_ms) / 1000.0;
    info->decisions = ending->decisions;
    info->warm_up_decisions = ending->warm_up_decisions;
    info->trips_started = ending->started;
    info->trips_arrived = ending->arrived;
    info->trips_abandoned = ending->abandoned;
    info->trips_under_way = ending->under_way;
    info->result_hash = ending->result_hash;
    info->jammed_share = ending->jammed_share;
    info->replicates = ending->replicates;
    return APPEND_LIST(&run->memory, outcome->strides, saved->strides);
}

/* The sizes of its rows depend on the run, so that is checked first. */
static bool check_fingerprint(pool *scratch, const input *file, uint64_t fingerprint)
{
    checkpoint saved = {0};
    if (!load_sections(scratch, file, &FORMAT, &SECTION("progress", saved.progress), 1))
        return false;
    if (saved.progress.count != 1)
        return fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: its agents or counts are not valid",
                    file->path);
    return saved.progress.items->fingerprint == fingerprint ||
           fail(scratch->context, WEND_BAD_INPUT,
                "%s is of another run: its map or settings differ. Give the same ones, or start again without "
                "resuming",
                file->path);
}

static bool resume_from(pool *scratch, crowd_run *run, uint64_t fingerprint, const input *file)
{
    checkpoint saved = {0};
    section sections[SECTIONS];
    list_sections(run->plan, &saved, sections);
    if (!check_fingerprint(scratch, file, fingerprint) ||
        !load_sections(scratch, file, &FORMAT, sections, SECTIONS))
        return false;
    if (saved.progress.count != 1 || !is_sound(run->plan, &saved))
        return fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: its agents or counts are not valid",
                    file->path);
    run->outcome.info.checkpoints++;
    return saved.ending.count > 0 ? restore_ending(run, &saved) : restore_state(run, &saved);
}

bool load_checkpoint(pool *memory, crowd_run *run, uint64_t fingerprint, const char *path,
                     warning_list *warnings)
{
    pool scratch = new_pool(memory->context);
    input file;
    bool is_loaded =
        load_input(&scratch, path, &file) && load_sections(&scratch, &file, &FORMAT, &(section){0}, 0);
    is_loaded = is_loaded && (version_of(&file) < FORMAT.version
                                  ? resume_old_checkpoint(memory, &scratch, run, &file, &FORMAT, warnings)
                                  : resume_from(&scratch, run, fingerprint, &file));
    pool_free(&scratch);
    return is_loaded;
}
