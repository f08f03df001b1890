// What the shims around Detour and DetourCrowd share.
#ifndef WEND_NAVMESH_DETOUR_MESH_HPP
#define WEND_NAVMESH_DETOUR_MESH_HPP

#include "navmesh/recast.h"

#include <recastnavigation/DetourNavMesh.h>

#include <cstdio>
#include <stdexcept>
#include <vector>

// Each throws its cause.
void require(bool holds, const char *cause);
void require_whole(dtStatus status, const char *cause); // Detour calls a partial result a success.

template <typename Work> bool without_exceptions(char *cause, Work work)
{
    try {
        work();
        return true;
    } catch (const std::exception &error) {
        std::snprintf(cause, CAUSE_SIZE, "%s", error.what());
        return false;
    }
}

mesh_corner lowest_corner(const corridor_polygon *polygons, uint32_t count);

struct tile_plan {
    const corridor_polygon *polygons;
    uint32_t count;
    mesh_corner low;
    int side, column, row;
    float cell_m;
    bool is_corridor; // It is laid flat, since its links say what joins what, and its corners count from `low`.
};

void add_tile(dtNavMesh &mesh, const tile_plan &plan);

#endif
