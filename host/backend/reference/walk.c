/* Walking, crossing and queuing. */
#include "backend/reference/reference.h"
#include "kernels/common/random.h"

/* One agent in a run. */
typedef struct {
    reference_run *run;
    const cohort_row *cohort;
    walker who;
    uint32_t *due_ms;
    diary_row *diary;
    trip_totals *trips;
} person;

static bool is_counted(const person *p, uint64_t at_ms)
{
    return at_ms >= p->cohort->count_from_ms && at_ms < p->cohort->count_until_ms;
}

static size_t row_of(const person *p, uint32_t course)
{
    return (size_t)p->cohort->group * p->run->plan->census.course_count + course;
}

static void end_trip(const person *p, bool has_arrived)
{
    agent_row *agent = p->who.agent;
    if (has_arrived) {
        p->trips->arrived++;
    } else {
        p->trips->abandoned++;
        agent->flags |= GAVE_UP;
    }
    if (agent->flags & FOLLOWED && is_counted(p, *p->due_ms))
        p->run->books->records[row_of(p, agent->course)].followed_ends++;
    p->diary->ended_ms = *p->due_ms;
    *p->due_ms = NONE;
}

/* Whether a walk along a course from `from_cm` stops at the goal. One at the end of a stretch is in the next.
 */
static bool meets_goal(const agent_row *agent, const course_row *course, uint32_t from_cm)
{
    if (course->side / 2 != agent->goal_side / 2 ||
        (agent->goal_cm == course->to_cm && course->flags & GOES_ON))
        return false;
    return least_of(from_cm, course->to_cm) <= agent->goal_cm &&
           agent->goal_cm <= most_of(from_cm, course->to_cm);
}

static uint32_t stop_in(const agent_row *agent, const course_row *course, uint32_t from_cm)
{
    return meets_goal(agent, course, from_cm) ? agent->goal_cm : course->to_cm;
}

static bool needs_room(const agent_row *agent, const course_row *course, uint32_t from_cm)
{
    uint32_t length_cm = apart_by(from_cm, stop_in(agent, course, from_cm));
    return length_cm >= SHORTEST_WALK_CM || length_cm == apart_by(course->from_cm, course->to_cm);
}

/* When someone who comes to a crossing now steps off the kerb. */
static uint64_t time_of_crossing(const agent_row *agent, const course_row *course, uint64_t now_ms)
{
    uint64_t cycle_ms = 100 * (uint64_t)course->cycle_ds;
    if (cycle_ms == 0)
        return now_ms + 100 * (uint64_t)course->wait_ds;
    if (course->flags & IS_FOR_HALF && luck_of(agent->key, (uint32_t)LUCK_SIGNALS + course->offset_ds) % 2 == 1)
        return now_ms;
    uint64_t since_green_ms = (now_ms + 100 * (uint64_t)course->offset_ds) % cycle_ms;
    return since_green_ms < 100 * (uint64_t)course->green_ds ? now_ms : now_ms - since_green_ms + cycle_ms;
}

static void count_passing(const person *p, uint64_t at_ms)
{
    agent_row *agent = p->who.agent;
    tally_row *tally = &p->run->books->tallies[row_of(p, agent->course)];
    if (p->who.town->courses[agent->course].side / 2 == p->cohort->through_street)
        agent->flags |= HAS_PASSED;
    if (!is_counted(p, at_ms))
        return;
    tally->counts.passed++;
    for (uint32_t word = 0; word < SIGNATURE_WORDS; word++)
        for (uint32_t byte = 0; byte < 4; byte++)
            tally->signature[word] += (agent->key >> (8 * byte + word) & 1) << 8 * byte;
    if (agent->flags & FOLLOWED)
        p->run->books->records[row_of(p, agent->course)].followed_passes++;
}

static void watch(const person *p, uint32_t from_cm, uint32_t to_cm, uint64_t start_ms)
{
    roster *everyone = p->run->everyone;
    const agent_row *agent = p->who.agent;
    if (everyone->log.count++ < everyone->log.room)
        everyone->strides[everyone->log.count - 1] =
            (stride_row){.key = agent->key,
                         .set_out_ms = p->diary->set_out_ms,
                         .archetype = p->who.kind->number,
                         .side = p->who.town->courses[agent->course].side,
                         .from_cm = from_cm,
                         .to_cm = to_cm,
                         .start_ms = (uint32_t)start_ms,
                         .stop_ms = *p->due_ms - 1,
                         .goal_street = agent->goal_side / 2,
                         .goal_cm = agent->goal_cm,
                         .waypoint = follows_plan(p->who.kind->strategy) ? p->who.trail->plan.waypoint : NONE};
}

