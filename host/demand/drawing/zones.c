#include "demand/drawing/zones.h"

#include "base/context.h"
#include "base/pool.h"

/* Splits the rows below a fork at the highest bit in which their keys differ. */
static void make_fork(const keyed_index *order, district_row below, district_row *fork)
{
    uint32_t bit = 63 - (uint32_t)__builtin_clzll((order[below.first].key ^ order[below.end].key) | 1);
    uint64_t right_key = order[below.end].key >> bit << bit;
    uint32_t left_count = find_key(order + below.first, below.end - below.first, right_key);
    fork->fork = (below.first + most_of(left_count, 1) - 1) << FORK_BIT_BITS | bit;
}

/* Room comes in pieces that grow with the tables. NULL on failure. */
static void *take_room(pool *memory, zone_tables *zoning, size_t bytes)
{
    enum { LARGEST_PIECE = 4 << 20 };
    bytes = (bytes + sizeof(uint32_t) - 1) / sizeof(uint32_t) * sizeof(uint32_t);
    if (bytes > zoning->room_bytes) {
        size_t piece = zoning->taken_bytes < LARGEST_PIECE / 16 ? zoning->taken_bytes : LARGEST_PIECE;
        zoning->room_bytes = bytes > piece ? bytes : piece;
        if (!ALLOCATE(memory, zoning->room, zoning->room_bytes))
            return NULL;
    }
    zoning->room += bytes;
    zoning->room_bytes -= bytes;
    zoning->taken_bytes += bytes;
    return zoning->room - bytes;
}

bool add_tree(pool *memory, pool *scratch, const district_row *districts, district_tree *tree,
              zone_tables *zoning)
{
    uint32_t count = tree->order.count, waiting[64 + 1] = {0};
    if (!sort_by_key(scratch, tree->order.items, count) || !RESERVE(scratch, tree->below, count) ||
        !RESERVE(scratch, tree->sums, count + 1))
        return false;
    if (count == 0)
        return true;
    district_row *rows = take_room(memory, zoning, count * sizeof *rows), *below = tree->below.items;
    if (!rows)
        return false;
    for (uint32_t i = 0; i < count; i++)
        rows[i] = districts[tree->order.items[i].index];
    tree->rows = rows;
    below[0] = (district_row){.end = count - 1};
    for (uint32_t depth = count > 1; depth > 0;) {
        uint32_t fork = waiting[--depth];
        const district_row own = below[fork];
        make_fork(tree->order.items, own, &rows[fork]);
        uint32_t split = rows[fork].fork >> FORK_BIT_BITS;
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

bool add_zone(pool *memory, const float *chances, uint32_t stride, uint32_t rounding_luck, district_tree *tree,
              zone_tables *zoning)
{
    uint32_t count = tree->order.count;
    const district_row *rows = tree->rows, *below = tree->below.items;
    double *before = tree->sums.items;
    uint32_t mark_bytes = rounding_luck == NONE ? 2 : 1;
    uint8_t *marks = take_room(memory, zoning, (size_t)(count - 1) * mark_bytes + 2);
    if (!marks)
        return false;
    before[0] = 0;
    for (uint32_t i = 0; i < count; i++)
        before[i + 1] = before[i] + chances[(size_t)tree->order.items[i].index * stride];
    for (uint32_t fork = 0; fork + 1 < count; fork++) {
        double left = before[(rows[fork].fork >> FORK_BIT_BITS) + 1] - before[below[fork].first];
        double both = before[below[fork].end + 1] - before[below[fork].first];
        float share = both > 0 ? (float)(left / both) : 0;
        if (mark_bytes == 1) {
            uint32_t luck = (rounding_luck + rows[fork].fork % (1U << FORK_BIT_BITS) * 0x9e3779b9U) >> 16;
            marks[fork] = (uint8_t)(((uint32_t)(share * (255 << 16)) + luck) >> 16);
        } else {
            uint32_t mark = (uint32_t)(FORK_WORDS * share + 0.5F);
            marks[2 * fork] = (uint8_t)mark;
            marks[2 * fork + 1] = (uint8_t)(mark >> 8);
        }
    }
    zoning->vectors = memory->context->vectors;
    return PUSH(memory, zoning->zones, (zone_row){rows, marks, count, mark_bytes});
}

double share_of_district(const zone_tables *zoning, uint32_t zone, uint32_t n)
{
    const zone_row own = zoning->zones.items[zone];
    double share = 1;
    for (uint32_t first = 0, last = own.district_count - 1, fork = 0; first < last;) {
        uint32_t split = own.districts[fork].fork >> FORK_BIT_BITS;
        double left = (double)mark_of_fork(&own, fork) / FORK_WORDS;
        share *= n <= split ? left : 1 - left;
        fork = n <= split ? split : split + 1;
        *(n <= split ? &last : &first) = fork;
    }
    return share;
}
