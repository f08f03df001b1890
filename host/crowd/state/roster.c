#include "crowd/state/roster.h"

#include "base/cluster.h"

bool make_blocks(pool *memory, uint32_t count, run_roster *made)
{
    if (!ALLOCATE(memory, made->blocks, count) ||
        !ALLOCATE(memory, made->rows.parties, (size_t)count * made->plan->flat.cohort_count))
        return false;
    made->rows.party_count = count * made->plan->flat.cohort_count;
    for (; made->block_count < count; made->block_count++)
        made->blocks[made->block_count].memory = new_pool(memory->context);
    return true;
}

enum { FOLLOWED_BITS = 1 << 21 };

bool make_roster(pool *memory, const run_plan *plan, run_roster *made)
{
    *made = (run_roster){.plan = plan, .drawn_until_ms = plan->first_ms};
    uint32_t count =
        plan->is_alone ? plan->block_count : own_share(memory->context, plan->block_count, &made->first_block);
    return make_blocks(memory, count, made);
}

void roster_free(run_roster *everyone)
{
    for (uint32_t b = 0; b < everyone->block_count; b++)
        pool_free(&everyone->blocks[b].memory);
    everyone->block_count = everyone->rows.party_count = 0;
}

static bool note_end(const run_plan *plan, uint32_t cohort_number, const party_rows *rows, uint32_t i,
                     roster_block *block)
{
    const agent_row *agent = &rows->agents[i];
    const diary_row *diary = &rows->diaries[i];
    uint32_t event_number = plan->notes.items[cohort_number].event;
    if (event_number != NONE) {
        event_tally *tally = &block->events[event_number];
        *(agent->flags & GAVE_UP ? &tally->abandoned : &tally->arrived) += 1;
        tally->last_ms = most_of(tally->last_ms, diary->ended_ms);
    }
    return !(agent->flags & HAS_PASSED) ||
           PUSH(&block->memory, block->passers, (keyed_index){trip_name(diary->set_out_ms, agent->key), 0});
}

bool note_ends(const run_plan *plan, uint32_t cohort_number, const party_rows *rows, roster_block *block)
{
    bool ends_matter = plan->notes.items[cohort_number].event != NONE || plan->shared.through_street != NONE;
    for (uint32_t i = 0; ends_matter && i < rows->count; i++)
        if (rows->due_ms[i] == NONE && !note_end(plan, cohort_number, rows, i, block))
            return false;
    return true;
}

/* The rest keep their order, which is roughly that of where they set out. */
static bool retire_ended(const run_plan *plan, uint32_t cohort_number, party_rows *rows, roster_block *block)
{
    uint32_t kept = 0, watched = 0;
    if (!note_ends(plan, cohort_number, rows, block))
        return false;
    const party_rows own = *rows;
    for (uint32_t i = 0; i < own.count; i++) {
        uint32_t stays = own.due_ms[i] != NONE;
        watched += stays & ((own.agents[i].flags & WATCHED) != 0);
        own.due_ms[kept] = own.due_ms[i];
        own.agents[kept] = own.agents[i];
        own.diaries[kept] = own.diaries[i];
        if (own.trails)
            own.trails[kept] = own.trails[i];
        kept += stays;
    }
    rows->count = kept;
    block->watched += watched;
    return true;
}

static bool move_column(pool *memory, void *pointer, uint32_t count, uint32_t room, size_t size)
{
    void *old = NULL, *grown = pool_allocate(memory, room, size);
    memcpy(&old, pointer, sizeof old);
    if (!grown)
        return false;
    if (count > 0)
        memcpy(grown, old, count * size);
    pool_release(memory, old);
    memcpy(pointer, &grown, sizeof grown);
    return true;
}

/* Agents are most of a large run's memory, so a party grows by little at a time. */
static bool make_room(pool *memory, const cohort *group, party_rows *rows)
{
    uint32_t count = rows->count, room = count + count / 4 + 64;
    if (!move_column(memory, &rows->due_ms, count, room, sizeof(uint32_t)) ||
        !move_column(memory, &rows->agents, count, room, sizeof(agent_row)) ||
        !move_column(memory, &rows->diaries, count, room, sizeof(diary_row)) ||
        (keeps_trails(group) && !move_column(memory, &rows->trails, count, room, sizeof(trail_row))))
        return false;
    rows->room = room;
    return true;
}

