#include "crowd/state/outing.h"

#include "base/parallel.h"

bool make_outing(pool *memory, const run_roster *everyone, uint32_t most_blocks, outing *made)
{
    *made =
        (outing){.own = {.plan = everyone->plan}, .most_blocks = least_of(most_blocks, everyone->block_count)};
    return make_blocks(memory, made->most_blocks, &made->own);
}

/* Empties one roster's block, and adds those of it who are still out to another's. */
static bool move_block(run_roster *from, uint32_t from_block, run_roster *to, uint32_t to_block)
{
    for (uint32_t c = 0; c < from->plan->flat.cohort_count; c++) {
        party_rows *rows = party_in(from, from_block, c);
        for (uint32_t i = 0; to && i < rows->count; i++) {
            if (rows->due_ms[i] == NONE)
                continue;
            const whole_agent one = agent_of(rows, c, i);
            if (!add_agent(to, to_block, &one))
                return false;
        }
        rows->count = 0;
    }
    from->blocks[from_block].watched = 0;
    return true;
}

typedef struct {
    run_roster *everyone;
    outing *some;
    uint32_t until_ms;
    bool keeps_agents;
} outing_job;

static bool begin_block(void *shared, uint32_t worker, uint32_t slot)
{
    const outing_job *job = shared;
    run_roster *everyone = job->everyone;
    uint32_t block = job->some->first + slot;
    (void)worker;
    return move_block(everyone, block, &job->some->own, slot) &&
           enlist_block(&job->some->own, slot, everyone->first_block + block, everyone->drawn_until_ms,
                        job->until_ms);
}

static bool end_block(void *shared, uint32_t worker, uint32_t slot)
{
    const outing_job *job = shared;
    run_roster *everyone = job->everyone;
    uint32_t block = job->some->first + slot;
    (void)worker;
    for (uint32_t c = 0; c < everyone->plan->flat.cohort_count; c++)
        if (!note_ends(everyone->plan, c, party_in(&job->some->own, slot, c), &everyone->blocks[block]))
            return false;
    return move_block(&job->some->own, slot, job->keeps_agents ? everyone : NULL, block);
}

static bool for_each_block(outing_job job, bool (*work)(void *, uint32_t, uint32_t))
{
    uint32_t count = least_of(job.some->most_blocks, job.everyone->block_count - job.some->first);
    return run_in_parallel(job.everyone->plan->memory.context,
                           (parallel_loop){.count = count, .work = work, .job = &job});
}

bool begin_outing(run_roster *everyone, uint32_t first, uint32_t until_ms, outing *some)
{
    some->first = first;
    some->own.followed = everyone->followed;
    some->own.followed_bits = everyone->followed_bits;
    return for_each_block((outing_job){everyone, some, until_ms, false}, begin_block);
}

bool end_outing(run_roster *everyone, bool keeps_agents, outing *some)
{
    return for_each_block((outing_job){everyone, some, 0, keeps_agents}, end_block);
}
