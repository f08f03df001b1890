#include "crowd/plan/departures.h"

typedef struct {
    const run_plan *plan;
    const trip_stream *stream;
    uint32_t block, from_ms, until_ms;
    departure_taker *take;
    void *user;
    departure trips[MOST_DRAWN]; /* Until they are sent, their `to_spot` is their zone. */
    uint32_t count;
} drawing;

/* Ends are drawn a batch at a time, so that the processor can work on several trips while it waits for memory.
 */
static bool send_batch(drawing *job)
{
    const demand *trips = job->plan->notes.items[job->stream->first_cohort].trips;
    uint32_t zones[MOST_DRAWN] = {0}, keys[MOST_DRAWN] = {0}, goals[MOST_DRAWN], kept = 0;
    for (uint32_t i = 0; i < job->count; i++) {
        zones[i] = job->trips[i].to_spot;
        keys[i] = job->trips[i].key;
    }
    draw_goals(trips, zones, keys, job->count, goals);
    for (uint32_t i = 0; i < job->count; i++) {
        departure trip = job->trips[i];
        uint32_t origin = trip.from_spot, goal = goals[i];
        bool is_back = (luck_of(trip.key, LUCK_RETURN) & ~1U) < job->stream->back_below;
        trip.from_spot = is_back ? goal : origin;
        trip.to_spot = is_back ? origin : goal;
        job->trips[kept] = trip;
        kept += are_joined(trips, origin, goal);
    }
    job->count = 0;
    return job->take(job->user, job->trips, kept);
}

static bool add_trip(drawing *job, uint32_t origin_number, uint32_t key, uint32_t set_out_ms)
{
    const run_plan *plan = job->plan;
    uint32_t own = job->stream->first_cohort, word = luck_of(key, LUCK_ARCHETYPE);
    for (uint32_t next = own + 1; next < job->stream->end_cohort; next++)
        own += word >= plan->notes.items[next].mark;
    const cohort_notes *notes = &plan->notes.items[own];
    const origin_row *origin = &notes->trips->origins.items[origin_number];
    uint32_t watched_below = notes->watched_below[set_out_ms >= plan->count_from_ms + SHOWN_MS];
    bool is_watched = (luck_of(key, LUCK_WATCHED) & ~1U) < watched_below && set_out_ms < plan->count_until_ms;
    job->trips[job->count] = (departure){own, key, set_out_ms, origin->spot, origin->zone, is_watched};
    job->count += origin->zone != NONE;
    return job->count < MOST_DRAWN || send_batch(job);
}

/* A block shares its first origin and its last with its neighbours. */
static bool add_origin_trips(drawing *job, uint32_t o, uint64_t luck, uint64_t count, uint32_t period_ms)
{
    const double *span = job->stream->block_starts + job->block;
    uint64_t first = span[0] > o ? (uint64_t)((span[0] - o) * (double)count) : 0;
    uint64_t end = span[1] < o + 1 ? (uint64_t)((span[1] - o) * (double)count) : count;
    for (uint64_t n = first; n < end; n++) {
        uint64_t number = scramble(luck + n);
        uint32_t set_out_ms = period_ms + random_below((uint32_t)(number >> 32), PERIOD_MS);
        if (set_out_ms >= job->from_ms && set_out_ms < job->until_ms &&
            !add_trip(job, o, (uint32_t)number, set_out_ms))
            return false;
    }
    return true;
}

/* An origin sends its mean number of trips in a period, rounded down or up. Which it is moves on by the golden
 * ratio from one period to the next. So its total is all but exact, and a slight change of its rate changes few
 * trips. */
static bool draw_period(drawing *job, uint32_t period)
{
    const trip_stream *stream = job->stream;
    const origin_row *origins = job->plan->notes.items[stream->first_cohort].trips->origins.items;
    const double *span = stream->block_starts + job->block, words_a_weight = ldexp(stream->trips_a_weight, 32);
    uint32_t factor = (uint32_t)(stream->luck >> 32) | 1, turn = (uint32_t)stream->luck + period * 0x9e3779b9U;
    for (uint32_t o = (uint32_t)span[0], end = (uint32_t)ceil(span[1]); o < end; o++) {
        uint64_t count = (uint64_t)((int64_t)(origins[o].weight * words_a_weight) +
                                    (uint32_t)(origins[o].luck * factor + turn)) >>
                         32;
        if (count > 0 &&
            !add_origin_trips(job, o, scramble(stream->luck + ((uint64_t)origins[o].luck << 32) + period),
                              count, period * PERIOD_MS))
            return false;
    }
    return true;
}

static uint32_t time_of_guest(const trip_stream *stream, uint32_t n)
{
    return stream->start_ms +
           (uint32_t)((2 * (uint64_t)n + 1) * stream->over_ms / (2 * (uint64_t)stream->guests));
}

static uint32_t guests_before(const trip_stream *stream, uint32_t at_ms)
{
    uint32_t first = 0, end = stream->guests;
    while (first < end) {
        uint32_t middle = first + (end - first) / 2;
        if (time_of_guest(stream, middle) < at_ms)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

static bool draw_guests(drawing *job)
{
    const trip_stream *stream = job->stream;
    uint64_t first = guests_before(stream, job->from_ms), count = guests_before(stream, job->until_ms) - first;
    uint64_t blocks = job->plan->block_count;
    for (uint64_t n = first + count * job->block / blocks; n < first + count * (job->block + 1) / blocks; n++)
        if (!add_trip(job, 0, (uint32_t)scramble(stream->luck + n), time_of_guest(stream, (uint32_t)n)))
            return false;
    return true;
}

static bool draw_stream(drawing *job)
{
    if (job->stream->guests > 0)
        return draw_guests(job);
    for (uint32_t period = job->from_ms / PERIOD_MS; period < divide_up(job->until_ms, PERIOD_MS); period++)
        if (!draw_period(job, period))
            return false;
    return true;
}

bool draw_departures(const run_plan *plan, uint32_t block, uint32_t from_ms, uint32_t until_ms,
                     departure_taker *take, void *user)
{
    drawing job = {
        .plan = plan, .block = block, .from_ms = from_ms, .until_ms = until_ms, .take = take, .user = user};
    for (job.stream = plan->streams.items; job.stream < plan->streams.items + plan->streams.count; job.stream++)
        if (!draw_stream(&job) || !send_batch(&job))
            return false;
    return true;
}
