#include "appraise/isochrone.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

/* The streets are widened by the first and then narrowed by the second. That leaves a margin of 20 m, and fills
 * any block that is up to 150 m across. */
static const double WIDENED_M = 75, NARROWED_M = 55, SMOOTHED_M = 1;
enum { QUARTER_CIRCLE_STEPS = 4 };

typedef struct {
    pool scratch;
    const street_map *map;
    GEOSContextHandle_t geos;
    LIST(GEOSGeometry *) pieces;
    point_list line;
} draughtsman;

typedef struct {
    double from_cm, to_cm;
} street_span;

/* What is reached from `at_cm` with `left_cm` still to walk. */
static street_span span_around(const street_map *map, uint32_t id, uint32_t at_cm, double left_cm)
{
    return (street_span){reach_along(map, 2 * id + 1, at_cm, left_cm),
                         reach_along(map, 2 * id, at_cm, left_cm)};
}

static bool add_piece(draughtsman *pen, uint32_t id, street_span span)
{
    const street *s = &pen->map->streets.items[id];
    pen->line.count = 0;
    if (!cut_line(&pen->scratch, street_line(pen->map, id), s->point_count, span.from_cm / s->length_cm,
                  span.to_cm / s->length_cm, &pen->line) ||
        !RESERVE(&pen->scratch, pen->pieces, 1))
        return false;
    GEOSCoordSequence *corners =
        GEOSCoordSeq_copyFromBuffer_r(pen->geos, &pen->line.items->x, pen->line.count, false, false);
    GEOSGeometry *line = corners ? GEOSGeom_createLineString_r(pen->geos, corners) : NULL;
    GEOSGeometry *widened = line ? GEOSBuffer_r(pen->geos, line, WIDENED_M, QUARTER_CIRCLE_STEPS) : NULL;
    GEOSGeom_destroy_r(pen->geos, line);
    if (widened)
        pen->pieces.items[pen->pieces.count++] = widened;
    return widened != NULL;
}

/* A street may be reached from both its ends, and from any sources in it. Spans that overlap become one. */
static bool add_street(draughtsman *pen, const walk_search *search, uint32_t id, uint32_t limit_cm,
                       double *street_m)
{
    const street *s = &pen->map->streets.items[id];
    const uint32_t *distance_cm = search->paths.distance_cm;
    street_span spans[MOST_WALK_SOURCES + 2];
    uint32_t count = 0;
    if (distance_cm[s->from] < limit_cm)
        spans[count++] = span_around(pen->map, id, 0, limit_cm - distance_cm[s->from]);
    if (distance_cm[s->to] < limit_cm)
        spans[count++] = span_around(pen->map, id, s->length_cm, limit_cm - distance_cm[s->to]);
    for (uint32_t i = 0; i < search->source_count; i++)
        if (search->sources[i].street == id)
            spans[count++] = span_around(pen->map, id, search->sources[i].along_cm, limit_cm);
    while (count > 0) {
        street_span whole = spans[--count];
        for (uint32_t i = 0; i < count; i++)
            if (spans[i].from_cm <= whole.to_cm && whole.from_cm <= spans[i].to_cm) {
                whole = (street_span){fmin(whole.from_cm, spans[i].from_cm), fmax(whole.to_cm, spans[i].to_cm)};
                spans[i] = spans[--count];
                i = NONE; /* It may now meet one that it did not. */
            }
        *street_m += (whole.to_cm - whole.from_cm) / 100;
        if (whole.to_cm > whole.from_cm && !add_piece(pen, id, whole))
            return false;
    }
    return true;
}

static bool copy_ring(pool *memory, GEOSContextHandle_t geos, const GEOSGeometry *ring, bool is_hole,
                      isochrone *shape)
{
    const GEOSCoordSequence *corners = GEOSGeom_getCoordSeq_r(geos, ring);
    unsigned count = 0;
    if (!corners || !GEOSCoordSeq_getSize_r(geos, corners, &count) || !RESERVE(memory, shape->points, count))
        return false;
    point *points = shape->points.items + shape->points.count;
    if (count == 0 || !GEOSCoordSeq_copyToBuffer_r(geos, corners, &points->x, false, false))
        return count == 0;
    for (unsigned i = 0, turns = (ring_area(points, count) < 0) != is_hole; turns && i < count / 2; i++) {
        point swapped = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = swapped;
    }
    shape->points.count += count;
    return PUSH(
        memory, shape->rings,
        (outline){.first_point = shape->points.count - count, .point_count = count, .is_hole = is_hole});
}

static bool join_pieces(pool *memory, draughtsman *pen, isochrone *shape)
{
    GEOSContextHandle_t geos = pen->geos;
    GEOSGeometry *all =
        GEOSGeom_createCollection_r(geos, GEOS_GEOMETRYCOLLECTION, pen->pieces.items, pen->pieces.count);
    pen->pieces.count = 0; /* The collection owns them now. */
    GEOSGeometry *joined = all ? GEOSUnaryUnion_r(geos, all) : NULL;
    GEOSGeometry *narrowed = joined ? GEOSBuffer_r(geos, joined, -NARROWED_M, QUARTER_CIRCLE_STEPS) : NULL;
    GEOSGeometry *smooth = narrowed ? GEOSTopologyPreserveSimplify_r(geos, narrowed, SMOOTHED_M) : NULL;
    bool going = smooth != NULL;
    for (int i = 0; going && i < GEOSGetNumGeometries_r(geos, smooth); i++) {
        const GEOSGeometry *polygon = GEOSGetGeometryN_r(geos, smooth, i);
        going = copy_ring(memory, geos, GEOSGetExteriorRing_r(geos, polygon), false, shape);
        for (int k = 0; going && k < GEOSGetNumInteriorRings_r(geos, polygon); k++)
            going = copy_ring(memory, geos, GEOSGetInteriorRingN_r(geos, polygon, k), true, shape);
    }
    GEOSGeometry *made[] = {all, joined, narrowed, smooth};
    for (size_t i = 0; i < COUNT_OF(made); i++)
        GEOSGeom_destroy_r(geos, made[i]);
    return going;
}

bool draw_isochrone(pool *memory, const walk_search *search, uint32_t limit_cm, isochrone *shape,
                    double *street_m)
{
    draughtsman pen = {.scratch = new_pool(memory->context), .map = search->map, .geos = GEOS_init_r()};
    bool going = pen.geos != NULL;
    for (uint32_t id = 0; going && id < pen.map->streets.count; id++)
        going = add_street(&pen, search, id, limit_cm, street_m);
    going = going && (pen.pieces.count == 0 || join_pieces(memory, &pen, shape));
    for (uint32_t i = 0; i < pen.pieces.count; i++)
        GEOSGeom_destroy_r(pen.geos, pen.pieces.items[i]);
    if (pen.geos)
        GEOS_finish_r(pen.geos);
    pool_free(&pen.scratch);
    return going || fail(memory->context, WEND_NO_MEMORY, "out of memory while drawing an isochrone");
}
