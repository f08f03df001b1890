// The shim around DetourCrowd. No exception leaves this file.
#include "navmesh/steering.h"

#include "navmesh/detour_mesh.hpp"

#include <recastnavigation/DetourCommon.h>
#include <recastnavigation/DetourCrowd.h>

#include <cmath>
#include <cstdio>
#include <map>
#include <memory>

struct steering {
    dtNavMesh mesh;
    dtCrowd crowd;
    std::vector<dtPolyRef> refs; // For each polygon.
    std::vector<int> slots;      // For each agent, in the crowd; -1 until it is placed.
};

namespace
{

const int TILE_CELLS = 32 * PATCH_CELLS, REF_BITS = 22;
const float BODY_RADIUS_M = 0.25F, BODY_HEIGHT_M = 1.2F;

using tile_place = std::pair<int, int>;

tile_place tile_of(const corridor_polygon &polygon)
{
    const mesh_corner low = lowest_corner(&polygon, 1);
    return {low.x / TILE_CELLS, low.y / TILE_CELLS};
}

// Detour's mark for a side that leads into the next tile: west, north, east or south.
uint32_t portal(tile_place from, tile_place to)
{
    return 0x8000U | (to.first < from.first     ? 0U
                      : to.second > from.second ? 1U
                      : to.first > from.first   ? 2U
                                                : 3U);
}

void make_mesh(const steering_request &request, steering &made)
{
    std::map<tile_place, std::vector<uint32_t>> tiles;
    std::vector<uint32_t> place_in_tile(request.polygon_count);
    size_t most = 1;
    for (uint32_t p = 0; p < request.polygon_count; p++) {
        std::vector<uint32_t> &members = tiles[tile_of(request.polygons[p])];
        place_in_tile[p] = uint32_t(members.size());
        members.push_back(p);
        most = std::max(most, members.size());
    }
    require(
        dtIlog2(dtNextPow2(unsigned(most))) + dtIlog2(dtNextPow2(unsigned(tiles.size()))) <= REF_BITS,
        "its tiles and polygons need more than Detour's 22 bits. Cut out a smaller part, or use larger cells");
    const float tile_m = float(TILE_CELLS * request.cell_m);
    const dtNavMeshParams whole = {{0, 0, 0}, tile_m, tile_m, int(tiles.size()), int(most)};
    require_whole(made.mesh.init(&whole), "its mesh could not be started");

    made.refs.resize(request.polygon_count);
    for (const auto &[place, members] : tiles) {
        std::vector<corridor_polygon> own;
        for (const uint32_t p : members) {
            own.push_back(request.polygons[p]);
            for (uint32_t k = 0; k < own.back().corner_count; k++) {
                uint32_t &beyond = own.back().neighbours[k];
                if (beyond != UINT32_MAX)
                    beyond = tile_of(request.polygons[beyond]) == place
                                 ? place_in_tile[beyond]
                                 : portal(place, tile_of(request.polygons[beyond]));
            }
        }
        const mesh_corner low = {place.first * TILE_CELLS, place.second * TILE_CELLS, 0};
        add_tile(made.mesh, {own.data(), uint32_t(own.size()), low, TILE_CELLS, place.first, place.second,
                             float(request.cell_m), false});
        for (const uint32_t p : members)
            made.refs[p] =
                made.mesh.getPolyRefBase(made.mesh.getTileAt(place.first, place.second, 0)) | place_in_tile[p];
    }
}

// Slides along the floor in short steps, since Detour looks only a few polygons ahead.
void slide(const dtNavMeshQuery &query, dtPolyRef &ref, float *at, const double *goal)
{
    const dtQueryFilter anywhere;
    const float start[] = {at[0], at[1], at[2]}, end[] = {float(goal[0]), at[1], float(goal[1])};
    const int steps = int(dtVdist2D(start, end)) + 1;
    for (int step = 1; step <= steps; step++) {
        float next[3], reached[3];
        dtPolyRef visited[16];
        int count = 0;
        dtVlerp(next, start, end, float(step) / float(steps));
        require(
            dtStatusSucceed(query.moveAlongSurface(ref, at, next, &anywhere, reached, visited, &count, 16)) &&
                count > 0,
            "an agent left the floor");
        ref = visited[count - 1];
        query.closestPointOnPoly(ref, reached, at, nullptr);
    }
}

void place(steering &all, uint32_t agent, dtPolyRef ref, const double *line, uint32_t count)
{
    const dtNavMeshQuery &query = *all.crowd.getNavMeshQuery();
    const float start[] = {float(line[0]), 0, float(line[1])};
    float at[3];
    require_whole(query.closestPointOnPoly(ref, start, at, nullptr), "a junction is off the floor");
    for (size_t i = 1; i < count; i++)
        slide(query, ref, at, line + 2 * i);

    dtCrowdAgentParams body = {};
    body.radius = BODY_RADIUS_M;
    body.height = BODY_HEIGHT_M;
    body.maxAcceleration = 8;
    body.collisionQueryRange = 12 * BODY_RADIUS_M;
    body.pathOptimizationRange = 30 * BODY_RADIUS_M;
    body.updateFlags = DT_CROWD_OBSTACLE_AVOIDANCE;
    all.crowd.removeAgent(all.slots[agent]);
    all.slots[agent] = all.crowd.addAgent(at, &body);
    require(all.slots[agent] >= 0 && all.crowd.getAgent(all.slots[agent])->state == DT_CROWDAGENT_STATE_WALKING,
            "an agent could not be put on the floor");
}

} // namespace

