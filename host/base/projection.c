#include "base/projection.h"

#include "base/context.h"
#include "base/sort.h"

#include <proj.h>
#include <stdio.h>

static bool project(wend_context *context, point centre, PJ_DIRECTION direction, point *points, uint32_t count)
{
    char definition[256];
    snprintf(definition, sizeof definition,
             "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad "
             "+step +proj=tmerc +ellps=WGS84 +lon_0=%.7f +lat_0=%.7f",
             centre.x, centre.y);
    PJ_CONTEXT *proj = proj_context_create();
    if (!proj)
        return fail(context, WEND_NO_MEMORY, "out of memory: PROJ could not start");
    proj_log_level(proj, PJ_LOG_NONE);
    PJ *projection = proj_create(proj, definition);
    bool made = projection != NULL;
    if (made && count > 0)
        proj_trans_generic(projection, direction, &points->x, sizeof *points, count, &points->y, sizeof *points,
                           count, NULL, 0, 0, NULL, 0, 0);
    proj_destroy(projection);
    proj_context_destroy(proj);
    return made || fail(context, WEND_BAD_INPUT, "no projection can be centred on %g,%g", centre.x, centre.y);
}

bool project_to_metres(wend_context *context, point centre, point *points, uint32_t count)
{
    return project(context, centre, PJ_FWD, points, count);
}

bool project_to_degrees(wend_context *context, point centre, point *points, uint32_t count)
{
    return project(context, centre, PJ_INV, points, count);
}

/* The median of one coordinate, from a sample of the points. */
static bool find_median(pool *scratch, const point *degrees, uint32_t count, bool of_latitude, double *median)
{
    enum { SAMPLES = 1001 };
    keyed_index sample[SAMPLES];
    for (uint32_t i = 0; i < SAMPLES; i++) {
        uint32_t index = (uint32_t)((uint64_t)i * count / SAMPLES);
        sample[i] =
            (keyed_index){(uint64_t)(((of_latitude ? degrees[index].y : degrees[index].x) + 360) * 1e7), index};
    }
    if (!sort_by_key(scratch, sample, SAMPLES))
        return false;
    point middle = degrees[sample[SAMPLES / 2].index];
    *median = of_latitude ? middle.y : middle.x;
    return true;
}

bool find_centre(pool *scratch, const point *degrees, uint32_t count, point *centre)
{
    /* Unlike a mean, a median is one of the map's own longitudes, so it cannot fall on the far side of Earth.
     */
    return find_median(scratch, degrees, count, false, &centre->x) &&
           find_median(scratch, degrees, count, true, &centre->y);
}
