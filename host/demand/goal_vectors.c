/* Draws the destinations of many trips at once. They go down their zones' trees side by side, a fork at a time,
 * and then search their districts in the same way. A vector goes on until its last trip is done. */
#include "demand/demand.h"
#include "kernels/common/vectors.h"

enum { ROOM = MOST_DRAWN + WIDTH };

typedef struct {
    const district_row *rows[ROOM];
    const uint8_t *marks[ROOM];
    uint32_t are_fine[ROOM], keys[ROOM];
    uint32_t forks[ROOM], firsts[ROOM],
        lasts[ROOM]; /* The rows from the first to the last are below the fork. */
} descents;

/* A bit for each vector of a list. */
static uint32_t every_vector(uint32_t count)
{
    return (uint32_t)(((uint64_t)1 << (count + WIDTH - 1) / WIDTH) - 1);
}

static INLINE uint32_t two_bytes_at(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

/* Returns whether any trip of the vector has a fork left. */
static INLINE bool take_forks(descents *trips, uint32_t i)
{
#define FORK_OF_LANE(lane) trips->rows[i + (lane)][trips->forks[i + (lane)]].fork
#define MARK_OF_LANE(lane) two_bytes_at(trips->marks[i + (lane)] + places.at[lane])
    vector is_fine = load_vector(trips->are_fine + i), at = load_vector(trips->forks + i);
    const lane_words places = words_of(at + (at & is_fine));
    vector fork = VECTOR_OF(FORK_OF_LANE), mark = VECTOR_OF(MARK_OF_LANE);
    mark = pick(is_fine, mark, (mark & 0xff) | (mark & 0xff) << 8);
    vector first = load_vector(trips->firsts + i), last = load_vector(trips->lasts + i);
    vector luck = luck_each(load_vector(trips->keys + i), LUCK_FORKS + fork % (1U << FORK_BIT_BITS));
    vector goes_left = is_less(high_product(luck, splat(FORK_WORDS)), mark);
    vector next = pick(is_less(first, last), (fork >> FORK_BIT_BITS) + 1 + goes_left, first);
    first = pick(goes_left, first, next);
    last = pick(goes_left, next, last);
    store_vector(trips->forks + i, next);
    store_vector(trips->firsts + i, first);
    store_vector(trips->lasts + i, last);
    return lanes_in(is_less(first, last)) != 0;
}

/* find_mark(), for one vector and one halving. Returns whether any trip has another. */
static INLINE bool halve_runs(const uint32_t *marks, const uint32_t *words, uint32_t *firsts, uint32_t *counts)
{
    vector first = load_vector(firsts), half = load_vector(counts) / 2, rest = load_vector(counts) - half;
    store_vector(firsts, first + (half & WHERE(fetch_words(marks, first + half) <= load_vector(words))));
    store_vector(counts, rest);
    return lanes_in(is_less(splat(1), rest)) != 0;
}

static void find_districts(const zone_tables *zoning, const uint32_t *zones, const uint32_t *keys,
                           uint32_t count, descents *trips)
{
    for (uint32_t i = 0; i < count || i % WIDTH != 0; i++) {
        uint32_t own = least_of(i, count - 1);
        const zone_row *zone = &zoning->zones.items[zones[own]];
        trips->rows[i] = zone->districts;
        trips->marks[i] = zone->marks;
        trips->are_fine[i] = 1 - zone->mark_bytes;
        trips->keys[i] = keys[own];
        trips->lasts[i] = zone->district_count - 1;
    }
    memset(trips->forks, 0, sizeof trips->forks);
    memset(trips->firsts, 0, sizeof trips->firsts);
    for (uint32_t going = every_vector(count); going != 0;)
        for (uint32_t left = going; left != 0; left &= left - 1)
            going ^= take_forks(trips, WIDTH * trailing_zeros(left)) ? 0 : left & -left;
}

void IN_THIS_SET(draw_goals)(const demand *trips, const uint32_t *zones, const uint32_t *keys, uint32_t count,
                             uint32_t *spots)
{
#define FIRST_OF_LANE(lane) found.rows[i + (lane)][found.firsts[i + (lane)]].first
#define END_OF_LANE(lane) found.rows[i + (lane)][found.firsts[i + (lane)]].end
    const uint32_t *marks = trips->destination_marks.items;
    uint32_t words[ROOM], firsts[ROOM] = {0}, counts[ROOM];
    descents found;
    find_districts(&trips->zoning, zones, keys, count, &found);
    EACH_VECTOR (i, count) {
        vector first = VECTOR_OF(FIRST_OF_LANE), end = VECTOR_OF(END_OF_LANE), low = fetch_words(marks, first);
        vector luck = luck_each(load_vector(found.keys + i), splat(LUCK_DESTINATION));
        store_vector(words + i, low + high_product(luck, fetch_words(marks, end) - low));
        store_vector(firsts + i, first);
        store_vector(counts + i, end - first);
    }
    for (uint32_t going = every_vector(count); going != 0;)
        for (uint32_t left = going; left != 0; left &= left - 1) {
            uint32_t i = WIDTH * trailing_zeros(left);
            going ^= halve_runs(marks, words + i, firsts + i, counts + i) ? 0 : left & -left;
        }
    for (uint32_t i = 0; i < count; i++)
        spots[i] = trips->destinations.items[firsts[i]];
}
