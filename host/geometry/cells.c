#include "geometry/cells.h"

#include "base/pool.h"

typedef struct {
    uint32_t slot, strip;
} membership;

typedef LIST(membership) membership_list;

/* In each column that the strip spans, takes the rows that its part there spans. */
static bool list_cells(pool *memory, const cell_index *index, strip s, uint32_t number, membership_list *found)
{
    point west = s.from.x <= s.to.x ? s.from : s.to, east = s.from.x <= s.to.x ? s.to : s.from;
    double reach_m = M_SQRT2 * s.margin_m + 1e-6; /* To the corners of the margin. */
    double slope = east.x > west.x ? (east.y - west.y) / (east.x - west.x) : 0;
    for (int32_t column = cell_of(west.x - reach_m); column <= cell_of(east.x + reach_m); column++) {
        double left_m = column * CELL_M - reach_m, right_m = (column + 1) * CELL_M + reach_m;
        double one_y = left_m <= west.x ? west.y : west.y + slope * (fmin(left_m, east.x) - west.x);
        double other_y = right_m >= east.x ? east.y : west.y + slope * (fmax(right_m, west.x) - west.x);
        for (int32_t row = cell_of(fmin(one_y, other_y) - reach_m);
             row <= cell_of(fmax(one_y, other_y) + reach_m); row++)
            if (!PUSH(memory, *found, (membership){cell_slot(index, column, row), number}))
                return false;
    }
    return true;
}

bool index_strips(pool *memory, const strip *strips, uint32_t count, cell_index *index)
{
    enum { LEAST_BITS = 12, MOST_BITS = 26, SLOTS_A_STRIP = 4 };
    index->bits = LEAST_BITS;
    while (index->bits < MOST_BITS && (1U << index->bits) / SLOTS_A_STRIP < count)
        index->bits++;
    membership_list found = {0};
    if (!RESERVE(memory, found, 3 * (size_t)count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (!list_cells(memory, index, strips[i], i, &found))
            return false;

    uint32_t slots = 1U << index->bits;
    if (!ALLOCATE(memory, index->first, (size_t)slots + 2) || !ALLOCATE(memory, index->members, found.count))
        return false;
    for (uint32_t i = 0; i < found.count; i++)
        index->first[found.items[i].slot + 2]++;
    for (uint32_t slot = 0; slot < slots; slot++)
        index->first[slot + 2] += index->first[slot + 1];
    for (uint32_t i = 0; i < found.count; i++)
        index->members[index->first[found.items[i].slot + 1]++] = found.items[i].strip;
    pool_release(memory, found.items);
    return true;
}
