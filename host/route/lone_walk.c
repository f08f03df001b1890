#include "route/lone_walk.h"

#include "geometry/position.h"

enum { USUAL_STRIDES = 1024 };

bool start_lone_walks(pool *memory, const street_map *map, const backend *engine, const crowd_plan *minds,
                      lone_walker *walker)
{
    *walker = (lone_walker){.memory = memory,
                            .map = map,
                            .engine = engine->on_host,
                            .plan = *minds,
                            .rows = {.party_count = minds->cohort_count, .log.room = USUAL_STRIDES}};
    if (!ALLOCATE(memory, walker->plan.cohorts, minds->cohort_count) ||
        !ALLOCATE(memory, walker->rows.parties, minds->cohort_count) ||
        !ALLOCATE(memory, walker->rows.strides, USUAL_STRIDES))
        return false;
    for (uint32_t c = 0; c < minds->cohort_count; c++) {
        walker->plan.cohorts[c] = minds->cohorts[c];
        walker->plan.cohorts[c].row.count_until_ms = NONE;
        walker->plan.cohorts[c].tables[TABLE_spots] = TABLE_OF(&walker->goal, 1);
    }
    return make_ledger(memory, &walker->plan, &walker->books) &&
           walker->engine->ops->start(walker->engine, &walker->plan, &walker->books, &walker->simulation);
}

void stop_lone_walks(lone_walker *walker)
{
    if (walker->simulation)
        walker->engine->ops->stop(walker->simulation);
    walker->simulation = NULL;
}

static bool log_trip_alone(lone_walker *walker, lone_trip trip)
{
    uint32_t due_ms = 0;
    agent_row agent = {.course = trip.from,
                       .target = trip.to,
                       .goal_cm = trip.distance_cm,
                       .key = trip.key,
                       .flags = BETWEEN_JUNCTIONS | WATCHED};
    diary_row diary = {0};
    trail_row trail = {{0}};
    walker->goal = (spot_row){.centre = position_of(walker->map->junctions.items[trip.to].at)};
    walker->rows.log.count = 0;
    walker->rows.parties[trip.archetype] = (party_rows){&due_ms, &agent, &diary, &trail, 1, 1};
    bool has_walked = walk_to_the_end(walker->engine, walker->simulation, &walker->rows);
    walker->rows.parties[trip.archetype] = (party_rows){0};
    return has_walked;
}

/* A way has a stride for each of its stretches. */
bool walk_alone(lone_walker *walker, lone_trip trip, index_list *ways, index_list *waypoints)
{
    const street_map *map = walker->map;
    roster *rows = &walker->rows;
    if (!log_trip_alone(walker, trip))
        return false;
    if (rows->log.count > rows->log.room) {
        pool_release(walker->memory, rows->strides);
        rows->log.room = ALLOCATE(walker->memory, rows->strides, rows->log.count) ? rows->log.count : 0;
        if (!rows->strides || !log_trip_alone(walker, trip))
            return false;
    }
    for (const stride_row *s = rows->strides; s < rows->strides + rows->log.count;) {
        uint32_t way = map->way_of_side[s->side], end = map->net.ways[way].to;
        if (!PUSH(walker->memory, *ways, way) ||
            (s->waypoint == end && end != trip.to && !PUSH(walker->memory, *waypoints, end)))
            return false;
        s += map->costs.first_stretch[s->side / 2 + 1] - map->costs.first_stretch[s->side / 2];
    }
    return true;
}
