// The shim around Detour. No exception leaves this file.
//
// Each corridor becomes a mesh of one tile. Detour has only 22 bits for the numbers of tiles and polygons
// together, which a whole city would overflow.
#include "navmesh/detour_mesh.hpp"

#include <recastnavigation/DetourNavMeshQuery.h>

#include <algorithm>
#include <array>

namespace
{

std::array<float, 3> centre_of(const corridor_polygon &polygon, mesh_corner low)
{
    std::array<float, 3> centre = {};
    for (uint32_t k = 0; k < polygon.corner_count; k++) {
        centre[0] += float(polygon.corners[k].x - low.x) / float(polygon.corner_count);
        centre[2] += float(polygon.corners[k].y - low.y) / float(polygon.corner_count);
    }
    return centre;
}

void pull_string(corridor_request &corridor)
{
    const int most_cells = 65000;
    const mesh_corner low = lowest_corner(corridor.polygons, corridor.count);
    const int count = int(corridor.count), room = 2 * count + 2;
    dtNavMesh mesh;
    dtNavMeshQuery query;
    const dtQueryFilter anywhere;
    const dtNavMeshParams one_tile = {{0, 0, 0}, most_cells, most_cells, 1, count};
    require_whole(mesh.init(&one_tile), "its mesh could not be started");
    add_tile(mesh, {corridor.polygons, corridor.count, low, most_cells, 0, 0, 1, true});
    require_whole(query.init(&mesh, 4 * count + 16), "its search could not start");

    const dtPolyRef base = mesh.getPolyRefBase(mesh.getTileAt(0, 0, 0));
    const auto start = centre_of(corridor.polygons[corridor.first], low),
               end = centre_of(corridor.polygons[corridor.last], low);
    std::vector<dtPolyRef> path(corridor.count);
    std::vector<float> line(3 * size_t(room));
    int path_count = 0, line_count = 0;
    require_whole(query.findPath(base | corridor.first, base | corridor.last, start.data(), end.data(),
                                 &anywhere, path.data(), &path_count, count),
                  "its path stops short");
    require_whole(query.findStraightPath(start.data(), end.data(), path.data(), path_count, line.data(),
                                         nullptr, nullptr, &line_count, room),
                  "its line stops short");
    corridor.bend_count = uint32_t(std::max(line_count - 2, 0));
    for (size_t i = 0; i < corridor.bend_count; i++) {
        corridor.bends[2 * i] = double(line[3 * i + 3]) + low.x;
        corridor.bends[2 * i + 1] = double(line[3 * i + 5]) + low.y;
    }
}

} // namespace

bool detour_corridor(corridor_request *corridor, char *cause)
{
    return without_exceptions(cause, [&] { pull_string(*corridor); });
}
