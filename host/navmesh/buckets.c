/* Runs the stages, and gives each road bucket its line: Detour's path through its polygons (V.4.1). */
#include "base/context.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "geometry/cells.h"
#include "graph/map.h"
#include "navmesh/navmesh.h"

/* Polygons are linked only if they are about as far along the road, so that a loop is walked round. */
enum { MOST_STEPS_APART = 3 };

typedef struct {
    uint32_t polygon, step;
} entry;

typedef struct {
    pool *scratch;
    const floor_mesh *floor;
    const site *source; /* As it was read. */
    site *place;
    cell_index source_cells;
    keyed_index *by_anchor;
    uint32_t *latest; /* For each polygon: its latest entry in a corridor, which may be an earlier road's. */
    LIST(entry) entries;
    LIST(corridor_polygon) corridor;
    LIST(double) bends;
} liner;

static void link_entries(liner *job, uint32_t added, uint32_t side, uint32_t other)
{
    const floor_polygon *own = &job->floor->polygons.items[job->entries.items[added].polygon];
    const floor_polygon *theirs = &job->floor->polygons.items[job->entries.items[other].polygon];
    for (uint32_t k = 0; k < theirs->corner_count; k++)
        if (theirs->corners[k] == corner_after(own, side) && corner_after(theirs, k) == own->corners[side] &&
            job->corridor.items[other].neighbours[k] == NONE) {
            job->corridor.items[other].neighbours[k] = added;
            job->corridor.items[added].neighbours[side] = other;
        }
}

static bool add_entry(liner *job, uint32_t id, uint32_t step)
{
    const floor_polygon *polygon = &job->floor->polygons.items[id];
    corridor_polygon copy = with_own_corners(job->floor, id);
    memset(copy.neighbours, 0xff, sizeof copy.neighbours);
    uint32_t added = job->latest[id] = job->entries.count;
    if (!PUSH(job->scratch, job->entries, (entry){id, step}) || !PUSH(job->scratch, job->corridor, copy))
        return false;
    for (uint32_t k = 0; k < polygon->corner_count; k++) {
        uint32_t beyond = polygon->neighbours[k], other = beyond == NONE ? NONE : job->latest[beyond];
        if (other < added && job->entries.items[other].polygon == beyond &&
            job->entries.items[other].step + MOST_STEPS_APART >= step)
            link_entries(job, added, k, other);
    }
    return true;
}

static bool pull_line(liner *job, const uint32_t *polygons, uint32_t count, corridor_request *request)
{
    uint32_t all = job->floor->polygons.count;
    job->entries.count = job->corridor.count = 0;
    for (uint32_t step = 0; step < count; step++) {
        for (uint32_t i = find_key(job->by_anchor, all, polygons[step]);
             i < all && job->by_anchor[i].key == polygons[step]; i++)
            if (!add_entry(job, job->by_anchor[i].index, step))
                return false;
        *(step == 0 ? &request->first : &request->last) = job->latest[polygons[step]];
    }
    if (!RESERVE(job->scratch, job->bends, 4 * (size_t)job->corridor.count))
        return false;
    request->polygons = job->corridor.items;
    request->count = job->corridor.count;
    request->bends = job->bends.items;
    char cause[CAUSE_SIZE] = "";
    point start = job->floor->polygons.items[polygons[0]].centre;
    return detour_corridor(request, cause) ||
           fail(job->scratch->context, WEND_BAD_INPUT,
                "%s: Detour cannot walk the street at %.0f,%.0f m from the middle: %s", job->place->path,
                start.x, start.y, cause);
}

/* The source's feature nearest to a point, for its name and id; a nameless one if none is near. */
static site_feature feature_near(const liner *job, point at)
{
    const site *source = job->source;
    site_feature nearest = {0};
    double least_m = CELL_M;
    cell_members near = in_cell(&job->source_cells, cell_of(at.x), cell_of(at.y));
    for (const uint32_t *i = near.begin; i < near.end; i++) {
        site_segment s = source->segments.items[*i];
        double away_m = distance_to_segment(at, source->vertices.items[s.from], source->vertices.items[s.to]);
        if (away_m < least_m) {
            least_m = away_m;
            nearest = source->features.items[s.feature];
        }
    }
    return nearest;
}

