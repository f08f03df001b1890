/* Density, and the calling of queues. */
#include "backend/reference/reference.h"

/* Of all ranks. */
static count_row agents_in(const reference_run *run, uint32_t group, uint32_t course)
{
    const census_row *sizes = &run->plan->census;
    size_t row = (size_t)group * sizes->course_count + course;
    if (group >= sizes->group_count)
        return (count_row){0};
    count_row own = run->books->tallies[row].counts,
              others = run->elsewhere ? run->elsewhere[row] : (count_row){0};
    return (count_row){own.present + others.present, own.parked + others.parked, own.joined + others.joined,
                       own.passed + others.passed};
}

static int64_t lesser(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t greater(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t people(const reference_run *run, uint32_t of_crowd, uint32_t guests)
{
    uint64_t crowd = of_crowd * run->plan->census.people_per_agent / ((1 << PEOPLE_BITS) / PERSON);
    return lesser((int64_t)crowd + (int64_t)guests * PERSON, MOST_PEOPLE);
}

static int64_t present_in(const reference_run *run, uint32_t course)
{
    return people(run, agents_in(run, CROWD, course).present, agents_in(run, GUESTS, course).present);
}

static int64_t parked_in(const reference_run *run, uint32_t course)
{
    return people(run, agents_in(run, CROWD, course).parked, agents_in(run, GUESTS, course).parked);
}

static uint16_t density(int64_t some, uint32_t area_dm2)
{
    return (uint16_t)lesser(some * 100000 / ((int64_t)PERSON * area_dm2), MOST_DENSITY);
}

/* Closes the last window: its batch has joined, and its tickets have been called. */
static void add_batch(const reference_run *run, uint32_t course)
{
    queue_row *queue = &run->books->queues[course];
    uint32_t crowd = agents_in(run, CROWD, course).joined, guests = agents_in(run, GUESTS, course).joined;
    int64_t waiting = (uint32_t)(queue->joined - queue->called_from),
            supply = (uint32_t)(queue->called_to - queue->called_from);
    int64_t came = people(run, crowd - queue->agents_joined[CROWD], guests - queue->agents_joined[GUESTS]);
    came = lesser(came, MOST_PEOPLE - waiting);
    queue->agents_joined[CROWD] = crowd;
    queue->agents_joined[GUESTS] = guests;
    queue->batch_from = queue->joined;
    queue->joined += (uint32_t)came;
    queue->last_from = queue->called_from;
    queue->last_to = queue->called_to;
    queue->called_from += (uint32_t)lesser(waiting + came, supply);
    queue->people = (uint32_t)present_in(run, course);
}

static int64_t backlog_of(const reference_run *run, uint32_t course)
{
    return (uint32_t)(run->books->queues[course].joined - run->books->queues[course].called_from);
}

static int64_t free_room(const reference_run *run, const stretch_row *stretch, int way)
{
    int64_t other = lesser(present_in(run, stretch->courses[!way]), stretch->room / 3 * 2);
    return greater(stretch->room - present_in(run, stretch->courses[way]) - other, 0);
}

static uint8_t *depth_row(const reference_run *run, uint32_t windows_ago, uint32_t course)
{
    return &run->books
                ->depths[(run->window.number - windows_ago) % 2 * run->plan->census.course_count + course];
}

static int64_t depth_of(const reference_run *run, uint32_t windows_ago, uint32_t course)
{
    return *depth_row(run, windows_ago, course) & ~HAS_BACKLOG;
}

static void measure_depth(const reference_run *run, const stretch_row *stretch, int way)
{
    const uint32_t *first_way = town_table(run->plan, TABLE_first_way).rows;
    const course_row *courses = town_table(run->plan, TABLE_courses).rows;
    uint32_t course = stretch->courses[way], to = courses[course].to;
    uint32_t first = courses[course].flags & GOES_ON ? to : first_way[to];
    uint32_t end = courses[course].flags & GOES_ON ? to + 1 : first_way[to + 1];
    int64_t nearest = INT64_MAX, depth = 0;
    for (uint32_t next = first; next < end; next++)
        if (*depth_row(run, 1, next) & HAS_BACKLOG)
            nearest = lesser(nearest, depth_of(run, 1, next));
    if (nearest < INT64_MAX && 50 * free_room(run, stretch, way) <= stretch->rate)
        depth = lesser(nearest + 1, 2 * LOCKED_DEPTH);
    depth = greater(depth, depth_of(run, 1, course) - 1);
    *depth_row(run, 0, course) = (uint8_t)(depth | (backlog_of(run, course) > 0 ? HAS_BACKLOG : 0));
}

/* What a course may let in, were there room: the rate less what the other course needs, but at least half. */
static int64_t share_of_rate(const reference_run *run, const stretch_row *stretch, int way)
{
    uint32_t other = stretch->courses[!way];
    const queue_row *theirs = &run->books->queues[other];
    int64_t wanted = backlog_of(run, other) + (uint32_t)(theirs->joined - theirs->batch_from);
    int64_t needed =
        lesser(wanted, depth_of(run, 1, other) > LOCKED_DEPTH ? stretch->rate : free_room(run, stretch, !way));
    return greater(greater(stretch->rate / 2, stretch->rate - needed) * stretch->green_share[way] / UNIT, 2);
}

static uint32_t *alarm_at(const reference_run *run, uint32_t windows_ago, int column, int row)
{
    int cell = (row + ALARM_SIDE) % ALARM_SIDE * ALARM_SIDE + (column + ALARM_SIDE) % ALARM_SIDE;
    return &run->books->alarms[(run->window.number - windows_ago) % 2 * ALARM_CELLS + (uint32_t)cell];
}

static void call_queue(const reference_run *run, const stretch_row *stretch, int way)
{
    uint32_t course = stretch->courses[way];
    queue_row *queue = &run->books->queues[course];
    condition_row *condition = &run->books->conditions[course];
    int64_t rate = share_of_rate(run, stretch, way), backlog = backlog_of(run, course);
    int64_t supply = lesser(rate, free_room(run, stretch, way));
    if (depth_of(run, 0, course) > LOCKED_DEPTH)
        supply = greater(supply, rate / 2);
    queue->called_to = queue->called_from + (uint32_t)supply;
    queue->pace = (uint32_t)(run->window.number > 1 ? (3 * (int64_t)queue->pace + supply) / 4 : supply);

    int64_t pace = greater(queue->pace, rate / 50 + 1);
    int64_t wait_s = pace > 0 ? (backlog - supply) * run->plan->census.window_ms / 1000 / pace : 0;
    condition->wait_s = wait_s >= LEAST_NOTICED_WAIT_S ? (uint16_t)lesser(wait_s, 65535) : 0;
    condition->threshold = backlog == 0 && supply > 0 ? (uint16_t)lesser(supply / PERSON + 1, 65535) : 0;
    int start = stretch->alarm_cells[way], end = stretch->alarm_cells[!way];
    condition->is_near_a_queue = *alarm_at(run, 1, end % ALARM_SIDE, end / ALARM_SIDE) == run->window.number;
    int reach = condition->wait_s >= STANDING_WAIT_S ? 1 : 0;
    for (int east = -reach; east <= reach && condition->wait_s > 0; east++)
        for (int north = -reach; north <= reach; north++)
            *alarm_at(run, 0, start % ALARM_SIDE + east, start / ALARM_SIDE + north) = run->window.number + 1;
}

static void measure_crowding(const reference_run *run, const stretch_row *stretch, stretch_totals *totals)
{
    const uint16_t *slowdowns = run->plan->slowdowns.rows;
    int64_t present = present_in(run, stretch->courses[0]) + present_in(run, stretch->courses[1]);
    int64_t walking = present - parked_in(run, stretch->courses[0]) - parked_in(run, stretch->courses[1]);
    bool is_felt = run->plan->census.is_felt, is_jammed = density(present, stretch->area_dm2) > JAMMED_DENSITY;
    uint32_t slowdown =
        slowdowns[is_felt ? lesser(density(walking, stretch->area_dm2), CAPACITY_DENSITY) / DENSITY_STEP : 0];
    for (int way = 0; way < 2; way++) {
        condition_row *condition = &run->books->conditions[stretch->courses[way]];
        count_row crowd = agents_in(run, CROWD, stretch->courses[way]),
                  guests = agents_in(run, GUESTS, stretch->courses[way]);
        int64_t leaving = people(run, crowd.present - crowd.parked, 0) * stretch->leaving_share / UNIT +
                          people(run, crowd.parked, guests.present);
        condition->density = is_felt ? density(present, stretch->area_dm2) : 0;
        condition->slowdown = (uint16_t)(slowdown * stretch->time[way] / UNIT);
        condition->pressure = (uint16_t)lesser(lesser(leaving, stretch->rate) / PERSON, 65534);
        if (run->window.phase != COUNTED)
            continue;
        totals->present[CROWD] += crowd.present;
        totals->present[GUESTS] += guests.present;
        totals->jammed[CROWD] += is_jammed ? crowd.present : 0;
        totals->jammed[GUESTS] += is_jammed ? guests.present : 0;
    }
}

static void note_peaks(const reference_run *run, const stretch_row *stretch, stretch_peaks *peaks)
{
    uint32_t window_ms = run->plan->census.window_ms, minute_windows = most_of(60000 / window_ms, 1);
    uint32_t called = 0, guests_passed = 0, guests = 0, wait_s = 0;
    int64_t present = 0, parked = 0, backlog = 0;
    bool is_locked = false;
    for (int way = 0; way < 2; way++) {
        uint32_t course = stretch->courses[way];
        const queue_row *queue = &run->books->queues[course];
        called += queue->called_from;
        guests_passed += agents_in(run, GUESTS, course).passed;
        guests += agents_in(run, GUESTS, course).present;
        wait_s = most_of(wait_s, run->books->conditions[course].wait_s);
        present += present_in(run, course);
        parked += parked_in(run, course);
        backlog += backlog_of(run, course);
        is_locked |=
            backlog_of(run, course) > 0 && queue->called_to - queue->called_from > free_room(run, stretch, way);
    }
    if (run->plan->census.group_count == GROUPS && run->window.number % minute_windows == 0) {
        int64_t passed =
            lesser(guests_passed - peaks->guests_before, (called - peaks->called_before + PERSON / 2) / PERSON);
        peaks->most_in_a_minute =
            (uint32_t)greater(peaks->most_in_a_minute, passed * 60000 / (minute_windows * window_ms));
        peaks->called_before = called;
        peaks->guests_before = guests_passed;
    }
    if (run->window.phase == WARMING_UP || parked + backlog + guests == 0)
        return;
    peaks->most_people = (uint32_t)greater(peaks->most_people, present);
    peaks->longest_queue = (uint32_t)greater(peaks->longest_queue, backlog);
    peaks->standing_windows += run->window.phase == COUNTED && wait_s >= STANDING_WAIT_S;
    peaks->filled_windows += parked * window_ms >= (int64_t)stretch->rate * 10000;
    peaks->locked_windows += is_locked;
}

static void count_views(const reference_run *run)
{
    const view_row *views = run->plan->views.rows;
    const glimpse_row *glimpses = run->plan->glimpses.rows;
    const course_row *courses = town_table(run->plan, TABLE_courses).rows;
    uint32_t *in_street = run->choices; /* It has room, and is not in use. */
    memset(in_street, 0, run->plan->census.way_count * sizeof *in_street);
    for (uint32_t course = 0; course < run->plan->census.course_count; course++)
        in_street[courses[course].side / 2] += run->books->queues[course].people;
    for (uint32_t way = 0; way < run->plan->census.way_count; way++) {
        int64_t seen = 0;
        for (uint32_t g = views[way].first_glimpse; g < views[way + 1].first_glimpse; g++)
            seen += (int64_t)glimpses[g].share * in_street[glimpses[g].street];
        run->books->seen_density[way] = density(seen / UNIT, views[way].area_dm2);
    }
}

void reference_take_census(reference_run *run)
{
    const stretch_row *stretches = run->plan->stretches.rows;
    for (uint32_t course = 0; course < run->plan->census.course_count; course++)
        add_batch(run, course);
    for (uint32_t i = 0; i < run->plan->census.stretch_count; i++) {
        for (int way = 0; way < 2; way++) {
            measure_depth(run, &stretches[i], way);
            call_queue(run, &stretches[i], way);
        }
        measure_crowding(run, &stretches[i], &run->books->totals[i]);
        note_peaks(run, &stretches[i], &run->books->peaks[i]);
    }
    if (counts_views(run->plan))
        count_views(run);
}
