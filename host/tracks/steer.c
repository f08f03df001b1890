#include "tracks/steer.h"

#include "base/context.h"
#include "base/pool.h"
#include "navmesh/recast.h"
#include "navmesh/steering.h"

enum { STEP_MS = 250, LEAD_MS = 1000 };
static const double MOST_HURRY = 1.5; /* Of its planned speed, to catch up. */
static const double FARTHEST_LEAD_M = 2;

typedef struct {
    uint32_t next, end; /* Its first planned point that is not yet past, and the end of them all. */
    uint32_t trip;
    double chased_ms; /* The time of the planned place that it makes for. */
    uint32_t chased;  /* The planned point before that place. */
} follower;

typedef struct {
    pool *memory;
    const street_map *map;
    const track_point *planned;
    steering *crowd;
    follower *followers;
    point_list line;
    track_list steered;
    char cause[CAUSE_SIZE];
} steerer;

static bool refuse(const steerer *job)
{
    return fail(job->memory->context, WEND_BAD_INPUT, "DetourCrowd cannot steer on this map: %s", job->cause);
}

/* Leads the agent from its street's first junction to where it starts. */
static bool place_agent(steerer *job, uint32_t agent, const track_point *start)
{
    const street *along = &job->map->streets.items[start->street];
    const point *line = street_line(job->map, start->street);
    uint32_t nearest = 0;
    for (uint32_t i = 1; i + 1 < along->point_count; i++)
        if (distance_to_segment(start->at, line[i], line[i + 1]) <
            distance_to_segment(start->at, line[nearest], line[nearest + 1]))
            nearest = i;
    job->line.count = 0;
    for (uint32_t i = 0; i <= nearest + 1; i++)
        if (!PUSH(job->memory, job->line, minus(i <= nearest ? line[i] : start->at, job->map->floor.origin)))
            return false;
    return steering_place(job->crowd, agent, job->map->junctions.items[along->from].polygon,
                          &job->line.items->x, job->line.count, job->cause) ||
           refuse(job);
}

/* Where the plan has an agent at some time, or at the end of its present trip. Moves `*from` on to the point
 * before. */
static point planned_place(const steerer *job, const follower *own, double time_ms, const track_point **from)
{
    const track_point *a = *from, *last = job->planned + own->end - 1;
    while (a < last && a[1].trip == own->trip && a[1].time_ms <= time_ms)
        a++;
    *from = a;
    if (a == last || a[1].trip != own->trip)
        return a->at;
    return moved(a->at, minus(a[1].at, a->at), fmax(time_ms - a->time_ms, 0) / (a[1].time_ms - a->time_ms));
}

static bool guide_agent(steerer *job, uint32_t agent, uint32_t now_ms)
{
    follower *own = &job->followers[agent];
    while (own->next + 1 < own->end && job->planned[own->next + 1].time_ms <= now_ms)
        own->next++;
    const track_point *current = &job->planned[own->next];
    if (current->trip != own->trip) {
        *own = (follower){own->next, own->end, current->trip, now_ms, own->next};
        if (!place_agent(job, agent, current))
            return false;
    }
    point at = {0, 0};
    steering_find(job->crowd, agent, &at.x, &at.y);
    at = moved(at, job->map->floor.origin, 1);

    /* The place that it chases waits for one who is held up, who would otherwise cut corners into walls. */
    const track_point *before = job->planned + own->chased;
    point goal = planned_place(job, own, own->chased_ms, &before), was = goal;
    if (distance(goal, at) < FARTHEST_LEAD_M) {
        own->chased_ms = fmin(own->chased_ms + MOST_HURRY * STEP_MS, now_ms + LEAD_MS);
        goal = planned_place(job, own, own->chased_ms, &before);
    }
    own->chased = (uint32_t)(before - job->planned);
    double speed_m_s = fmax(distance(goal, at) * 1000 / LEAD_MS,
                            distance(goal, was) * 1000 / STEP_MS * (distance(goal, at) > 0.5));
    goal = minus(goal, job->map->floor.origin);
    steering_aim(job->crowd, agent, goal.x, goal.y, speed_m_s);
    return PUSH(job->memory, job->steered,
                (track_point){agent, own->trip, before->street, now_ms, at, before->goal_street,
                              before->goal_cm, before->archetype});
}

static bool make_steering(steerer *job, uint32_t agents)
{
    const floor_mesh *floor = &job->map->floor;
    corridor_polygon *polygons = NULL;
    if (!ALLOCATE(job->memory, polygons, floor->polygons.count))
        return false;
    for (uint32_t id = 0; id < floor->polygons.count; id++)
        polygons[id] = with_own_corners(floor, id);
    job->crowd = steering_create(&(steering_request){polygons, floor->polygons.count, agents, floor->cell_m},
                                 job->cause);
    return job->crowd || refuse(job);
}

bool check_steering(const street_map *map)
{
    pool scratch = new_pool(map->memory.context);
    steerer job = {.memory = &scratch, .map = map};
    bool can_steer = make_steering(&job, 1);
    steering_free(job.crowd);
    pool_free(&scratch);
    return can_steer;
}

static bool start_steering(steerer *job, uint32_t agents, uint32_t point_count)
{
    if (!ALLOCATE(job->memory, job->followers, agents))
        return false;
    for (uint32_t i = point_count; i-- > 0;) {
        follower *own = &job->followers[job->planned[i].agent];
        *own = (follower){i, most_of(own->end, i + 1), NONE, 0, i};
    }
    return make_steering(job, agents);
}

static bool steer_all(steerer *job, uint32_t agents, uint32_t duration_ms)
{
    for (uint32_t now_ms = 0; now_ms <= duration_ms; now_ms += STEP_MS) {
        for (uint32_t agent = 0; agent < agents; agent++)
            if (!guide_agent(job, agent, now_ms))
                return false;
        steering_step(job->crowd, STEP_MS / 1000.0);
        if (!report_progress(job->memory->context, "steering", "seconds", now_ms / 1000.0,
                             duration_ms / 1000.0))
            return false;
    }
    return true;
}

bool steer_tracks(pool *memory, const street_map *map, uint32_t duration_ms, track_list *points)
{
    if (points->count == 0)
        return true;
    uint32_t agents = points->items[points->count - 1].agent + 1;
    steerer job = {.memory = memory, .map = map, .planned = points->items};
    bool steered = start_steering(&job, agents, points->count) && steer_all(&job, agents, duration_ms);
    steering_free(job.crowd);
    points->count = 0;
    for (uint32_t agent = 0; steered && agent < agents; agent++)
        for (uint32_t i = agent; steered && i < job.steered.count; i += agents)
            steered = PUSH(memory, *points, job.steered.items[i]);
    return steered;
}
