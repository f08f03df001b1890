#include "crowd/state/positions.h"

#include "graph/coordinates.h"

/* An agent who is out. */
typedef struct {
    uint64_t trip;
    point at;
    uint32_t street;
    bool has_a_row;
} walker_seen;

typedef struct {
    pool scratch;
    const run_state *state;
    LIST(walker_seen) seen;
} position_search;

/* One who walks is reckoned back from when it will stop, at the present speed. One who queues is at the front.
 */
static street_point place_of(const run_state *state, const whole_agent *one)
{
    const course_row *courses = town_table(&state->plan->flat, TABLE_courses).rows;
    const agent_row *agent = &one->agent;
    if (agent->flags & PARKED && !(agent->flags & ON_STREET))
        return (street_point){courses[agent->course].side / 2, one->diary.behind};
    const course_row *course = &courses[agent->flags & PARKED ? one->diary.behind : agent->course];
    double ms_per_cm =
        (double)agent->pace_ms * state->books.conditions[agent->course].slowdown / PACE_CM / UNIT;
    uint32_t stop_cm = agent->flags & ARRIVING ? agent->goal_cm : course->to_cm;
    uint32_t left_cm = (uint32_t)fmin(excess_of(one->due_ms, state->clock.now_ms) / fmax(ms_per_cm, 1e-3),
                                      apart_by(course->from_cm, stop_cm));
    return (street_point){course->side / 2, course->side % 2 ? stop_cm + left_cm : excess_of(stop_cm, left_cm)};
}

static bool see_agents(void *user, const whole_agent *agents, uint32_t count)
{
    position_search *job = user;
    const run_plan *plan = job->state->plan;
    for (const whole_agent *one = agents; one < agents + count; one++) {
        street_point at = place_of(job->state, one);
        const walker_seen seen = {trip_name(one->diary.set_out_ms, one->agent.key),
                                  place_of_street_point(plan->shared.map, at), at.street, false};
        if (plan->notes.items[one->cohort].event == NONE && !PUSH(&job->scratch, job->seen, seen))
            return false;
    }
    return true;
}

/* The order is a shuffle that is the same on every back end. */
static keyed_index *shuffle(position_search *job)
{
    keyed_index *order = NULL;
    point *places = NULL;
    uint32_t count = job->seen.count;
    if (!ALLOCATE(&job->scratch, order, count) || !ALLOCATE(&job->scratch, places, count))
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        order[i] = (keyed_index){scramble(job->seen.items[i].trip), i};
        places[i] = job->seen.items[i].at;
    }
    places = in_source_coordinates(&job->scratch, job->state->plan->shared.map, places, count);
    for (uint32_t i = 0; places && i < count; i++)
        job->seen.items[i].at = places[i];
    return places && sort_by_key(&job->scratch, order, count) ? order : NULL;
}

static void seat(position_table *table, uint32_t row, walker_seen *one)
{
    table->rows[row].trip += table->trips[row] != 0 && table->trips[row] != one->trip;
    table->rows[row].at = (wend_point){one->at.x, one->at.y};
    table->rows[row].street = one->street;
    table->trips[row] = one->trip;
    one->has_a_row = true;
}

static bool fill_rows(position_search *job, position_table *table)
{
    const keyed_index *order = shuffle(job);
    uint32_t count = job->seen.count, next = 0;
    index_list idle = {0};
    if (!order)
        return false;
    for (uint32_t row = 0; row < table->count; row++) {
        uint32_t place = find_key(order, count, scramble(table->trips[row]));
        if (place < count && job->seen.items[order[place].index].trip == table->trips[row] &&
            !job->seen.items[order[place].index].has_a_row)
            seat(table, row, &job->seen.items[order[place].index]);
        else if (!PUSH(&job->scratch, idle, row))
            return false;
    }
    for (const uint32_t *row = idle.items; row < idle.items + idle.count; row++) {
        while (next < count && job->seen.items[order[next].index].has_a_row)
            next++;
        if (next < count) {
            seat(table, *row, &job->seen.items[order[next].index]);
        } else if (table->trips[*row] == 0 &&
                   count > 0) { /* It has been nowhere yet, so it stands beside another. */
            walker_seen other = job->seen.items[order[*row % count].index];
            other.trip = UINT64_MAX;
            seat(table, *row, &other);
        }
    }
    return true;
}

static bool make_table(pool *memory, const run_plan *plan, position_table *table)
{
    uint32_t count = (uint32_t)plan->agents;
    const point *start = in_source_coordinates(memory, plan->shared.map, street_line(plan->shared.map, 0), 1);
    if (!start || !ALLOCATE(memory, table->rows, count) || !ALLOCATE(memory, table->trips, count))
        return false;
    for (; table->count < count; table->count++)
        table->rows[table->count].at = (wend_point){start->x, start->y};
    return true;
}

bool find_positions(pool *memory, run_state *state, position_table *table)
{
    position_search job = {.scratch = new_pool(memory->context), .state = state};
    bool found = (table->count > 0 || make_table(memory, state->plan, table)) && recall_agents(state) &&
                 visit_agents(&state->everyone, see_agents, &job) && fill_rows(&job, table);
    pool_free(&job.scratch);
    return found;
}