steering *steering_create(const steering_request *request, char *cause)
{
    std::unique_ptr<steering> made;
    const bool is_ready = without_exceptions(cause, [&] {
        made = std::make_unique<steering>();
        made->slots.assign(request->agent_count, -1);
        make_mesh(*request, *made);
        require(made->crowd.init(int(request->agent_count), 2 * BODY_RADIUS_M, &made->mesh),
                "its crowd could not be started");
    });
    return is_ready ? made.release() : nullptr;
}

void steering_free(steering *crowd)
{
    delete crowd;
}

bool steering_place(steering *crowd, uint32_t agent, uint32_t polygon, const double *line, uint32_t count,
                    char *cause)
{
    return without_exceptions(cause, [&] { place(*crowd, agent, crowd->refs[polygon], line, count); });
}

void steering_aim(steering *crowd, uint32_t agent, double x, double y, double speed_m_s)
{
    dtCrowdAgent &body = *crowd->crowd.getEditableAgent(crowd->slots[agent]);
    const double dx = x - body.npos[0], dy = y - body.npos[2],
                 share = speed_m_s / std::max(std::hypot(dx, dy), 1e-3);
    const float velocity[] = {float(dx * share), 0, float(dy * share)};
    body.params.maxSpeed = float(std::max(speed_m_s, 0.05));
    const dtNavMeshQuery &query = *crowd->crowd.getNavMeshQuery();
    const dtQueryFilter anywhere;
    const float goal[] = {float(x), body.npos[1], float(y)},
                about[] = {BODY_RADIUS_M, 2 * BODY_HEIGHT_M, BODY_RADIUS_M};
    float clear_share = 1, normal[3], on_floor[3];
    dtPolyRef passed[16], goal_ref = 0;
    int count = 0;
    // Straight for the goal where that is in sight; else DetourCrowd finds a way round.
    query.raycast(body.corridor.getFirstPoly(), body.npos, goal, &anywhere, &clear_share, normal, passed,
                  &count, 16);
    if (clear_share < 1)
        query.findNearestPoly(goal, about, &anywhere, &goal_ref, on_floor);
    if (goal_ref != 0)
        crowd->crowd.requestMoveTarget(crowd->slots[agent], goal_ref, on_floor);
    else
        crowd->crowd.requestMoveVelocity(crowd->slots[agent], velocity);
}

void steering_step(steering *crowd, double seconds)
{
    crowd->crowd.update(float(seconds), nullptr);
}

void steering_find(steering *crowd, uint32_t agent, double *x, double *y)
{
    const dtCrowdAgent &body = *crowd->crowd.getAgent(crowd->slots[agent]);
    *x = body.npos[0];
    *y = body.npos[2];
}
