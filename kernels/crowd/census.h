/* The census of one stretch, between two windows: how crowded it is, and how many it calls from its queues. It
 * reads its own tallies, and of its neighbours only what they wrote a window ago, so stretches are counted in
 * any order.
 *
 * The two courses of a stretch share one rate: each gets half, plus what the other does not need. They share
 * its room too, but the other's people count for at most two thirds of it, so opposing crowds always get past
 * each other.
 *
 * A ring of full streets would wait for itself for ever. So a full course has a depth: one more than the least
 * among the courses that have a queue at its far end. Behind a real pinch that counts the streets to it. In a
 * ring it grows with each window, and past LOCKED_DEPTH the course lets in half its rate though it is full. */
#ifndef WEND_KERNELS_CROWD_CENSUS_H
#define WEND_KERNELS_CROWD_CENSUS_H

#include "kernels/crowd/layout.h"

/* The tables of the census, as X(qualified type, name). Those of depths and alarms have a half for odd windows
 * and a half for even ones. */
#define CENSUS_TABLES(X)                                                                                   \
    X(const stretch_row, stretches)                                                                        \
    X(const course_row, courses)                                                                           \
    X(const uint32_t, first_way)                                                                           \
    X(const uint16_t, slowdowns)                                                                           \
    X(const tally_row, tallies)                                                                            \
    X(const count_row, elsewhere) /* The agents of other ranks. */                                         \
    X(condition_row, conditions)                                                                           \
    X(queue_row, queues)                                                                                   \
    X(uint8_t, depths)  /* For each course. */                                                             \
    X(uint32_t, alarms) /* For each cell: the latest window in which there was a queue in or beside it. */ \
    X(stretch_totals, totals)                                                                              \
    X(stretch_peaks, peaks)

#define CENSUS_POINTER(type, name) GLOBAL type *name; // NOLINT(bugprone-macro-parentheses): it is a type.

typedef struct {
    CENSUS_TABLES(CENSUS_POINTER)
    census_row settings;
    window_row window;
    bool has_other_ranks;
} census;

static INLINE count_row sum_slices(const census_row *settings, GLOBAL const tally_row *tallies, uint32_t row)
{
    count_row sum = tallies[row].counts;
    for (uint32_t slice = 1; slice < settings->slice_count; slice++) {
        count_row more = tallies[(uint64_t)slice * settings->group_count * settings->course_count + row].counts;
        sum.present += more.present;
        sum.parked += more.parked;
        sum.joined += more.joined;
        sum.passed += more.passed;
    }
    return sum;
}

static INLINE count_row count_agents(const census *job, uint32_t group, uint32_t course)
{
    count_row sum = {0, 0, 0, 0};
    if (group == job->settings.group_count)
        return sum;
    uint32_t row = group * job->settings.course_count + course;
    sum = sum_slices(&job->settings, job->tallies, row);
    if (job->has_other_ranks) {
        sum.present += job->elsewhere[row].present;
        sum.parked += job->elsewhere[row].parked;
        sum.joined += job->elsewhere[row].joined;
        sum.passed += job->elsewhere[row].passed;
    }
    return sum;
}

static INLINE uint32_t as_people(const census *job, uint32_t of_crowd, uint32_t guests)
{
    uint64_t people =
        (of_crowd * job->settings.people_per_agent * PERSON >> PEOPLE_BITS) + (uint64_t)guests * PERSON;
    return people < MOST_PEOPLE ? (uint32_t)people : MOST_PEOPLE;
}

/* People per 1,000 m2. */
static INLINE uint16_t density_of(uint64_t people, uint32_t area_dm2)
{
    uint64_t density = people * 100000 / PERSON / area_dm2;
    return (uint16_t)(density < MOST_DENSITY ? density : MOST_DENSITY);
}

/* One course, as the last window has left it. All but its agents are people. */
typedef struct {
    count_row agents[GROUPS];
    uint32_t present, parked;
    uint32_t came, backlog; /* The second have joined, and have not been called. */
    uint32_t room;
} course_count;

static INLINE course_count count_course(const census *job, uint32_t course)
{
    GLOBAL const queue_row *queue = job->queues + course;
    course_count found;
    count_row crowd = found.agents[CROWD] = count_agents(job, CROWD, course);
    count_row guests = found.agents[GUESTS] = count_agents(job, GUESTS, course);
    int32_t left_over = (int32_t)(queue->joined - queue->called_from);
    found.present = as_people(job, crowd.present, guests.present);
    found.parked = as_people(job, crowd.parked, guests.parked);
    found.came = least_of(as_people(job, crowd.joined - queue->agents_joined[CROWD],
                                    guests.joined - queue->agents_joined[GUESTS]),
                          (uint32_t)(MOST_PEOPLE - left_over));
    found.backlog = excess_of((uint32_t)left_over + found.came, queue->called_to - queue->called_from);
    return found;
}

static INLINE GLOBAL uint8_t *depths_of(const census *job, uint32_t window_number)
{
    return job->depths + window_number % 2 * job->settings.course_count;
}

