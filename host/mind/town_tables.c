#include "mind/town_tables.h"

#include "geometry/position.h"
#include "graph/local/anchor.h"
#include "graph/walking/walks.h"

/* Weidmann (1993), Transporttechnik der Fussgaenger. */
static const double WEIDMANN_GAMMA_PER_M2 = 1.913, JAM_PER_M2 = 5.4;

/* An orderly queue is this dense. A stretch also needs room for a few windows of its own flow, or it would fill
 * up between one census and the next. */
static const double QUEUE_PER_M2 = 4, WINDOWS_OF_ROOM = 3;

/* How much farther than the usual person the quickest get in a window. */
static const double QUICKEST = 1.5;

double speed_share(double density_per_m2)
{
    return density_per_m2 > 0 ? 1 - exp(-WEIDMANN_GAMMA_PER_M2 * (1 / density_per_m2 - 1 / JAM_PER_M2)) : 1;
}

typedef struct {
    const street_map *map;
    const scenario *settings;
    const point *anchors; /* For each junction. */
    course_row *courses;
    stretch_row *stretches;
    uint32_t course_count;
} flattener;

static uint32_t as_persons(double people)
{
    return (uint32_t)fmin(round(people * PERSON), MOST_PEOPLE / 2.0);
}

static uint16_t alarm_cell(point at)
{
    position place = position_of(at);
    const int32_t half_range = INT32_MAX / 2 / ALARM_CELL_CM * ALARM_CELL_CM;
    int32_t column = (place.x_cm + half_range) / ALARM_CELL_CM, row = (place.y_cm + half_range) / ALARM_CELL_CM;
    return (uint16_t)(row % ALARM_SIDE * ALARM_SIDE + column % ALARM_SIDE);
}

/* A timing that is only assumed costs time, but does not lessen what a crossing can pass. */
static double green_share_of(crossing_wait wait)
{
    double share = wait.cycle_ds == 0 || wait.is_timing_assumed ? 1 : (double)wait.green_ds / wait.cycle_ds;
    return wait.is_for_half ? (1 + share) / 2 : share;
}

static void size_stretch(const flattener *job, uint32_t id, const costed_stretch *part, stretch_row *row)
{
    const street *s = &job->map->streets.items[id];
    double per_s = capacity_per_s(job->map, id, part, job->settings->capacity_per_m_s),
           window_s = job->settings->window_s;
    double length_m = (part->end_cm - part->start_cm) / 100.0;
    double room = fmax(QUEUE_PER_M2 * length_m * part->width_m, WINDOWS_OF_ROOM * window_s * per_s);
    for (int way = 0; way < 2; way++) {
        /* Those who wait for green are counted in the crossing, which must hold them as well as those who
         * cross. */
        crossing_wait wait = part->waits[way];
        double held_s = (wait.cycle_ds - wait.green_ds) / 10.0 + length_m / WALKING_M_S;
        room = wait.cycle_ds > 0
                   ? fmax(room, per_s * green_share_of(wait) * (held_s + WINDOWS_OF_ROOM * window_s))
                   : room;
        row->time[way] = part->time[way];
        row->green_share[way] = (uint16_t)in_units(green_share_of(wait));
        row->alarm_cells[way] = alarm_cell(job->map->junctions.items[way ? s->to : s->from].at);
    }
    row->area_dm2 = (uint32_t)fmin(fmax(round(100 * room / QUEUE_PER_M2), 1), UINT32_MAX);
    row->room = as_persons(room);
    row->rate = as_persons(fmin(per_s * window_s, room));
    row->leaving_share = in_units(fmin(QUICKEST * WALKING_M_S * window_s / fmax(length_m, 0.01), 1));
}

/* Signals change together if they are at one place. */
static uint16_t offset_of_signals(const flattener *job, uint32_t id, uint32_t along_cm, uint16_t cycle_ds)
{
    const street *s = &job->map->streets.items[id];
    point at = place_of_street_point(job->map, (street_point){id, along_cm});
    uint64_t luck = along_cm == 0              ? luck_at(job->anchors[s->from])
                    : along_cm == s->length_cm ? luck_at(job->anchors[s->to])
                                               : luck_at(at);
    return (uint16_t)(luck % cycle_ds);
}

static void add_courses(flattener *job, uint32_t side)
{
    const street_map *map = job->map;
    const street *s = &map->streets.items[side / 2];
    uint32_t way = side % 2, first = map->costs.first_stretch[side / 2],
             end = map->costs.first_stretch[side / 2 + 1];
    uint32_t course = map->way_of_side[side];
    const way_row whole = map->net.ways[course];
    for (uint32_t n = 0; n < end - first; n++) {
        uint32_t number = way ? end - 1 - n : first + n;
        const costed_stretch *part = &map->costs.stretches.items[number];
        crossing_wait wait = part->waits[way];
        bool goes_on = n + 1 < end - first;
        course_row row = {.to = goes_on ? job->course_count++ : whole.to,
                          .side = side,
                          .from_cm = way ? part->end_cm : part->start_cm,
                          .to_cm = way ? part->start_cm : part->end_cm,
                          .count_cm = (s->length_cm + 1) / 2 + (uint32_t)s->count_shift_cm,
                          .arriving = whole.arriving,
                          .flags = (uint16_t)(GOES_ON * goes_on | IS_FOR_HALF * wait.is_for_half),
                          .wait_ds = wait.mean_ds,
                          .cycle_ds = wait.cycle_ds,
                          .green_ds = wait.green_ds};
        row.offset_ds = wait.cycle_ds > 0 ? offset_of_signals(job, side / 2, row.from_cm, wait.cycle_ds) : 0;
        job->courses[course] = row;
        job->stretches[number].courses[way] = course;
        course = row.to;
    }
}

