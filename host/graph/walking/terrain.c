#include "graph/walking/terrain.h"

#include "base/pool.h"
#include "base/structures/sets.h"
#include "graph/one_way.h"

#include <stdlib.h>

/* A slope is taken over about this far, so that a kerb or a wall in a fine raster does not decide it. */
static const double SLOPE_RUN_M = 15;

/* Tobler (1993), Three presentations on geographical analysis and modeling: speed falls as exp(-3.5 |rise +
 * 0.05|). */
double slope_time_factor(double rise)
{
    static const double STEEPNESS = 3.5, EASIEST_FALL = 0.05;
    return fmin(fmax(exp(STEEPNESS * (fabs(rise + EASIEST_FALL) - EASIEST_FALL)), 1),
                1 + (double)MOST_EXTRA_TIME / FLAT_TIME);
}

bool has_slopes(const street_map *map)
{
    bool has_any = false;
    for (const street *s = map->streets.items; s < map->streets.items + map->streets.count; s++)
        has_any |= s->traits.steepest_per_mille > 0;
    return has_any;
}

static uint32_t count_runs(const street_map *map, uint32_t id)
{
    return (uint32_t)fmax(round(map->length_m[id] / SLOPE_RUN_M), 1);
}

bool list_height_points(pool *memory, const street_map *map, point_list *points)
{
    for (uint32_t id = 0; id < map->streets.count; id++)
        for (uint32_t i = 0, runs = count_runs(map, id); i <= runs; i++)
            if (!PUSH(memory, *points,
                      point_along(street_line(map, id), map->streets.items[id].point_count,
                                  map->length_m[id] * i / runs)))
                return false;
    return true;
}

/* A raster has the height of the river under a bridge, and of the hill over a tunnel. */
static bool lies_on_the_ground(street_traits traits)
{
    return !(traits.flags & (IS_BRIDGE | IS_TUNNEL | IS_INDOORS)) && traits.kind != KIND_LIFT &&
           traits.kind != KIND_ESCALATOR;
}

/* A street's own tag counts for more than the raster. NAN where the heights are not known. */
static double rise_in_run(street_traits traits, const double *heights_m, uint32_t run, double run_m)
{
    if (has_measured_incline(traits))
        return traits.slope_per_mille / 1000.0;
    return lies_on_the_ground(traits) ? (heights_m[run + 1] - heights_m[run]) / run_m : 0;
}

/* A stretch takes the mean time of the runs that it overlaps. `first` and `end` are its ends, in runs. */
static void time_stretch(street_traits traits, const double *heights_m, double run_m, double first, double end,
                         stretch *part)
{
    double times[2] = {0, 0};
    for (uint32_t run = (uint32_t)first; run < end; run++) {
        double rise = rise_in_run(traits, heights_m, run, run_m);
        double share = (fmin(run + 1, end) - fmax(run, first)) / fmax(end - first, 1e-9);
        times[0] += share * slope_time_factor(isnan(rise) ? 0 : rise);
        times[1] += share * slope_time_factor(isnan(rise) ? 0 : -rise);
    }
    for (int way = 0; way < 2; way++)
        part->extra_time[way] = (uint16_t)lround(FLAT_TIME * fmax(times[way] - 1, 0));
}

/* Returns the length that has no heights. */
static double set_slope(street_map *map, uint32_t id, const double *heights_m)
{
    street *s = &map->streets.items[id];
    uint32_t runs = count_runs(map, id);
    double run_m = map->length_m[id] / runs, steepest = 0, unknown_m = 0;
    for (uint32_t run = 0; run < runs; run++) {
        double rise = rise_in_run(s->traits, heights_m, run, run_m);
        unknown_m += isnan(rise) ? run_m : 0;
        steepest = fmax(steepest, fabs(rise));
    }
    s->traits.steepest_per_mille = (uint32_t)lround(1000 * fmin(steepest, 10));
    const point *line = street_line(map, id);
    double runs_a_metre = runs / fmax(line_length(line, s->point_count), 1e-9), first = 0;
    for (uint32_t k = s->first_stretch; k < s->first_stretch + s->stretch_count; k++) {
        stretch *part = &map->stretches.items[k];
        double end = fmin(first + runs_a_metre * line_length(line, part->segment_count + 1), runs);
        time_stretch(s->traits, heights_m, run_m, first, end, part);
        line += part->segment_count;
        first = end;
    }
    return unknown_m;
}

double set_slopes(street_map *map, const double *heights_m, bool only_links)
{
    double unknown_m = 0;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        if (!only_links || map->streets.items[id].traits.flags & IS_PROPOSED)
            unknown_m += set_slope(map, id, heights_m);
        heights_m += count_runs(map, id) + 1;
    }
    return unknown_m / map->info.total_length_m;
}

uint32_t steepest_per_mille(street_traits traits)
{
    return has_measured_incline(traits) ? (uint32_t)abs(traits.slope_per_mille) : traits.steepest_per_mille;
}

static bool is_step_free(street_traits traits, double steepest_percent)
{
    return traits.kind != KIND_STEPS && traits.kind != KIND_ESCALATOR &&
           (traits.kind == KIND_LIFT || steepest_per_mille(traits) <= 10 * steepest_percent);
}

static bool find_pieces(pool *memory, street_map *view)
{
    double *length_m = NULL;
    uint32_t *pieces = view->piece_of = make_sets(memory, view->junctions.count);
    if (!pieces || !ALLOCATE(memory, length_m, view->junctions.count))
        return false;
    for (uint32_t id = 0; id < view->streets.count; id++)
        if (!is_closed_street(view, id))
            join_sets(pieces, view->streets.items[id].from, view->streets.items[id].to);
    for (uint32_t j = 0; j < view->junctions.count; j++)
        pieces[j] = find_root(pieces, j);
    for (uint32_t id = 0; id < view->streets.count && street_component(view, id) == 0; id++) {
        uint32_t piece = pieces[view->streets.items[id].from];
        length_m[piece] += is_closed_street(view, id) ? 0 : view->length_m[id];
        view->largest_piece = length_m[piece] > length_m[view->largest_piece] ? piece : view->largest_piece;
    }
    pool_release(memory, length_m);
    return true;
}

static bool bar_steps(pool *memory, const street_map *map, double steepest_percent, street_map *view)
{
    *view = *map;
    if (!copy_network(memory, &map->net, &view->net) ||
        !ALLOCATE(memory, view->barred_side, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        view->barred_side[id] =
            is_step_free(map->streets.items[id].traits, steepest_percent) ? map->barred_side[id] : BOTH_SIDES;
    for (way_row *way = view->net.ways; way < view->net.ways + 2 * (size_t)map->streets.count; way++)
        way->length_cm = is_closed_street(view, way->side / 2) ? FAR_CM : way->length_cm;
    pool scratch = new_pool(memory->context);
    bool made = open_traps(&scratch, &view->net, view->barred_side) && find_pieces(memory, view);
    pool_free(&scratch);
    return made;
}

bool make_step_free_view(pool *memory, const street_map *map, double steepest_percent, street_map *view)
{
    street_map *base = NULL;
    if (!bar_steps(memory, map, steepest_percent, view))
        return false;
    if (map->base && (!ALLOCATE(memory, base, 1) || !bar_steps(memory, map->base, steepest_percent, base)))
        return false;
    view->base = base;
    return true;
}