static INLINE uint32_t last_depth(const census *job, uint32_t course)
{
    return depths_of(job, job->window.number - 1)[course] % HAS_BACKLOG;
}

/* It falls by at most one a window, so that a ring that has begun to move goes on moving. */
static INLINE uint32_t find_depth(const census *job, uint32_t course, bool is_full)
{
    uint32_t least = NONE;
    if (is_full) {
        course_row own = job->courses[course];
        GLOBAL const uint8_t *earlier = depths_of(job, job->window.number - 1);
        uint32_t end = own.flags & GOES_ON ? own.to + 1 : job->first_way[own.to + 1];
        for (uint32_t next = own.flags & GOES_ON ? own.to : job->first_way[own.to]; next < end; next++)
            least = earlier[next] & HAS_BACKLOG ? least_of(least, earlier[next] % HAS_BACKLOG) : least;
    }
    return most_of(least == NONE ? 0 : least_of(least + 1, 2 * LOCKED_DEPTH),
                   excess_of(last_depth(job, course), 1));
}

/* Tells the junctions in a cell that there is a queue nearby. A standing one is worth avoiding from the cells
 * around it too. */
static INLINE void raise_alarm(const census *job, uint32_t cell, uint32_t wait_s)
{
    GLOBAL uint32_t *alarms = job->alarms + job->window.number % 2 * ALARM_CELLS;
    raise_shared(alarms + cell, job->window.number + 1);
    for (uint32_t i = 0; i < 9 && wait_s >= STANDING_WAIT_S; i++) {
        uint32_t column = (cell + i % 3 - 1) % ALARM_SIDE, row = (cell / ALARM_SIDE + i / 3 - 1) % ALARM_SIDE;
        raise_shared(alarms + row * ALARM_SIDE + column, job->window.number + 1);
    }
}

static INLINE bool is_alarmed(const census *job, uint32_t cell)
{
    return job->alarms[(job->window.number - 1) % 2 * ALARM_CELLS + cell] == job->window.number;
}

static INLINE uint16_t whole_people(uint32_t people)
{
    return (uint16_t)least_of(people / PERSON, 0xfffe);
}

/* Calls this window's tickets for one course, and fills in what its condition says of the queue. Returns
 * whether it has let people in though it is full. */
static INLINE bool call_tickets(const census *job, const stretch_row *stretch, uint32_t way,
                                const course_count *own, const course_count *other, condition_row *condition)
{
    uint32_t course = stretch->courses[way], other_course = stretch->courses[1 - way];
    uint32_t others_need = least_of(other->backlog + other->came,
                                    last_depth(job, other_course) > LOCKED_DEPTH ? stretch->rate : other->room);
    uint32_t rate = most_of(stretch->rate / 2, excess_of(stretch->rate, others_need));
    rate = most_of((uint32_t)((uint64_t)rate * stretch->green_share[way] / UNIT), 2);
    uint32_t depth = find_depth(job, course, own->room <= stretch->rate / 50);
    uint32_t supply = least_of(rate, depth > LOCKED_DEPTH ? most_of(own->room, rate / 2) : own->room);
    depths_of(job, job->window.number)[course] = (uint8_t)(depth + (own->backlog > 0 ? HAS_BACKLOG : 0U));

    queue_row queue = job->queues[course];
    queue.batch_from = queue.joined;
    queue.joined += own->came;
    queue.last_from = queue.called_from;
    queue.last_to = queue.called_to;
    queue.called_from = queue.joined - own->backlog;
    queue.called_to = queue.called_from + supply;
    queue.pace = job->window.number == 1 ? supply : (3 * queue.pace + supply) / 4;
    queue.people = own->present;
    queue.agents_joined[CROWD] = own->agents[CROWD].joined;
    queue.agents_joined[GUESTS] = own->agents[GUESTS].joined;
    job->queues[course] = queue;

    condition->threshold = own->backlog > 0 || supply == 0 ? 0 : (uint16_t)(whole_people(supply) + 1);
    condition->wait_s = 0;
    if (own->backlog > supply) {
        uint64_t wait_s = (uint64_t)(own->backlog - supply) * job->settings.window_ms / 1000 /
                          most_of(queue.pace, rate / 50 + 1);
        condition->wait_s = wait_s < LEAST_NOTICED_WAIT_S ? 0 : wait_s < 0xffff ? (uint16_t)wait_s : 0xffff;
    }
    if (condition->wait_s > 0)
        raise_alarm(job, stretch->alarm_cells[way], condition->wait_s);
    return own->backlog > 0 && supply > own->room;
}

/* The people who may come out of a course in this window. Guests keep together, so all of them may. */
static INLINE uint16_t pressure_of(const census *job, const stretch_row *stretch, const course_count *own)
{
    count_row crowd = own->agents[CROWD];
    uint64_t walking = as_people(job, crowd.present - crowd.parked, 0);
    uint32_t others = as_people(job, crowd.parked, own->agents[GUESTS].present);
    return whole_people(least_of((uint32_t)(walking * stretch->leaving_share / UNIT) + others, stretch->rate));
}

