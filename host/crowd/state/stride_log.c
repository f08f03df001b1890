#include "crowd/state/stride_log.h"

#include "base/cluster.h"

/* There is room for each to cross a street of a few metres after another. Before the counted time, only a
 * stride that reaches into that is logged. */
bool open_log(pool *memory, stride_log *log, run_roster *some, uint32_t from_ms, uint32_t until_ms)
{
    enum { MS_A_STRIDE = 2500, MOST_STRIDES = 256, SPARE_STRIDES = 1 << 14 };
    const run_plan *plan = some->plan;
    uint32_t logged_ms =
        excess_of(least_of(until_ms, plan->count_until_ms), most_of(from_ms, plan->count_from_ms - PERIOD_MS));
    double watched = 0;
    for (uint32_t b = 0; b < some->block_count; b++)
        watched += some->blocks[b].watched;
    double each = least_of(logged_ms / MS_A_STRIDE + 1, MOST_STRIDES);
    uint32_t room = watched > 0 ? (uint32_t)fmin(watched * each + SPARE_STRIDES, 1e9) : 0;
    if (room > log->room.capacity || !log->room.items) {
        pool_release(memory, log->room.items);
        log->room = (stride_list){0};
        if (!RESERVE(memory, log->room, (size_t)room + room / 4 + 1))
            return false;
    }
    some->rows.log = (log_row){0, room};
    some->rows.strides = log->room.items;
    return true;
}

bool close_log(pool *memory, stride_log *log, roster *rows)
{
    log->lost += excess_of(rows->log.count, rows->log.room);
    log->room.count = least_of(rows->log.count, rows->log.room);
    rows->log = (log_row){0};
    return APPEND_LIST(memory, log->logged, log->room);
}

typedef struct {
    pool *memory;
    stride_list *all;
} gathering;

static bool keep_strides(void *user, const void *rows, uint32_t count)
{
    const gathering *own = user;
    const stride_list more = {(stride_row *)rows, count, count};
    return APPEND_LIST(own->memory, *own->all, more);
}

bool gather_logs(pool *memory, stride_log *log, stride_list *all, uint32_t *lost)
{
    gathering own = {memory, all};
    if (!sum_over_ranks(memory->context, &log->lost, 1, sizeof log->lost) ||
        !visit_rows_of_ranks(memory->context, log->logged.items, log->logged.count, sizeof(stride_row),
                             keep_strides, &own))
        return false;
    *lost += log->lost;
    log->lost = log->logged.count = 0;
    return true;
}
