/* The reference's table of functions. It counts where its agents are afresh after each window. */
#include "backend/reference/reference.h"

static bool reference_start(const backend *engine, const crowd_plan *plan, ledger *books, void **simulation)
{
    reference_run *run = allocate_owner(engine->context, sizeof *run);
    *simulation = run;
    if (!run)
        return false;
    run->plan = plan;
    run->books = books;
    return ALLOCATE(&run->memory, run->choices, plan->census.way_count);
}

static bool reference_take_agents(void *simulation, roster *everyone)
{
    ((reference_run *)simulation)->everyone = everyone;
    return true;
}

static bool reference_return_agents(void *simulation)
{
    return reference_take_agents(simulation, NULL);
}

static void count_present(const reference_run *run)
{
    tally_row *tallies = run->books->tallies;
    for (size_t row = 0; row < tally_count(&run->plan->census); row++)
        tallies[row].counts.present = tallies[row].counts.parked = 0;
    for (uint32_t p = 0; p < run->everyone->party_count; p++) {
        const party_rows *rows = &run->everyone->parties[p];
        tally_row *own =
            tallies + (size_t)cohort_of_party(run->plan, p)->row.group * run->plan->census.course_count;
        for (uint32_t i = 0; i < rows->count; i++) {
            const agent_row *agent = &rows->agents[i];
            if (rows->due_ms[i] == NONE || !(agent->flags & ON_STREET))
                continue;
            count_row *here = &own[agent->flags & PARKED ? rows->diaries[i].behind : agent->course].counts;
            here->present++;
            here->parked += (agent->flags & PARKED) != 0;
        }
    }
}

static bool reference_advance(void *simulation, window_row window)
{
    reference_run *run = simulation;
    run->window = window;
    if (window.phase != FREE_FLOW)
        reference_take_census(run);
    for (uint32_t p = 0; p < run->everyone->party_count; p++)
        for (uint32_t i = 0; i < run->everyone->parties[p].count; i++)
            reference_walk(run, cohort_of_party(run->plan, p), &run->everyone->parties[p], i);
    if (window.phase != FREE_FLOW)
        count_present(run);
    return true;
}

static bool reference_read(void *simulation)
{
    (void)simulation;
    return true;
}

static bool reference_count_own(void *simulation, count_row *own)
{
    const reference_run *run = simulation;
    for (size_t row = 0; row < tally_count(&run->plan->census); row++)
        own[row] = run->books->tallies[row].counts;
    return true;
}

static bool reference_set_elsewhere(void *simulation, const count_row *others)
{
    ((reference_run *)simulation)->elsewhere = others;
    return true;
}

static void reference_stop(void *simulation)
{
    pool_free(&((reference_run *)simulation)->memory);
}

bool open_reference(backend *engine)
{
    static const backend_ops OPS = {.sweep = reference_sweep,
                                    .choose = reference_choose_paths,
                                    .look = reference_look,
                                    .build_fields = reference_build_fields,
                                    .start = reference_start,
                                    .take_agents = reference_take_agents,
                                    .return_agents = reference_return_agents,
                                    .advance = reference_advance,
                                    .read = reference_read,
                                    .count_own = reference_count_own,
                                    .set_elsewhere = reference_set_elsewhere,
                                    .stop = reference_stop};
    engine->ops = &OPS;
    engine->on_host = engine;
    engine->is_the_judge = true;
    engine->info.name = "reference";
    engine->info.device = "plain C";
    engine->info.threads = 1;
    return true;
}