/* In free flow there is no census. So an agent adds itself once for each that would have found it here. */
static void count_stay(const person *p, uint32_t entered_ms)
{
    uint64_t window_ms = p->run->plan->census.window_ms, census_ms = p->cohort->count_from_ms;
    if (entered_ms >= census_ms)
        census_ms += ((entered_ms - census_ms) / window_ms + 1) * window_ms;
    for (; census_ms <= *p->due_ms && is_counted(p, census_ms); census_ms += window_ms)
        p->run->books->tallies[row_of(p, p->who.agent->course)].counts.present++;
}

/* Walks the agent's course from `from_cm`, at the speed that the stretch allows now. */
static void walk_course(const person *p, uint32_t from_cm)
{
    agent_row *agent = p->who.agent;
    const course_row *course = &p->who.town->courses[agent->course];
    uint32_t to_cm = stop_in(agent, course, from_cm), length_cm = apart_by(from_cm, to_cm);
    if (meets_goal(agent, course, from_cm))
        agent->flags |= ARRIVING;
    if (needs_room(agent, course, from_cm))
        agent->flags |= ON_STREET;
    if (goes_by_sight(p->who.kind->strategy))
        agent->plan.search.patience_cm -= least_of(length_cm, agent->plan.search.patience_cm);

    bool stays_on_the_kerb = agent->flags & ARRIVING && length_cm == 0;
    uint32_t entered_ms = *p->due_ms;
    uint64_t start_ms = entered_ms;
    if (from_cm == course->from_cm && !stays_on_the_kerb)
        start_ms = time_of_crossing(agent, course, start_ms);
    uint64_t pace = (uint64_t)agent->pace_ms * p->who.town->conditions[agent->course].slowdown;
    if (least_of(from_cm, to_cm) < course->count_cm && course->count_cm <= most_of(from_cm, to_cm))
        count_passing(p, start_ms + apart_by(from_cm, course->count_cm) * pace / PACE_CM / UNIT);
    uint64_t stop_ms =
        start_ms + length_cm * pace / PACE_CM / UNIT + 1; /* Rounded up, so time always passes. */
    *p->due_ms = stop_ms < NONE ? (uint32_t)stop_ms : NONE - 1;
    if (p->run->window.phase == FREE_FLOW && agent->flags & ON_STREET)
        count_stay(p, entered_ms);
    if (agent->flags & WATCHED && stop_ms > p->cohort->count_from_ms && start_ms < p->cohort->count_until_ms)
        watch(p, from_cm, to_cm, start_ms);
}

/* The most people that an agent may be among. For a guest, that counts all its courses in this window. */
static uint32_t throng_of(const person *p)
{
    const agent_row *agent = p->who.agent;
    uint32_t people = agent->flags & ON_STREET ? p->who.town->conditions[agent->course].pressure : 0;
    if (p->cohort->group == CROWD)
        return people;
    if (p->diary->throng_ms != p->run->window.from_ms || p->diary->throng < people)
        p->diary->throng = people;
    p->diary->throng_ms = p->run->window.from_ms;
    return p->diary->throng;
}

static bool is_held(const person *p, uint32_t next)
{
    bool is_pressed = throng_of(p) >= p->who.town->conditions[next].threshold;
    return p->cohort->queues &&
           (is_pressed || (p->cohort->group == GUESTS && !(p->who.agent->flags & ON_STREET)));
}

static void enter(const person *p, uint32_t next, uint32_t from_cm)
{
    agent_row *agent = p->who.agent;
    bool joins = needs_room(agent, &p->who.town->courses[next], from_cm), parks = is_held(p, next) && joins;
    if (parks && p->cohort->group == CROWD && p->who.town->conditions[next].wait_s >= UNBEARABLE_WAIT_S) {
        end_trip(p, false);
        return;
    }
    if (joins)
        p->run->books->tallies[row_of(p, next)].counts.joined++;
    if (parks) {
        p->diary->behind = agent->flags & ON_STREET ? agent->course : from_cm;
        agent->flags |= PARKED;
    }
    agent->course = next;
    if (!parks)
        walk_course(p, from_cm);
}

/* When a ticket is called: 0 if it had no wait, and NONE if it is not called yet. */
static uint32_t time_of_call(const person *p, const queue_row *queue, uint32_t ticket)
{
    uint32_t window_ms = p->run->plan->census.window_ms, now_ms = p->run->window.from_ms;
    int64_t place = (int32_t)(ticket - queue->called_from), supply = queue->called_to - queue->called_from;
    if (place >= supply)
        return NONE;
    if (place >= 0)
        return now_ms + (uint32_t)(place * window_ms / supply);
    if (queue->batch_from == queue->last_from)
        return 0;
    uint32_t last_supply = queue->last_to - queue->last_from, last_place = ticket - queue->last_from;
    return now_ms - window_ms +
           (uint32_t)(least_of(last_place, last_supply) * (uint64_t)window_ms / most_of(last_supply, 1));
}

