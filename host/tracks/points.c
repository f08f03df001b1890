#include "tracks/points.h"

#include "base/pool.h"
#include "base/structures/heap.h"
#include "base/structures/sort.h"
#include "crowd/plan/departures.h"

enum { LEAST_WAIT_MS = 100 }; /* A shorter wait is not shown. */

/* A run of the sorted strides. */
typedef struct {
    uint32_t first, end;
} watched_trip;

typedef struct {
    pool *memory, scratch;
    const run_outcome *run;
    keyed_index *order; /* The strides, by trip and then by time. */
    LIST(watched_trip) trips;
    LIST(keyed_index) seated; /* The trips that have a track, by that and then by time. */
    track_list *points;
    track_point last;
} tracer;

static const stride_row *stride_at(const tracer *pen, uint32_t place)
{
    return &pen->run->strides.items[pen->order[place].index];
}

static bool find_trips(tracer *pen)
{
    const stride_row *strides = pen->run->strides.items;
    uint32_t count = pen->run->strides.count;
    if (!ALLOCATE(&pen->scratch, pen->order, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        pen->order[i] = (keyed_index){strides[i].start_ms, i};
    if (!sort_by_key(&pen->scratch, pen->order, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        pen->order[i].key = scramble(trip_name(stride_at(pen, i)->set_out_ms, stride_at(pen, i)->key));
    if (!sort_by_key(&pen->scratch, pen->order, count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if ((i == 0 || pen->order[i].key != pen->order[i - 1].key) &&
            !PUSH(&pen->scratch, pen->trips, (watched_trip){i, i}))
            return false;
        pen->trips.items[pen->trips.count - 1].end++;
    }
    return true;
}

/* Each trip in turn takes the first track that is free, if any is. Those beyond the tracks that were asked for
 * are only for the report. */
static bool seat_trips(tracer *pen)
{
    const run_outcome *run = pen->run;
    keyed_index *by_time = NULL;
    uint64_t *idle = NULL, *busy = NULL;
    uint32_t idle_count = 0, busy_count = 0;
    if (!ALLOCATE(&pen->scratch, by_time, pen->trips.count) ||
        !ALLOCATE(&pen->scratch, idle, (size_t)run->track_count + 1) ||
        !ALLOCATE(&pen->scratch, busy, (size_t)run->track_count + 1))
        return false;
    for (; idle_count < run->track_count; idle_count++)
        idle[idle_count] = idle_count;
    for (uint32_t t = 0; t < pen->trips.count; t++)
        by_time[t] = (keyed_index){
            most_of(stride_at(pen, pen->trips.items[t].first)->set_out_ms, run->count_from_ms), t};
    if (!sort_by_key(&pen->scratch, by_time, pen->trips.count))
        return false;
    for (const keyed_index *next = by_time; next < by_time + pen->trips.count; next++) {
        while (busy_count > 0 && busy[0] >> 32 < next->key)
            sift_up(idle, idle_count++, (uint32_t)take_least(busy, --busy_count));
        if (idle_count == 0 ||
            (idle[0] >= run->settings->trajectories && next->key >= run->count_from_ms + SHOWN_MS))
            continue;
        uint64_t track = take_least(idle, --idle_count);
        sift_up(busy, busy_count++,
                (uint64_t)stride_at(pen, pen->trips.items[next->index].end - 1)->stop_ms << 32 | track);
        if (!PUSH(&pen->scratch, pen->seated, (keyed_index){track, next->index}))
            return false;
    }
    return sort_by_key(&pen->scratch, pen->seated.items, pen->seated.count);
}

/* `next` has all but its place and time. */
static bool add_point(tracer *pen, track_point next, point at, double time_ms)
{
    next.at = at;
    next.time_ms = (uint32_t)llround(time_ms - pen->run->count_from_ms);
    if (pen->last.agent == next.agent && pen->last.time_ms >= next.time_ms)
        return true;
    pen->last = next;
    return PUSH(pen->memory, *pen->points, next);
}

/* Adds the part of a stride that lies in the counted time. Its first point is the last of the stride before,
 * unless it begins a trip or follows a wait. */
static bool add_stride(tracer *pen, const stride_row *s, track_point next)
{
    const street *along = &pen->run->map->streets.items[s->side / 2];
    const point *line = street_line(pen->run->map, s->side / 2);
    uint32_t count = along->point_count, start_cm = s->side % 2 ? along->length_cm - s->from_cm : s->from_cm;
    double ms_per_cm = fmax(s->stop_ms - s->start_ms, 1e-3) / fmax(apart_by(s->from_cm, s->to_cm), 1e-3);
    double ms_per_m = ms_per_cm * along->length_cm / fmax(line_length(line, count), 1e-9);
    double from_ms = fmax(s->start_ms, pen->run->count_from_ms), until_ms = fmin(s->stop_ms, pen->run->now_ms);
    double corner_ms =
        s->start_ms - start_cm * ms_per_cm; /* When it was, or would have been, at the last corner. */
    bool is_start = next.agent != pen->last.agent || next.trip != pen->last.trip ||
                    s->start_ms > pen->last.time_ms + pen->run->count_from_ms + LEAST_WAIT_MS;
    for (uint32_t i = 1; i < count; i++) {
        point a = line[s->side % 2 ? count - i : i - 1], b = line[s->side % 2 ? count - i - 1 : i];
        double takes_ms = fmax(distance(a, b) * ms_per_m, 1e-9), next_ms = corner_ms + takes_ms;
        if (is_start && (from_ms <= next_ms || i + 1 == count)) {
            if (!add_point(pen, next, moved(a, minus(b, a), fmin((from_ms - corner_ms) / takes_ms, 1)),
                           from_ms))
                return false;
            is_start = false;
        }
        if (until_ms <= next_ms || i + 1 == count)
            return add_point(pen, next, moved(a, minus(b, a), fmin((until_ms - corner_ms) / takes_ms, 1)),
                             until_ms);
        if (next_ms > from_ms && !add_point(pen, next, b, next_ms))
            return false;
        corner_ms = next_ms;
    }
    return true;
}

static bool trace_seated(tracer *pen)
{
    for (uint32_t i = 0, trip = 0; i < pen->seated.count; i++) {
        const keyed_index *seat = &pen->seated.items[i];
        trip = i > 0 && seat->key == seat[-1].key ? trip + 1 : 0;
        for (uint32_t place = pen->trips.items[seat->index].first; place < pen->trips.items[seat->index].end;
             place++) {
            const stride_row *s = stride_at(pen, place);
            const track_point next = {(uint32_t)seat->key, trip,       s->side / 2, 0, {0, 0},
                                      s->goal_street,      s->goal_cm, s->archetype};
            if (s->start_ms <= pen->run->now_ms && !add_stride(pen, s, next))
                return false;
        }
    }
    return true;
}

bool trace_tracks(pool *memory, const run_outcome *run, track_list *points)
{
    tracer pen = {.memory = memory,
                  .scratch = new_pool(memory->context),
                  .run = run,
                  .points = points,
                  .last.agent = NONE};
    bool traced = find_trips(&pen) && seat_trips(&pen) && trace_seated(&pen);
    pool_free(&pen.scratch);
    return traced;
}
