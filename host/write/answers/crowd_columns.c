#include "write/answers/crowd_columns.h"

#include "base/numbers.h"
#include "graph/walking/costs.h"

enum { MOST_COLUMNS = 4 };

typedef void row_filler(const run_outcome *run, uint32_t id, double row[static MOST_COLUMNS]);

static bool add_columns(pool *memory, const column *forms, size_t count, const run_outcome *run,
                        row_filler *fill, column_list *columns)
{
    double *values[MOST_COLUMNS] = {NULL}, row[MOST_COLUMNS] = {0};
    for (size_t c = 0; c < count; c++) {
        values[c] = add_column(memory, columns, forms[c], run->map->streets.count);
        if (!values[c])
            return false;
    }
    for (uint32_t id = 0; id < run->map->streets.count; id++) {
        fill(run, id, row);
        for (size_t c = 0; c < count; c++)
            values[c][id] = row[c];
    }
    return true;
}

static const column THROUGH[] = {{"flow_through", NULL, 0, NULL},
                                 {"flow_through_per_hour", NULL, 3, NULL},
                                 {"through_starts", NULL, 0, NULL},
                                 {"through_ends", NULL, 0, NULL}};

static void fill_through(const run_outcome *run, uint32_t id, double row[static MOST_COLUMNS])
{
    const street_findings *found = &run->streets[id];
    row[0] = (double)found->followed_passes[CROWD] + found->followed_passes[GUESTS];
    row[1] = found->followed_passes[CROWD] * hourly_scale(run, id) +
             found->followed_passes[GUESTS] * guest_scale(run);
    row[2] = found->followed_starts;
    row[3] = found->followed_ends;
}

static const column QUEUES[] = {{"flow_of_events", NULL, 0, NULL},
                                {"longest_wait_s", NULL, 1, NULL},
                                {"longest_queue", NULL, 0, NULL},
                                {"minutes_queued", NULL, 1, NULL}};

static void fill_queues(const run_outcome *run, uint32_t id, double row[static MOST_COLUMNS])
{
    const street_queues *queues = &run->streets[id].queues;
    row[0] = (double)passes_of(run, id, GUESTS);
    row[1] = queues->longest_wait_s;
    row[2] = queues->longest_queue;
    row[3] = queues->waited_person_s / 60;
}

static const column PEAKS[] = {{"peak_density_per_m2", NULL, 2, NULL}};

static void fill_peaks(const run_outcome *run, uint32_t id, double row[static MOST_COLUMNS])
{
    row[0] = peak_density(run, id);
}

static const column USUAL[] = {{"wait_s", NULL, 1, NULL},
                               {"narrowest_m", NULL, 2, NULL},
                               {"flow_forward_per_hour", NULL, 3, NULL},
                               {"flow_backward_per_hour", NULL, 3, NULL}};

static void fill_usual(const run_outcome *run, uint32_t id, double row[static MOST_COLUMNS])
{
    row[0] = mean_wait_s(run, id);
    row[1] = narrowest_m(run->map, id);
    row[2] = one_way_per_hour(run, id, 0);
    row[3] = one_way_per_hour(run, id, 1);
}

bool add_crowd_columns(pool *memory, const run_outcome *run, column_list *columns)
{
    bool has_queued = has_queues(run);
    return (run->through_street == NONE ||
            add_columns(memory, THROUGH, COUNT_OF(THROUGH), run, fill_through, columns)) &&
           (!has_queued || add_columns(memory, QUEUES, COUNT_OF(QUEUES), run, fill_queues, columns)) &&
           add_columns(memory, USUAL, COUNT_OF(USUAL), run, fill_usual, columns) &&
           (!has_queued || add_columns(memory, PEAKS, COUNT_OF(PEAKS), run, fill_peaks, columns));
}