/* The place for one more, or NONE on failure. */
static uint32_t next_place(run_roster *everyone, uint32_t own_block, uint32_t cohort_number, party_rows **rows)
{
    *rows = party_in(everyone, own_block, cohort_number);
    if ((*rows)->count == (*rows)->room &&
        !make_room(&everyone->blocks[own_block].memory, &everyone->plan->flat.cohorts[cohort_number], *rows))
        return NONE;
    return (*rows)->count++;
}

bool add_agent(run_roster *everyone, uint32_t own_block, const whole_agent *one)
{
    party_rows *rows = NULL;
    uint32_t place = next_place(everyone, own_block, one->cohort, &rows);
    if (place == NONE)
        return false;
    rows->due_ms[place] = one->due_ms;
    rows->agents[place] = one->agent;
    rows->diaries[place] = one->diary;
    if (rows->trails)
        rows->trails[place] = one->trail;
    everyone->blocks[own_block].watched += (one->agent.flags & WATCHED) != 0;
    return true;
}

typedef struct {
    run_roster *everyone;
    uint32_t until_ms, own_block;
} renewal;

static bool is_followed(const trip_list *followed, uint64_t name)
{
    uint32_t place = find_key(followed->items, followed->count, name);
    return place < followed->count && followed->items[place].key == name;
}

bool enlist_trips(run_roster *everyone, uint32_t own_block, const departures *trips)
{
    party_rows *parties = party_in(everyone, own_block, 0);
    uint32_t watched = 0;
    for (uint32_t i = 0, count = trips->count; i < count; i++) {
        party_rows *rows = parties + trips->cohorts[i];
        uint32_t key = trips->keys[i], set_out_ms = trips->set_out_ms[i],
                 flags = trips->are_watched[i] & WATCHED;
        if (trips->from_spots[i] == NONE)
            continue;
        if (rows->count == rows->room && !make_room(&everyone->blocks[own_block].memory,
                                                    &everyone->plan->flat.cohorts[trips->cohorts[i]], rows))
            return false;
        watched += flags / WATCHED;
        if (everyone->followed.count > 0 && everyone->followed_bits[key % FOLLOWED_BITS / 8] >> key % 8 & 1 &&
            is_followed(&everyone->followed, trip_name(set_out_ms, key)))
            flags |= FOLLOWED;
        uint32_t place = rows->count++;
        rows->agents[place] = (agent_row){.course = trips->from_spots[i],
                                          .goal_side = trips->to_spots[i],
                                          .key = key,
                                          .flags = (uint16_t)flags};
        rows->diaries[place] = (diary_row){.set_out_ms = set_out_ms};
        rows->due_ms[place] = set_out_ms;
    }
    everyone->blocks[own_block].watched += watched;
    return true;
}

static bool enlist(void *user, const departures *trips)
{
    const renewal *job = user;
    return enlist_trips(job->everyone, job->own_block, trips);
}

bool enlist_block(run_roster *rows, uint32_t own_block, uint32_t block, uint32_t from_ms, uint32_t until_ms)
{
    renewal job = {rows, until_ms, own_block};
    return until_ms <= from_ms || draw_departures(rows->plan, block, from_ms, until_ms, enlist, &job);
}

static bool renew_block(void *shared, uint32_t worker, uint32_t own_block)
{
    const renewal *job = shared;
    run_roster *everyone = job->everyone;
    (void)worker;
    everyone->blocks[own_block].watched = 0;
    for (uint32_t c = 0; c < everyone->plan->flat.cohort_count; c++)
        if (!retire_ended(everyone->plan, c, party_in(everyone, own_block, c), &everyone->blocks[own_block]))
            return false;
    return enlist_block(everyone, own_block, everyone->first_block + own_block, everyone->drawn_until_ms,
                        job->until_ms);
}

bool renew_roster(run_roster *everyone, uint32_t until_ms)
{
    renewal job = {everyone, until_ms, 0};
    bool is_renewed =
        run_in_parallel(everyone->plan->memory.context,
                        (parallel_loop){.count = everyone->block_count, .work = renew_block, .job = &job});
    everyone->drawn_until_ms = most_of(everyone->drawn_until_ms, until_ms);
    return is_renewed;
}