/* Returns whether the agent has left its queue. */
static bool stand_in_queue(const person *p)
{
    agent_row *agent = p->who.agent;
    const queue_row *queue = &p->who.town->queues[agent->course];
    uint32_t came_ms = *p->due_ms;
    if (!(agent->flags & TICKETED))
        p->diary->ticket = queue->batch_from + random_below(luck_of(agent->key, LUCK_TICKETS + came_ms),
                                                            queue->joined - queue->batch_from);
    agent->flags |= TICKETED;
    uint32_t called_ms = time_of_call(p, queue, p->diary->ticket);
    if (called_ms == NONE)
        return false;
    *p->due_ms = most_of(came_ms, called_ms);
    if (*p->due_ms >= p->cohort->count_from_ms) {
        record_row *record = &p->run->books->records[row_of(p, agent->course)];
        record->waited_ms += *p->due_ms - came_ms;
        record->longest_wait_ms = most_of(record->longest_wait_ms, *p->due_ms - came_ms);
    }
    agent->flags -= PARKED + TICKETED;
    walk_course(p, agent->flags & ON_STREET ? p->who.town->courses[agent->course].from_cm : p->diary->behind);
    p->diary->throng_ms = p->run->window.from_ms;
    p->diary->throng =
        least_of(queue->joined - queue->last_from, queue->called_to - queue->called_from) / PERSON;
    return true;
}

static void remember(const walker *who, uint32_t course)
{
    if (!goes_by_sight(who->kind->strategy))
        return;
    memmove(who->trail->streets + 1, who->trail->streets, (REMEMBERED_STREETS - 1) * sizeof(uint32_t));
    who->trail->streets[0] = who->town->courses[course].side / 2;
}

/* At the target, the way into the goal's street. Anywhere else, what the strategy says. */
static uint32_t choose_way(const person *p, uint32_t junction, const way_row *arrival)
{
    const walker *who = &p->who;
    if (junction == who->agent->target)
        return who->town->way_of_side[who->agent->goal_side];
    if (follows_plan(who->kind->strategy))
        return reference_follow_plan(who, junction, arrival, p->run->choices);
    uint32_t way = reference_apply_rules(who, junction, arrival, p->run->choices);
    if (arrival && uses_fields(who->kind->strategy) && p->cohort->queues &&
        who->town->conditions[who->agent->course].is_near_a_queue)
        way = reference_go_round(who, junction, way);
    remember(who, way);
    return way;
}

static void leave_junction(const person *p, uint32_t junction, const way_row *arrival)
{
    const agent_row *agent = p->who.agent;
    bool is_out_of_patience = goes_by_sight(p->who.kind->strategy) && agent->plan.search.patience_cm == 0;
    if (junction == agent->target ? agent->flags & BETWEEN_JUNCTIONS : is_out_of_patience) {
        end_trip(p, junction == agent->target);
        return;
    }
    p->trips->decisions++;
    uint32_t way = choose_way(p, junction, arrival);
    enter(p, way, p->who.town->courses[way].from_cm);
}

static void set_out(const person *p)
{
    agent_row *agent = p->who.agent;
    if (agent->flags & BETWEEN_JUNCTIONS) {
        reference_start_at_junction(&p->who);
        leave_junction(p, agent->course, NULL);
        return;
    }
    uint32_t from_cm = reference_start_trip(&p->who);
    p->trips->started++;
    if (agent->flags & FOLLOWED && is_counted(p, *p->due_ms))
        p->run->books->records[row_of(p, agent->course)].followed_starts++;
    remember(&p->who, agent->course);
    enter(p, agent->course, from_cm);
}

static void move_on(const person *p)
{
    const world *town = p->who.town;
    const course_row *walked = &town->courses[p->who.agent->course];
    if (p->who.agent->flags & ARRIVING)
        end_trip(p, true);
    else if (walked->flags & GOES_ON)
        enter(p, walked->to, walked->to_cm);
    else
        leave_junction(p, walked->to, &town->ways[town->way_of_side[walked->side]]);
}

void reference_walk(reference_run *run, const cohort *group, const party_rows *rows, uint32_t index)
{
    const world town = world_of(group, run->books);
    trip_totals uncounted = {0}; /* An event's trips are read from its agents. */
    trail_row no_trail = {{0}};
    int era = run->window.from_ms < group->row.count_from_ms ? EARLY : LATE;
    agent_row *agent = &rows->agents[index];
    const person p = {
        run,
        &group->row,
        {&town, &group->row.archetype, agent, keeps_trails(group) ? &rows->trails[index] : &no_trail},
        &rows->due_ms[index],
        &rows->diaries[index],
        group->row.group == CROWD ? &run->books->trips[era] : &uncounted};
    if (agent->flags & PARKED && !stand_in_queue(&p))
        return;
    while (*p.due_ms < run->window.until_ms && !(agent->flags & PARKED))
        if (agent->flags & STARTED)
            move_on(&p);
        else
            set_out(&p);
}
