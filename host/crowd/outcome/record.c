#include "crowd/outcome/record.h"

#include "base/pool.h"

/* Trips pass a street at most once, so a flow varies as a Poisson count does at the most, unless replicates
 * show that it varies more. */
static street_outcome outcome_of(const run_outcome *run, uint32_t id)
{
    double seeds = fmax(run->info.replicates, 1), scale = hourly_scale(run, id);
    double flow = seeds > 1 ? run->spreads[id].mean : (double)passes_of(run, id, CROWD);
    double variance = fmax(flow, seeds > 1 ? run->spreads[id].squares / (seeds - 1) : 0);
    return (street_outcome){flow * scale + background_of(run, id),
                            variance * scale * scale / seeds + event_flow_per_hour(run, id) * guest_scale(run),
                            mean_density(run, id), run->is_reported[id]};
}

static trip_sample sample_of(const run_outcome *run, uint32_t id, uint32_t group)
{
    static const point ROUGHLY_EAST = {1, 0.3817}; /* No grid of streets is square to this. */
    bool is_of_all = group == CROWD && run->info.replicates > 1;
    const street_passes passed = is_of_all ? run->spreads[id].all : run->streets[id].passed[group];
    const point *line = street_line(run->map, id);
    bool is_turned = dot(minus(line[run->map->streets.items[id].point_count - 1], line[0]), ROUGHLY_EAST) < 0;
    trip_sample sample = {.per_hour_each = group == CROWD
                                               ? hourly_scale(run, id) / fmax(run->info.replicates, 1)
                                               : guest_scale(run)};
    for (int way = 0; way < 2; way++) {
        sample.passed.passes[way] = passed.passes[way != is_turned];
        memcpy(sample.passed.signatures[way], passed.signatures[way != is_turned], sizeof passed.signatures[0]);
    }
    return sample;
}

bool record_run(pool *memory, const run_outcome *run, run_record *record)
{
    uint32_t streets = run->map->streets.count, groups = run->settings->events.count > 0 ? GROUPS : 1;
    *record = (run_record){.by_hour = run->info.finished ? run->by_hour : (hourly_flows){0}};
    if (!RESERVE(memory, record->streets, streets) ||
        !RESERVE(memory, record->samples, (size_t)groups * streets))
        return false;
    for (uint32_t id = 0; id < streets; id++)
        record->streets.items[record->streets.count++] = outcome_of(run, id);
    for (uint32_t i = 0; i < groups * streets; i++)
        record->samples.items[record->samples.count++] = sample_of(run, i % streets, i / streets);
    if (run->settings->hour != MEAN_HOUR && !PUSH(memory, record->hour, (uint32_t)run->settings->hour - 1))
        return false;
    size_t length = strlen(run->info.schedule);
    const char_list name = {(char *)run->info.schedule, (uint32_t)length, (uint32_t)length};
    return APPEND_LIST(memory, record->schedule, name) &&
           scenario_as_text(memory, run->settings, &record->settings);
}
