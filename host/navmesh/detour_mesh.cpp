#include "navmesh/detour_mesh.hpp"

#include <recastnavigation/DetourNavMeshBuilder.h>

#include <algorithm>

void require(bool holds, const char *cause)
{
    if (!holds)
        throw std::runtime_error(cause);
}

void require_whole(dtStatus status, const char *cause)
{
    require(dtStatusSucceed(status) &&
                !dtStatusDetail(status, DT_PARTIAL_RESULT | DT_OUT_OF_NODES | DT_BUFFER_TOO_SMALL),
            cause);
}

mesh_corner lowest_corner(const corridor_polygon *polygons, uint32_t count)
{
    mesh_corner low = polygons->corners[0];
    for (const corridor_polygon *p = polygons; p < polygons + count; p++)
        for (uint32_t k = 0; k < p->corner_count; k++)
            low = {std::min(low.x, p->corners[k].x), std::min(low.y, p->corners[k].y), 0};
    return low;
}

void add_tile(dtNavMesh &mesh, const tile_plan &plan)
{
    const unsigned short nothing = 0xffff;
    require(plan.count <= MOST_CORRIDOR, "one part of it has over 10,000 polygons");
    std::vector<unsigned short> corners, polygons(size_t(2 * MOST_CORNERS) * plan.count, nothing),
        flags(plan.count, 1);
    std::vector<unsigned char> areas(plan.count);
    for (size_t p = 0; p < plan.count; p++)
        for (size_t k = 0; k < plan.polygons[p].corner_count; k++) {
            const mesh_corner &corner = plan.polygons[p].corners[k];
            require(corner.x - plan.low.x <= plan.side && corner.y - plan.low.y <= plan.side,
                    "one part of it spans too many cells");
            polygons[2 * p * MOST_CORNERS + k] = uint16_t(corners.size() / 3);
            polygons[(2 * p + 1) * MOST_CORNERS + k] = uint16_t(plan.polygons[p].neighbours[k]);
            corners.insert(corners.end(),
                           {uint16_t(corner.x - plan.low.x), uint16_t(plan.is_corridor ? 0 : corner.height),
                            uint16_t(corner.y - plan.low.y)});
        }
    dtNavMeshCreateParams tile = {};
    tile.verts = corners.data();
    tile.vertCount = int(corners.size() / 3);
    tile.polys = polygons.data();
    tile.polyFlags = flags.data();
    tile.polyAreas = areas.data();
    tile.polyCount = int(plan.count);
    tile.nvp = MOST_CORNERS;
    tile.tileX = plan.column;
    tile.tileY = plan.row;
    tile.cs = plan.cell_m;
    tile.walkableClimb = tile.ch = plan.cell_m / float(LAYERS_A_CELL);
    tile.bmin[0] = plan.is_corridor ? 0 : float(plan.low.x) * plan.cell_m;
    tile.bmin[2] = plan.is_corridor ? 0 : float(plan.low.y) * plan.cell_m;
    tile.bmax[0] = tile.bmin[0] + float(plan.side) * plan.cell_m;
    tile.bmax[1] = float(MOST_LAYERS) * tile.ch;
    tile.bmax[2] = tile.bmin[2] + float(plan.side) * plan.cell_m;
    unsigned char *bytes = nullptr;
    int size = 0;
    require(dtCreateNavMeshData(&tile, &bytes, &size), "its mesh could not be made");
    const dtStatus status = mesh.addTile(bytes, size, DT_TILE_FREE_DATA, 0, nullptr);
    if (dtStatusFailed(status))
        dtFree(bytes);
    require_whole(status, "its mesh could not be loaded");
}