void count_agents_present(const run_roster *everyone, tally_row *tallies)
{
    const crowd_plan *flat = &everyone->plan->flat;
    for (size_t row = 0; row < tally_count(&flat->census); row++)
        tallies[row].counts.present = tallies[row].counts.parked = 0;
    for (uint32_t p = 0; p < everyone->rows.party_count; p++) {
        const party_rows *rows = &everyone->rows.parties[p];
        tally_row *own = tallies + (size_t)cohort_of_party(flat, p)->row.group * flat->census.course_count;
        for (uint32_t i = 0; i < rows->count; i++) {
            uint32_t flags = rows->agents[i].flags;
            if (rows->due_ms[i] == NONE || !(flags & ON_STREET))
                continue;
            count_row *here = &own[flags & PARKED ? rows->diaries[i].behind : rows->agents[i].course].counts;
            here->present++;
            here->parked += (flags & PARKED) != 0;
        }
    }
}

typedef struct {
    agent_visitor *visit;
    void *user;
} agent_visit;

static bool pass_on_agents(void *user, const void *rows, uint32_t count)
{
    const agent_visit *own = user;
    return own->visit(own->user, rows, count);
}

static bool list_started(pool *memory, const run_roster *everyone, uint32_t own_block, whole_agent **listed,
                         uint32_t *count)
{
    size_t most = 0;
    for (uint32_t c = 0; c < everyone->plan->flat.cohort_count; c++)
        most += party_in(everyone, own_block, c)->count;
    if (!ALLOCATE(memory, *listed, most))
        return false;
    for (uint32_t c = 0; c < everyone->plan->flat.cohort_count; c++) {
        const party_rows *rows = party_in(everyone, own_block, c);
        for (uint32_t i = 0; i < rows->count; i++)
            if (rows->due_ms[i] != NONE && rows->agents[i].flags & STARTED)
                (*listed)[(*count)++] = agent_of(rows, c, i);
    }
    return true;
}

/* Every rank has as many blocks. */
bool visit_agents(const run_roster *everyone, agent_visitor *visit, void *user)
{
    pool scratch = new_pool(everyone->plan->memory.context);
    agent_visit own = {visit, user};
    bool going = true;
    for (uint32_t b = 0; going && b < everyone->block_count; b++) {
        whole_agent *listed = NULL;
        uint32_t count = 0;
        going = list_started(&scratch, everyone, b, &listed, &count) &&
                visit_rows_of_ranks(scratch.context, listed, count, sizeof *listed, pass_on_agents, &own);
        pool_free(&scratch);
    }
    return going;
}

bool tally_events(const run_roster *everyone, event_tally events[static MOST_MEMBERS])
{
    wend_context *context = everyone->plan->memory.context;
    size_t count = everyone->plan->settings.events.count;
    uint32_t last_ms[MOST_MEMBERS] = {0};
    memset(events, 0, MOST_MEMBERS * sizeof *events);
    if (count == 0)
        return true;
    for (const roster_block *block = everyone->blocks; block < everyone->blocks + everyone->block_count;
         block++)
        for (size_t e = 0; e < count; e++) {
            events[e].arrived += block->events[e].arrived;
            events[e].abandoned += block->events[e].abandoned;
            last_ms[e] = most_of(last_ms[e], block->events[e].last_ms);
        }
    if (!sum_over_ranks(context, events, count * sizeof *events / sizeof(uint32_t), sizeof(uint32_t)) ||
        !max_over_ranks(context, last_ms, count))
        return false;
    for (size_t e = 0; e < count; e++)
        events[e].last_ms = last_ms[e];
    return true;
}

typedef struct {
    pool *memory;
    trip_list *all;
} gathering;

static bool add_passers(void *user, const void *rows, uint32_t count)
{
    const gathering *own = user;
    const trip_list more = {(keyed_index *)rows, count, count};
    return APPEND_LIST(own->memory, *own->all, more);
}

bool list_passers(pool *memory, const run_roster *everyone, trip_list *passers)
{
    gathering own = {memory, passers};
    for (const roster_block *block = everyone->blocks; block < everyone->blocks + everyone->block_count;
         block++)
        if (!visit_rows_of_ranks(memory->context, block->passers.items, block->passers.count,
                                 sizeof(keyed_index), add_passers, &own))
            return false;
    return sort_by_key(memory, passers->items, passers->count);
}

bool follow_trips(pool *memory, const run_roster *earlier, run_roster *everyone)
{
    if (!list_passers(memory, earlier, &everyone->followed) ||
        !ALLOCATE(memory, everyone->followed_bits, FOLLOWED_BITS / 8))
        return false;
    for (uint32_t i = 0; i < everyone->followed.count; i++) {
        uint32_t key = (uint32_t)everyone->followed.items[i].key;
        everyone->followed_bits[key % FOLLOWED_BITS / 8] |= (uint8_t)(1U << key % 8);
    }
    return true;
}
