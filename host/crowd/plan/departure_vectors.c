/* Numbers the trips of a block, and draws a batch of them at a time. */
#include "crowd/plan/departures.h"
#include "kernels/common/vectors.h"

typedef struct {
    const run_plan *plan;
    const trip_stream *stream;
    uint32_t block, from_ms, until_ms;
    departure_taker *take;
    void *user;
    departures trips;
} drawing;

static void draw_people(drawing *job)
{
    const run_plan *plan = job->plan;
    const trip_stream stream = *job->stream;
    const cohort_notes *notes = plan->notes.items;
    departures *trips = &job->trips;
    EACH_VECTOR (i, trips->count) {
        vector key = load_vector(trips->keys + i), set_out_ms = load_vector(trips->set_out_ms + i);
        vector word = luck_each(key, splat(LUCK_ARCHETYPE)), own = splat(stream.first_cohort);
        for (uint32_t next = stream.first_cohort + 1; next < stream.end_cohort; next++)
            own -= WHERE(word >= notes[next].mark);
        vector watched_below = pick(WHERE(set_out_ms >= plan->count_from_ms + SHOWN_MS),
                                    splat(stream.watched_below[1]), splat(stream.watched_below[0]));
        store_vector(trips->cohorts + i, own);
        store_vector(trips->are_watched + i,
                     WHERE((luck_each(key, splat(LUCK_WATCHED)) & ~1U) < watched_below) &
                         WHERE(set_out_ms < plan->count_until_ms));
        store_vector(trips->are_back + i,
                     WHERE((luck_each(key, splat(LUCK_RETURN)) & ~1U) < stream.back_below));
    }
}

/* The guests of one event go by two sets of tables, if some of them are step-free. */
static bool send_batch(drawing *job)
{
    const cohort_notes *notes = job->plan->notes.items;
    const demand *usual = notes[job->stream->first_cohort].trips, *other = NULL;
    departures *trips = &job->trips;
    uint32_t listed[2][MOST_DRAWN], counts[2] = {0, 0};
    draw_people(job);
    for (uint32_t c = job->stream->first_cohort; c < job->stream->end_cohort; c++)
        other = notes[c].trips != usual ? notes[c].trips : other;
    for (uint32_t i = 0; other && i < trips->count; i++) {
        bool is_other = notes[trips->cohorts[i]].trips == other;
        listed[is_other][counts[is_other]++] = i;
    }
    if (other) {
        find_ends_of_trips(other, listed[1], counts[1], trips);
    } else {
        counts[0] = trips->count;
        EACH_VECTOR (i, MOST_DRAWN)
            store_vector(listed[0] + i, counting_from(i));
    }
    find_ends_of_trips(usual, listed[0], counts[0], trips);
    bool is_taken = trips->count == 0 || job->take(job->user, trips);
    trips->count = 0;
    return is_taken;
}

static INLINE bool add_trip(drawing *job, uint32_t origin, uint32_t key, uint32_t set_out_ms)
{
    departures *trips = &job->trips;
    uint32_t place = trips->count;
    trips->keys[place] = key;
    trips->set_out_ms[place] = set_out_ms;
    trips->origins[place] = origin;
    trips->count = place + (set_out_ms - job->from_ms < job->until_ms - job->from_ms);
    return trips->count < MOST_DRAWN || send_batch(job);
}

enum { RUN_ORIGINS = 64 };

/* Some neighbouring origins. Each sends a whole number of trips in a period, and a fraction of one. */
typedef struct {
    uint32_t first, count;
    uint32_t wholes[RUN_ORIGINS], fractions[RUN_ORIGINS], dice[RUN_ORIGINS];
} origin_run;

/* A block shares its first origin and its last with its neighbours. */
static INLINE bool add_origin_trips(drawing *job, const origin_row *origins, uint32_t o, uint64_t count,
                                    uint32_t period)
{
    const double *span = job->stream->block_starts + job->block;
    uint64_t luck = scramble(job->stream->luck + ((uint64_t)origins[o].luck << 32) + period);
    uint64_t first = span[0] > o ? (uint64_t)((span[0] - o) * (double)count) : 0;
    uint64_t end = span[1] < o + 1 ? (uint64_t)((span[1] - o) * (double)count) : count;
    for (uint64_t n = first; n < end; n++) {
        uint64_t number = scramble(luck + n);
        if (!add_trip(job, o, (uint32_t)number,
                      period * PERIOD_MS + random_below((uint32_t)(number >> 32), PERIOD_MS)))
            return false;
    }
    return true;
}

/* An origin sends its mean number of trips in a period, rounded down or up. Which it is moves on by the golden
 * ratio from one period to the next. So its total is all but exact, and a slight change of its rate changes few
 * trips. */
static bool draw_period(drawing *job, const origin_row *origins, const origin_run *run, uint32_t period)
{
    uint32_t turn = (uint32_t)job->stream->luck + period * 0x9e3779b9U, counts[RUN_ORIGINS];
    uint64_t sending = 0;
    EACH_VECTOR (i, RUN_ORIGINS) {
        vector rounds_up = WHERE(load_vector(run->dice + i) + turn > ~load_vector(run->fractions + i));
        vector count = load_vector(run->wholes + i) - rounds_up;
        store_vector(counts + i, count);
        sending |= (uint64_t)lanes_in(~WHERE(count == 0)) << i;
    }
    for (; sending != 0; sending &= sending - 1) {
        uint32_t i = (uint32_t)__builtin_ctzll(sending);
        if (!add_origin_trips(job, origins, run->first + i, counts[i], period))
            return false;
    }
    return true;
}

static bool draw_crowd(drawing *job)
{
    const trip_stream *stream = job->stream;
    const origin_row *origins = job->plan->notes.items[stream->first_cohort].trips->origins.items;
    const double *span = stream->block_starts + job->block, words_a_weight = ldexp(stream->trips_a_weight, 32);
    uint32_t factor = (uint32_t)(stream->luck >> 32) | 1;
    for (uint32_t first = (uint32_t)span[0], end = (uint32_t)ceil(span[1]); first < end; first += RUN_ORIGINS) {
        origin_run run = {.first = first, .count = least_of(end - first, RUN_ORIGINS)};
        for (uint32_t i = 0; i < run.count; i++) {
            uint64_t words = (uint64_t)(int64_t)(origins[first + i].weight * words_a_weight);
            run.wholes[i] = (uint32_t)(words >> 32);
            run.fractions[i] = (uint32_t)words;
            run.dice[i] = origins[first + i].luck * factor;
        }
        for (uint32_t period = job->from_ms / PERIOD_MS; period < divide_up(job->until_ms, PERIOD_MS); period++)
            if (!draw_period(job, origins, &run, period))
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

bool IN_THIS_SET(draw_departures)(const run_plan *plan, uint32_t block, uint32_t from_ms, uint32_t until_ms,
                                  departure_taker *take, void *user)
{
    drawing job = {
        .plan = plan, .block = block, .from_ms = from_ms, .until_ms = until_ms, .take = take, .user = user};
    for (job.stream = plan->streams.items; job.stream < plan->streams.items + plan->streams.count; job.stream++)
        if (!(job.stream->guests > 0 ? draw_guests(&job) : draw_crowd(&job)) || !send_batch(&job))
            return false;
    return true;
}