static bool add_road(liner *job, const uint32_t *polygons, road own)
{
    site *place = job->place;
    corridor_request line = {0};
    if (!pull_line(job, polygons, own.count, &line))
        return false;
    double length_m = 0;
    for (uint32_t i = 0, from = polygons[0]; i <= line.bend_count; i++) {
        uint32_t to = i < line.bend_count ? place->vertices.count : polygons[own.count - 1];
        if (i < line.bend_count &&
            !PUSH(place->memory, place->vertices,
                  moved(job->floor->origin, (point){line.bends[2 * i], line.bends[2 * i + 1]},
                        job->floor->cell_m)))
            return false;
        if (from != to &&
            !PUSH(place->memory, place->segments, (site_segment){from, to, place->features.count}))
            return false;
        length_m += distance(place->vertices.items[from], place->vertices.items[to]);
        from = to;
    }
    site_feature feature = feature_near(job, job->floor->polygons.items[polygons[own.count / 2]].centre);
    /* A street of the mesh may be made of several lines, so it has no direction of theirs. */
    feature.traits.flags &= (uint16_t) ~(ONLY_FORWARD | ONLY_BACKWARD);
    feature.traits.slope_per_mille = 0;
    feature.width_m = fmin(own.area_m2 / fmax(length_m, 0.01), MOST_WIDTH_M);
    return PUSH(place->memory, place->features, feature);
}

static bool index_source(liner *job, const skeleton *bones)
{
    const site *source = job->source;
    uint32_t count = job->floor->polygons.count;
    strip *strips = NULL;
    if (!ALLOCATE(job->scratch, strips, source->segments.count) ||
        !ALLOCATE(job->scratch, job->by_anchor, count) || !ALLOCATE(job->scratch, job->latest, count))
        return false;
    for (uint32_t i = 0; i < source->segments.count; i++) {
        site_segment s = source->segments.items[i];
        strips[i] = (strip){source->vertices.items[s.from], source->vertices.items[s.to],
                            source->features.items[s.feature].width_m / 2};
    }
    for (uint32_t id = 0; id < count; id++)
        job->by_anchor[id] = (keyed_index){bones->anchor[id], id};
    return index_strips(job->scratch, strips, source->segments.count, &job->source_cells) &&
           sort_by_key(job->scratch, job->by_anchor, count);
}

/* A model has no outlines of its own to draw, so its floor is drawn. */
static bool outline_floor(site *place, const floor_mesh *floor)
{
    for (const floor_polygon *p = floor->polygons.items; p < floor->polygons.items + floor->polygons.count;
         p++) {
        if (!PUSH(place->memory, place->outlines,
                  (outline){place->outline_points.count, p->corner_count + 1, FLOOR, false, 0}))
            return false;
        for (uint32_t k = 0; k <= p->corner_count; k++)
            if (!PUSH(place->memory, place->outline_points,
                      corner_at(floor, p->corners[k < p->corner_count ? k : 0])))
                return false;
    }
    return true;
}

static bool warn_of_one_way_rules(const site *source, site *place)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < source->features.count; i++)
        count += (source->features.items[i].traits.flags & (ONLY_FORWARD | ONLY_BACKWARD)) != 0;
    return count == 0 ||
           warn(place->memory, &place->told.warnings,
                "a mesh has no one-way rules, so escalators and other one-way paths are walked both ways: %u",
                count);
}

static bool line_roads(site *place, const floor_mesh *floor, const skeleton *bones, const road_list *found)
{
    const site source = *place;
    liner job = {.scratch = place->memory, .floor = floor, .source = &source, .place = place};
    place->vertices = (point_list){0};
    place->segments = (segment_list){0};
    place->features = (feature_list){0};
    place->obstacles.count = 0; /* The lines that they lay on are gone. */
    if (!warn_of_one_way_rules(&source, place) || !index_source(&job, bones))
        return false;
    for (uint32_t id = 0; id < floor->polygons.count; id++)
        if (!PUSH(place->memory, place->vertices, floor->polygons.items[id].centre))
            return false;
    for (uint32_t i = 0; i < found->roads.count; i++)
        if (!report_progress(place->memory->context, "finding streets", "streets", i, found->roads.count) ||
            !add_road(&job, found->polygons.items + found->roads.items[i].first, found->roads.items[i]))
            return false;
    return place->triangles.count == 0 || outline_floor(place, floor);
}

bool find_buckets(pool *memory, site *place, const wend_map_options *options, floor_mesh *floor,
                  double *recast_s)
{
    pool *scratch = place->memory;
    corner_list loose = {0};
    int32_t step = 0;
    skeleton bones;
    road_list found = {0};
    double began_s = clock_s();
    if (!mesh_tiles(scratch, place, options, floor, &loose, &step))
        return false;
    *recast_s = clock_s() - began_s;
    if (!weld(memory, scratch, &loose, step, floor) || !find_skeleton(scratch, floor, &bones) ||
        !find_roads(scratch, floor, &bones, &found) || !line_roads(place, floor, &bones, &found))
        return false;
    return place->segments.count > 0 || fail(scratch->context, WEND_BAD_INPUT,
                                             "%s has no walkable surface: nothing that faces up, is under %g "
                                             "degrees steep and is over %g m across. "
                                             "Are its faces turned over, or does it need --up or --scale?",
                                             place->path, options->slope_degrees, patch_m(floor));
}
