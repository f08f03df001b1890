#include "demand/drawing/zones.h"

#include "base/pool.h"

/* Splits the rows below a fork at the highest bit in which their keys differ. */
static void make_fork(const keyed_index *order, district_row below, district_row *fork)
{
    uint32_t bit = 63 - (uint32_t)__builtin_clzll((order[below.first].key ^ order[below.end].key) | 1);
    uint64_t right_key = order[below.end].key >> bit << bit;
    uint32_t left_count = find_key(order + below.first, below.end - below.first, right_key);
    fork->split = (below.first + most_of(left_count, 1) - 1) & 0x3ffffff;
    fork->bit = bit & 63;
}

bool add_tree(pool *memory, pool *scratch, const district_row *districts, district_tree *tree,
              zone_tables *zoning)
{
    uint32_t count = tree->order.count, waiting[64 + 1] = {0};
    if (!sort_by_key(scratch, tree->order.items, count) || !RESERVE(scratch, tree->below, count) ||
        !RESERVE(scratch, tree->sums, count + 1) || !RESERVE(memory, zoning->districts, count))
        return false;
    if (count == 0)
        return true;
    district_row *rows = zoning->districts.items + zoning->districts.count, *below = tree->below.items;
    for (uint32_t i = 0; i < count; i++)
        rows[i] = districts[tree->order.items[i].index];
    zoning->districts.count += count;
    below[0] = (district_row){.end = count - 1};
    for (uint32_t depth = count > 1; depth > 0;) {
        uint32_t fork = waiting[--depth];
        const district_row own = below[fork];
        make_fork(tree->order.items, own, &rows[fork]);
        uint32_t split = rows[fork].split;
        if (split + 1 < own.end) {
            below[split + 1] = (district_row){.first = split + 1, .end = own.end};
            waiting[depth++] = split + 1;
        }
        if (own.first < split) {
            below[split] = (district_row){.first = own.first, .end = split};
            waiting[depth++] = split;
        }
    }
    return true;
}

bool add_zone(pool *memory, const float *chances, uint32_t stride, district_tree *tree, zone_tables *zoning)
{
    uint32_t count = tree->order.count;
    const zone_row zone = {zoning->districts.count - count, count, zoning->marks.count};
    const district_row *rows = zoning->districts.items + zone.first_district, *below = tree->below.items;
    double *before = tree->sums.items;
    if (!RESERVE(memory, zoning->marks, count))
        return false;
    before[0] = 0;
    for (uint32_t i = 0; i < count; i++)
        before[i + 1] = before[i] + chances[(size_t)tree->order.items[i].index * stride];
    for (uint32_t fork = 0; fork + 1 < count; fork++) {
        double left = before[rows[fork].split + 1] - before[below[fork].first];
        double both = before[below[fork].end + 1] - before[below[fork].first];
        zoning->marks.items[zoning->marks.count++] = (uint16_t)(FORK_WORDS * left / (both + 1e-300) + 0.5);
    }
    return PUSH(memory, zoning->zones, zone);
}

bool append_zones(pool *memory, const zone_tables *more, zone_tables *zoning)
{
    for (const zone_row *zone = more->zones.items; zone < more->zones.items + more->zones.count; zone++)
        if (!PUSH(memory, zoning->zones,
                  (zone_row){zoning->districts.count + zone->first_district, zone->district_count,
                             zoning->marks.count + zone->first_mark}))
            return false;
    return APPEND_LIST(memory, zoning->districts, more->districts) &&
           APPEND_LIST(memory, zoning->marks, more->marks);
}

/* A trip on its way down a tree. The rows from `first` to `last` are below its fork. */
typedef struct {
    const district_row *rows;
    const uint16_t *marks;
    uint32_t fork, first, last, key;
} descent;

static void take_fork(descent *trip)
{
    district_row fork = trip->rows[trip->fork];
    uint32_t word = random_below(luck_of(trip->key, (uint32_t)LUCK_FORKS + fork.bit), FORK_WORDS);
    uint32_t goes_right = word >= trip->marks[trip->fork];
    uint32_t mask = 0U - goes_right; /* No processor could guess a branch. */
    trip->fork = fork.split + goes_right;
    trip->first ^= (trip->first ^ trip->fork) & mask;
    trip->last ^= (trip->last ^ trip->fork) & ~mask;
    PREFETCH(trip->rows + trip->fork);
    PREFETCH(trip->marks + trip->fork);
}

void draw_districts(const zone_tables *zoning, const uint32_t *zones, const uint32_t *keys, uint32_t count,
                    const district_row **districts)
{
    descent trips[MOST_DRAWN];
    uint32_t going[MOST_DRAWN], going_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        zone_row own = zoning->zones.items[zones[i]];
        trips[i] = (descent){.rows = zoning->districts.items + own.first_district,
                             .marks = own.district_count > 1 ? zoning->marks.items + own.first_mark : NULL,
                             .last = own.district_count - 1,
                             .key = keys[i]};
        going[going_count] = i;
        going_count += own.district_count > 1;
    }
    while (going_count > 0) {
        uint32_t kept = 0;
        for (uint32_t k = 0; k < going_count; k++) {
            descent *trip = &trips[going[kept] = going[k]];
            take_fork(trip);
            kept += trip->first < trip->last;
        }
        going_count = kept;
    }
    for (uint32_t i = 0; i < count; i++)
        districts[i] = trips[i].rows + trips[i].first;
}

double share_of_district(const zone_tables *zoning, uint32_t zone, uint32_t n)
{
    const zone_row own = zoning->zones.items[zone];
    double share = 1;
    for (uint32_t first = 0, last = own.district_count - 1, fork = 0; first < last;) {
        uint32_t split = zoning->districts.items[own.first_district + fork].split;
        double left = (double)zoning->marks.items[own.first_mark + fork] / FORK_WORDS;
        share *= n <= split ? left : 1 - left;
        fork = n <= split ? split : split + 1;
        *(n <= split ? &last : &first) = fork;
    }
    return share;
}