static cost_row cost_of_way(const flattener *job, way_row way)
{
    const street_map *map = job->map;
    enum { HEADING_STEP = 64 };
    uint64_t luck = scramble(luck_at(job->anchors[start_of_side(map, way.side)]) + way.leaving / HEADING_STEP);
    return (cost_row){is_barred_side(map, way.side) ? FAR_CM : map->costs.effort_cm[way.side],
                      (uint16_t)map->costs.wait_cm[way.side], (uint16_t)luck};
}

static bool flatten_junctions(pool *memory, flattener *job, table *tables)
{
    const street_map *map = job->map;
    position *junctions = NULL;
    point *places = NULL;
    if (!ALLOCATE(memory, junctions, map->junctions.count) || !ALLOCATE(memory, places, map->junctions.count))
        return false;
    for (uint32_t j = 0; j < map->junctions.count; j++) {
        places[j] = map->junctions.items[j].at;
        junctions[j] = position_of(places[j]);
    }
    tables[TABLE_junctions] = TABLE_OF(junctions, map->junctions.count);
    job->anchors = anchor_points(memory, map, places, map->junctions.count);
    pool_release(memory, places);
    return job->anchors != NULL;
}

bool flatten_town(pool *memory, const street_map *map, const scenario *settings, table *tables,
                  crowd_plan *plan)
{
    enum { SLOWDOWN_ROWS = CAPACITY_DENSITY / DENSITY_STEP + 1 };
    uint32_t way_count = 2 * map->streets.count, stretch_count = map->costs.stretches.count;
    flattener job = {.map = map, .settings = settings, .course_count = way_count};
    cost_row *costs = NULL;
    uint16_t *slowdowns = NULL;
    if (!flatten_junctions(memory, &job, tables) || !ALLOCATE(memory, costs, way_count) ||
        !ALLOCATE(memory, job.courses, 2 * (size_t)stretch_count) ||
        !ALLOCATE(memory, job.stretches, stretch_count) || !ALLOCATE(memory, slowdowns, SLOWDOWN_ROWS))
        return false;
    for (uint32_t side = 0; side < way_count; side++) {
        add_courses(&job, side);
        costs[map->way_of_side[side]] = cost_of_way(&job, map->net.ways[map->way_of_side[side]]);
    }
    for (uint32_t id = 0; id < map->streets.count; id++)
        for (uint32_t k = map->costs.first_stretch[id]; k < map->costs.first_stretch[id + 1]; k++)
            size_stretch(&job, id, &map->costs.stretches.items[k], &job.stretches[k]);
    for (uint32_t row = 0; row < SLOWDOWN_ROWS; row++)
        slowdowns[row] = (uint16_t)in_units(1 / speed_share(row * DENSITY_STEP / 1000.0));
    pool_release(memory, (void *)job.anchors);
    tables[TABLE_first_way] = TABLE_OF(map->net.first_way, (size_t)map->junctions.count + 1);
    tables[TABLE_ways] = TABLE_OF(map->net.ways, way_count);
    tables[TABLE_way_of_side] = TABLE_OF(map->way_of_side, way_count);
    tables[TABLE_costs] = TABLE_OF(costs, way_count);
    tables[TABLE_courses] = TABLE_OF(job.courses, job.course_count);
    plan->stretches = TABLE_OF(job.stretches, stretch_count);
    plan->slowdowns = TABLE_OF(slowdowns, SLOWDOWN_ROWS);
    plan->census = (census_row){.stretch_count = stretch_count,
                                .course_count = job.course_count,
                                .way_count = way_count,
                                .group_count = 1,
                                .window_ms = (uint32_t)lround(settings->window_s * 1000)};
    return true;
}

bool flatten_view(pool *memory, const street_map *view, table costs, table *own_costs)
{
    cost_row *rows = NULL;
    if (!ALLOCATE(memory, rows, 2 * (size_t)view->streets.count))
        return false;
    memcpy(rows, costs.rows, costs.bytes);
    for (uint32_t side = 0; side < 2 * view->streets.count; side++)
        rows[view->way_of_side[side]].effort_cm =
            is_barred_side(view, side) ? FAR_CM : view->costs.effort_cm[side];
    *own_costs = (table){rows, costs.bytes};
    return true;
}
