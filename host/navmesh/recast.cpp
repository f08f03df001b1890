// The shim around Recast. No exception leaves this file.
#include "navmesh/recast.h"

#include <recastnavigation/Recast.h>

#include <cstdio>
#include <memory>
#include <numeric>
#include <vector>

namespace
{

// Recast reports some losses, such as an outline that it cannot fill, only to its log.
class complaints : public rcContext
{
  public:
    complaints(char *cause, uint32_t *flaws) : cause(cause), flaws(flaws)
    {
        enableTimer(false);
        *cause = '\0';
    }

  protected:
    void doLog(const rcLogCategory category, const char *message, const int length) override
    {
        *flaws += category == RC_LOG_WARNING;
        if (category == RC_LOG_ERROR && *cause == '\0')
            std::snprintf(cause, CAUSE_SIZE, "%.*s", length, message);
    }

  private:
    char *cause;
    uint32_t *flaws;
};

template <typename Thing> std::unique_ptr<Thing, void (*)(Thing *)> owned(Thing *thing, void (*free)(Thing *))
{
    if (!thing)
        throw std::bad_alloc();
    return {thing, free};
}

bool fill(rcContext &log, const tile_request &tile, rcHeightfield &field)
{
    const int side = tile.size + 2 * tile.border, west = tile.first_x - tile.border,
              south = tile.first_y - tile.border;
    const float low[] = {float(west), 0, float(south)};
    const float high[] = {float(west + side), float(MOST_LAYERS) / float(LAYERS_A_CELL), float(south + side)};
    if (!rcCreateHeightfield(&log, field, side, side, low, high, 1, 1.0F / float(LAYERS_A_CELL)))
        return false;
    for (const mesh_corner *cell = tile.paved; cell < tile.paved + tile.paved_count; cell++)
        if (!rcAddSpan(&log, field, cell->x - west, cell->y - south, uint16_t(cell->height - 1),
                       uint16_t(cell->height), RC_WALKABLE_AREA, tile.step))
            return false;

    const int count = int(tile.triangle_count);
    std::vector<int> corners(3 * tile.triangle_count);
    std::vector<unsigned char> areas(tile.triangle_count);
    std::iota(corners.begin(), corners.end(), 0);
    rcMarkWalkableTriangles(&log, tile.slope_degrees, tile.triangles, 3 * count, corners.data(), count,
                            areas.data());
    if (!rcRasterizeTriangles(&log, tile.triangles, areas.data(), count, field, tile.step))
        return false;
    if (count > 0) {
        rcFilterLowHangingWalkableObstacles(&log, tile.step, field);
        rcFilterLedgeSpans(&log, tile.headroom, tile.step, field);
    }
    rcFilterWalkableLowHeightSpans(&log, tile.headroom, field);
    return true;
}

// Regions never mix kinds of area.
void chequer(const tile_request &tile, rcCompactHeightfield &open)
{
    const int shift = 2 * PATCH_CELLS - tile.border % (2 * PATCH_CELLS);
    for (int y = 0; y < open.height; y++)
        for (int x = 0; x < open.width; x++) {
            const rcCompactCell &cell = open.cells[x + y * open.width];
            for (unsigned span = cell.index; span < unsigned(cell.index + cell.count); span++)
                if (open.areas[span] != RC_NULL_AREA)
                    open.areas[span] =
                        uint8_t(1 + (x + shift) / PATCH_CELLS % 2 + (y + shift) / PATCH_CELLS % 2 * 2);
        }
}

bool hand_over(const tile_request &tile, const rcPolyMesh &mesh)
{
    for (int p = 0; p < mesh.npolys; p++) {
        const unsigned short *indices = mesh.polys + 2 * p * mesh.nvp;
        mesh_corner corners[MOST_CORNERS];
        uint32_t count = 0;
        for (; count < MOST_CORNERS && indices[count] != RC_MESH_NULL_IDX; count++) {
            const unsigned short *corner = mesh.verts + 3 * indices[count];
            corners[count] = {tile.first_x + corner[0], tile.first_y + corner[2], corner[1]};
        }
        if (!tile.keep(tile.user, corners, count))
            return false;
    }
    return true;
}

bool mesh_tile(const tile_request &tile, char *cause)
{
    const float most_wall_error =
        1.1F; // Just over a cell, so that a slanting wall does not come out as stairs.
    complaints log(cause, tile.flaws);
    auto field = owned(rcAllocHeightfield(), rcFreeHeightField);
    auto open = owned(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
    auto outlines = owned(rcAllocContourSet(), rcFreeContourSet);
    auto mesh = owned(rcAllocPolyMesh(), rcFreePolyMesh);
    if (!fill(log, tile, *field) || !rcBuildCompactHeightfield(&log, tile.headroom, tile.step, *field, *open) ||
        !rcErodeWalkableArea(&log, tile.radius, *open))
        return false;
    if (open->spanCount == 0)
        return true;
    chequer(tile, *open);
    return rcBuildRegionsMonotone(&log, *open, tile.border, 0, PATCH_CELLS * PATCH_CELLS) &&
           rcBuildContours(&log, *open, most_wall_error, 0, *outlines) &&
           (outlines->nconts == 0 ||
            (rcBuildPolyMesh(&log, *outlines, MOST_CORNERS, *mesh) && hand_over(tile, *mesh))) &&
           *cause == '\0';
}

} // namespace

bool recast_tile(const tile_request *tile, char *cause)
{
    try {
        return mesh_tile(*tile, cause);
    } catch (...) {
        std::snprintf(cause, CAUSE_SIZE, "out of memory");
        return false;
    }
}
