#include "demand/mending/resurvey.h"

#include "base/pool.h"

/* Gives clusters their doors on the edited map, and lists the ends of the streets of those that have moved. */
static bool move_doors(districting *job, const overlay *edit, const demand *trips, int side, bool *is_changed)
{
    trip_side *own = &job->sides[side];
    const trip_side earlier = *own;
    memset(&own->clusters, 0, sizeof own->clusters);
    if (!APPEND_LIST(&job->scratch, own->clusters, earlier.clusters))
        return false;
    for (cluster *group = own->clusters.items; group < own->clusters.items + own->clusters.count; group++) {
        uint32_t id = edit->kept_as[group->door.street];
        if (id == NONE) {
            place_door(job->map, trips->spots.items[group->spot], side == ORIGINS, group);
            is_changed[group->from] = is_changed[group->to] = true;
            continue;
        }
        group->door.street = id;
        group->from = job->map->streets.items[id].from;
        group->to = job->map->streets.items[id].to;
    }
    return true;
}

/* A search that differs from the base's first does so at a junction that the edit has touched. Where the
 * horizon is far, its units depend on the whole map. */
static bool measure_to_edit(districting *job, const overlay *edit, bool *is_changed)
{
    search_start *starts = NULL;
    uint32_t start_count = 0;
    network toward;
    path_search search;
    if (HORIZON_IN_DECAYS * job->around.decay_m > SHORT_HORIZON_M)
        return true;
    if (!ALLOCATE(&job->scratch, starts, job->map->junctions.count) ||
        !copy_network(&job->scratch, &job->map->net, &toward) || !make_search(&job->scratch, &toward, &search))
        return false;
    for (way_row *way = toward.ways; way < toward.ways + 2 * (size_t)toward.street_count; way++)
        way->length_cm = cost_of_side(job->map, way->side ^ 1);
    for (const uint32_t *j = edit->touched.items; j < edit->touched.items + edit->touched.count; j++)
        if (edit->junction_of[*j] != NONE)
            is_changed[edit->junction_of[*j]] = true;
    for (uint32_t j = 0; j < job->map->junctions.count; j++)
        if (is_changed[j])
            starts[start_count++] = (search_start){j, 0};
    search_from_all(&search, starts, start_count, (uint32_t)fmin(200 * job->reach_m + 1000, FAR_CM - 1));
    job->to_edit_cm = search.distance_cm;
    return true;
}

bool mend_districts(pool *memory, const overlay *edit, const survey_notes *notes, uint32_t *zones_now,
                    demand *trips)
{
    pool empty = new_pool(memory->context);
    bool *is_changed = NULL;
    districting job = {.scratch = empty,
                       .map = edit->edited,
                       .before = notes->outlooks,
                       .reach_m = notes->reach_m,
                       .sides = {notes->sides[ORIGINS], notes->sides[DESTINATIONS]},
                       .side_memory = {empty, empty}};
    job.around = (survey_ground){.map = job.map,
                                 .goals = &job.sides[DESTINATIONS],
                                 .first_destination = notes->first_destination,
                                 .decay_m = notes->decay_m,
                                 .ignores_the_streets = isinf(notes->decay_m) && isinf(notes->reach_m)};
    bool is_mended = ALLOCATE(&job.scratch, is_changed, job.map->junctions.count) &&
                     move_doors(&job, edit, trips, ORIGINS, is_changed) &&
                     move_doors(&job, edit, trips, DESTINATIONS, is_changed) &&
                     measure_to_edit(&job, edit, is_changed) && add_zones(memory, &job, trips);
    for (uint32_t z = 0; is_mended && z < notes->sides[ORIGINS].clusters.count; z++)
        if (notes->outlooks[z].zone != NONE)
            zones_now[notes->outlooks[z].zone] = job.outlooks[z].zone;
    end_districting(memory, &job, trips);
    return is_mended;
}
