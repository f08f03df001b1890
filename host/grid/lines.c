/* Lines of sight, in whole numbers, so that grazing a corner is exact. */
#include "grid/grid.h"

#include <stdlib.h>

static bool is_pinched(const uint8_t *below_right, ptrdiff_t stride)
{
    return (!below_right[0] && !below_right[-stride - 1]) || (!below_right[-1] && !below_right[-stride]);
}

/* Along the edges of cells, one side or the other must be open. `aside` leads to the cell across the edge. */
static bool is_edge_clear(const raster *ground, spot from, spot to, contact rule)
{
    ptrdiff_t stride = ground->width + 2, along = from.x == to.x ? stride : 1,
              aside = from.x == to.x ? -1 : -stride;
    spot low = from.x + from.y < to.x + to.y ? from : to;
    const uint8_t *cell = cell_in(ground, (int32_t)(low.x >> CELL_BITS), (int32_t)(low.y >> CELL_BITS));
    for (int64_t done = 0, count = (llabs(to.x - from.x) + llabs(to.y - from.y) + CELL - 1) >> CELL_BITS;
         done < count; done++, cell += along)
        if (!(cell[0] || cell[aside]) || (rule != PASS_POINTS && done > 0 && is_pinched(cell, stride)))
            return false;
    return true;
}

/* The cell that a line is in just after `at`, if it heads that way. */
static int32_t cell_toward(int64_t at, int64_t heading)
{
    return (int32_t)((at - (heading < 0)) >> CELL_BITS);
}

bool is_clear(const raster *ground, spot from, spot to, contact rule)
{
    int64_t dx = to.x - from.x, dy = to.y - from.y;
    if ((dx == 0 && from.x % CELL == 0) || (dy == 0 && from.y % CELL == 0))
        return is_edge_clear(ground, from, to, rule);
    int32_t x = cell_toward(from.x, dx), y = cell_toward(from.y, dy);
    ptrdiff_t east = dx < 0 ? -1 : 1, south = dy < 0 ? -(ptrdiff_t)ground->width - 2 : ground->width + 2;
    const uint8_t *cell = cell_in(ground, x, y),
                  *last = cell_in(ground, cell_toward(to.x, -dx), cell_toward(to.y, -dy));
    /* Below zero, the line leaves the cell by its side; above, by its top or bottom. */
    int64_t lean = llabs(((int64_t)x + (dx >= 0)) * CELL - from.x) * llabs(dy) -
                   llabs(((int64_t)y + (dy >= 0)) * CELL - from.y) * llabs(dx);
    int64_t across = CELL * llabs(dy), down = CELL * llabs(dx);
    while (*cell && cell != last) {
        if (lean == 0 && cell[east] + cell[south] < (rule == TOUCH_NOTHING ? 2 : rule == TOUCH_WALLS ? 1 : 0))
            return false;
        cell += (lean <= 0 ? east : 0) + (lean >= 0 ? south : 0);
        lean += (lean <= 0 ? across : 0) - (lean >= 0 ? down : 0);
    }
    return *cell;
}