/* Guests are counted by the minute. Their tickets fall unevenly, so no minute counts more than were called in
 * it. */
static INLINE void note_minute(const census *job, const stretch_row *stretch, const course_count *both,
                               GLOBAL stretch_peaks *peaks)
{
    uint32_t windows = most_of(60000 / job->settings.window_ms, 1);
    if (job->settings.group_count < GROUPS || job->window.number % windows != 0)
        return;
    uint32_t called =
        job->queues[stretch->courses[0]].called_from + job->queues[stretch->courses[1]].called_from;
    uint32_t guests = both[0].agents[GUESTS].passed + both[1].agents[GUESTS].passed;
    uint64_t passed =
        least_of(guests - peaks->guests_before, (called - peaks->called_before + PERSON / 2) / PERSON);
    peaks->most_in_a_minute =
        most_of(peaks->most_in_a_minute, (uint32_t)(passed * 60000 / (windows * job->settings.window_ms)));
    peaks->called_before = called;
    peaks->guests_before = guests;
}

static INLINE void note_peaks(const census *job, const stretch_row *stretch, const course_count *both,
                              uint32_t wait_s, bool is_locked, GLOBAL stretch_peaks *peaks)
{
    enum { FILLING_MS = 10000 }; /* A queue of as many as pass in this time is about 3 m deep. */
    uint32_t parked = both[0].parked + both[1].parked, backlog = both[0].backlog + both[1].backlog;
    note_minute(job, stretch, both, peaks);
    if (job->window.phase < COUNTED ||
        (parked | backlog | both[0].agents[GUESTS].present | both[1].agents[GUESTS].present) == 0)
        return;
    peaks->most_people = most_of(peaks->most_people, both[0].present + both[1].present);
    peaks->longest_queue = most_of(peaks->longest_queue, backlog);
    peaks->standing_windows += job->window.phase == COUNTED && wait_s >= STANDING_WAIT_S;
    peaks->filled_windows += (uint64_t)parked * job->settings.window_ms >= (uint64_t)stretch->rate * FILLING_MS;
    peaks->locked_windows += is_locked;
}

static INLINE void add_to_totals(const census *job, const course_count *both, bool is_jammed,
                                 GLOBAL stretch_totals *totals)
{
    for (uint32_t group = 0; group < GROUPS && group < job->settings.group_count; group++) {
        uint32_t present = both[0].agents[group].present + both[1].agents[group].present;
        totals->present[group] += present;
        totals->jammed[group] += is_jammed ? present : 0;
    }
}

static INLINE void prefetch_stretch(const census *job, uint32_t number)
{
    for (uint32_t way = 0; way < 2; way++) {
        uint32_t course = job->stretches[number].courses[way];
        PREFETCH(job->queues + course);
        PREFETCH(job->queues + course + 1);
        PREFETCH(job->conditions + course);
        for (uint32_t slice = 0; slice < job->settings.slice_count; slice++)
            PREFETCH(job->tallies + (uint64_t)slice * job->settings.group_count * job->settings.course_count +
                     course);
    }
}

static INLINE void count_stretch(const census *job, uint32_t number)
{
    const stretch_row stretch = job->stretches[number];
    course_count both[2] = {count_course(job, stretch.courses[0]), count_course(job, stretch.courses[1])};
    for (uint32_t way = 0; way < 2; way++)
        both[way].room =
            excess_of(stretch.room, both[way].present + least_of(both[1 - way].present, stretch.room / 3 * 2));

    /* Those who stand in a queue are at the end of the stretch, and do not slow those who are coming to it. */
    uint32_t present = both[0].present + both[1].present, parked = both[0].parked + both[1].parked;
    uint16_t density = density_of(present, stretch.area_dm2);
    uint32_t walking = parked > 0 ? density_of(excess_of(present, parked), stretch.area_dm2) : density;
    uint32_t slowdown =
        job->slowdowns[least_of(walking * job->settings.is_felt, CAPACITY_DENSITY) / DENSITY_STEP];
    uint32_t wait_s = 0;
    bool is_locked = false;
    for (uint32_t way = 0; way < 2; way++) {
        condition_row condition;
        condition.density = (uint16_t)(density * job->settings.is_felt);
        condition.slowdown = (uint16_t)(slowdown * stretch.time[way] / UNIT);
        condition.pressure = pressure_of(job, &stretch, both + way);
        condition.is_near_a_queue = is_alarmed(job, stretch.alarm_cells[1 - way]);
        is_locked |= call_tickets(job, &stretch, way, both + way, both + 1 - way, &condition);
        wait_s = most_of(wait_s, condition.wait_s);
        job->conditions[stretch.courses[way]] = condition;
    }
    note_peaks(job, &stretch, both, wait_s, is_locked, job->peaks + number);
    if (job->window.phase == COUNTED)
        add_to_totals(job, both, density > JAMMED_DENSITY, job->totals + number);
}

#endif
