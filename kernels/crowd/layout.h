/* The flat arrays of a simulation, as host and device both see them. Everything is a whole number, so no
 * result depends on a device's rounding. */
#ifndef WEND_KERNELS_CROWD_LAYOUT_H
#define WEND_KERNELS_CROWD_LAYOUT_H

#include "kernels/crowd/census_layout.h"
#include "kernels/fields/layout.h"

enum {
    REMEMBERED_STREETS = 7,       /* Thesis V.3.1. */
    SHORTEST_PATIENCE_CM = 10000, /* However near its goal, a trip is given as long as one of this distance. */
    PACE_BITS = 7,
    PACE_CM = 1 << PACE_BITS, /* Like UNIT, a power of two, so that dividing is shifting. */
    TIE_BITS = 8,
    MS_A_TENTH = 100
};

enum { GUIDED, SHORTEST, FAMILIAR, DIRECTED, UNDIRECTED, LANDMARK, FINE_TO_COARSE, STRATEGY_COUNT };

/* The walk is compiled for each of these, as X(name, strategy). `shortest` differs from `guided` only in its
 * tables and weights. */
#define EACH_WALK(X)          \
    X(guided, GUIDED)         \
    X(familiar, FAMILIAR)     \
    X(directed, DIRECTED)     \
    X(undirected, UNDIRECTED) \
    X(landmark, LANDMARK)     \
    X(fine_to_coarse, FINE_TO_COARSE)

static INLINE uint32_t walk_of(uint32_t strategy)
{
    return strategy == SHORTEST ? GUIDED : strategy;
}

/* The first two strategies only descend guidance fields. The next three are the thesis's, and go by what they
 * see. The last two follow a plan. */
static INLINE bool uses_fields(uint32_t strategy)
{
    return strategy <= SHORTEST;
}

static INLINE bool follows_plan(uint32_t strategy)
{
    return strategy >= LANDMARK;
}

static INLINE bool goes_by_sight(uint32_t strategy)
{
    return !uses_fields(strategy) && !follows_plan(strategy);
}

typedef struct {
    int32_t x_cm, y_cm;
} position;

/* What a way costs, from the map's one table. */
typedef struct {
    uint32_t effort_cm; /* The flat street that takes as long to walk, or FAR_CM if the way is barred. */
    uint16_t wait_cm;   /* The same for its waits to cross. */
    uint16_t luck;      /* It belongs to the way's place on the ground, and not to its number. */
} cost_row;

/* One stage of the way to a target junction: a field to descend, and when to change to the next finer one. */
typedef struct {
    uint32_t field;
    uint16_t handover; /* At this nearness or more, the next finer leg's field is sure to cover the agent. */
    uint16_t level;    /* 0 for the target's own field. */
} leg_row;

/* A stretch of street where trips start or end. */
typedef struct {
    uint32_t street, start_cm, span_cm;
    position centre;
} spot_row;

enum {
    STARTED = 1 << 0,
    ON_STREET = 1 << 1, /* It takes room. Until then it is still in its doorway. */
    ARRIVING = 1 << 2,
    EXPLORING = 1 << 3,
    PARKED = 1 << 4,     /* It is in a queue... */
    TICKETED = 1 << 5,   /* ...and knows its place there. */
    WATCHED = 1 << 6,    /* Its strides are logged. */
    FOLLOWED = 1 << 7,   /* It is counted apart. */
    HAS_PASSED = 1 << 8, /* The middle of the cohort's `through_street`. */
    GAVE_UP = 1 << 9,
    BETWEEN_JUNCTIONS = 1 << 10, /* Its trip starts and ends at junctions, and not in streets. */
    ONE_STEP_AWAY = 1 << 11, /* The bits from here up count the steps that it has taken away from its goal. */
    MOST_STEPS_AWAY = 31
};

/* The vector walk reads this row, and those of the tables, by their words.
 *
 * An agent is one trip. With its due time and its diary it takes 48 bytes, and 76 with a trail.
 *
 * Until it has started, `course` is the spot where it starts and `goal_side` the spot where it ends. For a trip
 * between junctions, `course` and `target` are those, and `goal_cm` is the length of the shortest walk. */
typedef struct {
    uint32_t course;    /* Being walked, or being queued for. */
    uint32_t target;    /* The end of the goal's street that the agent makes for. */
    uint32_t goal_side; /* The goal's street, as walked from the target... */
    uint32_t goal_cm;   /* ...and how far the goal is from that street's `from` end. */
    uint32_t key;       /* All the trip's luck follows from this. */
    uint16_t pace_ms;   /* For PACE_CM of empty street. */
    uint16_t flags;
    union {
        leg_row leg; /* If the strategy uses fields. */
        struct {
            uint32_t goal_spot;
            uint32_t patience_cm; /* Left to walk before giving up. */
        } search;                 /* If it does not. */
    } plan;
} agent_row;

/* The part of an agent that few of its steps need. */
typedef struct {
    uint32_t set_out_ms; /* With the key, this names the trip. */
    union {
        uint32_t ticket;    /* While it queues. */
        uint32_t throng_ms; /* While a guest walks: the start of the window that `throng` is of. */
        uint32_t ended_ms;  /* Once its due time is NONE. */
    };
    union {
        /* While it queues: the course that it stands in or, if it is not yet on the street, where it will step
         * on. */
        uint32_t behind;
        uint32_t throng;
    };
} diary_row;

/* A watched agent's walk along one course. Places are measured from the street's `from` end. */
typedef struct {
    uint32_t key, set_out_ms, archetype;
    uint32_t side, from_cm, to_cm;
    uint32_t start_ms, stop_ms;
    uint32_t goal_street, goal_cm;
    uint32_t waypoint; /* The junction that its plan heads for, or NONE. */
} stride_row;

/* Where watched agents log their strides. The count goes on past the room. */
typedef struct {
    uint32_t count, room;
} log_row;

enum { SEEKING, TO_REGION, TO_PLACE, FINISHING };

typedef struct {
    uint32_t waypoint; /* The junction whose fields are being descended, or NONE. */
    leg_row leg;
    uint32_t stage; /* Of a trip by memory. */
} plan_row;

typedef union {
    uint32_t
        streets[REMEMBERED_STREETS]; /* Those last walked, newest first; NONE where the trip has had fewer. */
    plan_row plan;
} trail_row;

/* Each junction lists its nearest landmarks, by walking distance. Any rows that are left over are NONE. */
enum { SIGHTINGS = 32, MOST_BEST = 16, IS_SEEN = 1, IS_GOAL_LANDMARK = 2 };

typedef struct {
    uint32_t junction;
    uint16_t away_dm, flags;
} sighting_row;

/* What one memory makes of a junction. One that is remembered has a row of steps: which way out to take toward
 * each district, then each region of its own district, then each member of its own region. */
typedef struct {
    uint32_t anchor; /* The remembered junction that is recalled to be nearest. */
    uint32_t centre; /* The junction that is recalled to be the middle of its region. */
    uint32_t first_step;
    uint16_t district, region, member; /* Each within the one before. */
    uint16_t regions_at;
    uint32_t members_at; /* 0 if it is not remembered. */
} recall_row;

/* An archetype, as the kernels need it. Weights are in UNITs. */
typedef struct {
    uint32_t strategy;
    uint32_t levels;          /* Legs for each target junction. */
    uint32_t useful_level;    /* Its fields reach as far as the longest trip. Those above are a last resort. */
    uint32_t finest_reach_cm; /* Of the fields. It doubles with each level. */
    uint32_t first_known, first_leg; /* Where its own part of those tables begins. */
    uint32_t unknown_factor;         /* How much longer an unknown street seems. */
    uint32_t exploring;              /* The chance of exploring on a trip. */
    uint32_t slowest_mm_s, speed_range_mm_s;
    uint32_t half_turn_cm;              /* guided: the cost of turning by 180 degrees. */
    uint32_t whim_cm;                   /* guided: the most that a person's taste adds to a street. */
    int32_t crowd_cm;                   /* guided: the cost of a density of UNIT. */
    uint32_t comfort_low, comfort_high; /* The densities between which D is true (V.4.4). */
    uint32_t linearity_weight, lead_weight, density_weight, area_weight, connectivity_weight;
    uint32_t patience; /* Trips are given up after this multiple of their distance. */
    uint32_t agent_weight, goal_weight, seen_factor; /* landmark: of its cost. */
    uint32_t best_landmarks, unseen_landmarks;
    uint32_t memories, junction_count; /* fine-to-coarse. */
    uint32_t number;                   /* Its place among the scenario's archetypes. */
} archetype_row;

/* The agents of one archetype, in the usual crowd or at one event. */
typedef struct {
    archetype_row archetype;
    uint32_t count_from_ms, count_until_ms; /* Flow is counted between these times. */
    uint32_t group;                         /* CROWD or GUESTS. */
    uint32_t queues;                        /* Whether they wait their turn. */
    uint32_t through_street;                /* NONE if there is none. */
    uint32_t first, end;                    /* Where a device has them, among others of their strategy. */
} cohort_row;

typedef struct {
    uint64_t decisions, started, arrived, abandoned;
} trip_totals;

/* Totals are kept apart for the windows before the counted time, and for those from its start on. */
enum { EARLY, LATE, ERAS };

static INLINE uint32_t era_of(uint32_t count_from_ms, uint32_t window_from_ms)
{
    return window_from_ms >= count_from_ms ? LATE : EARLY;
}

/* The same, as workers keep them. */
typedef struct {
    trip_totals trips[ERAS];
    uint64_t lane_steps;      /* Wide shape: the steps that its warps had the time and the lanes for... */
    uint64_t busy_lane_steps; /* ...and those that they took. */
    uint64_t padding[6];      /* To a cache line. */
} worker_totals;

/* Wide shape: a window has a launch for each round, and a buffer of lists. That holds two counts
 * for each round, two lists of agents that the rounds take in turn, and a number for each warp. */
enum { WALK_ROUNDS = 3, LIST_COUNTS = 2 * WALK_ROUNDS, WARP_LANES = 32, TOTALS_SLICES = 64 };

/* The tables that a cohort reads and never changes, as X(type, name). */
#define CROWD_TABLES(X)                                                      \
    X(uint32_t, first_way) /* For each junction, and one more. */            \
    X(way_row, ways)                                                         \
    X(cost_row, costs) /* For each way. */                                   \
    X(course_row, courses)                                                   \
    X(uint32_t, way_of_side)                                                 \
    X(position, junctions)                                                   \
    X(view_row, views) /* For each way, and one more. */                     \
    X(uint32_t, known) /* For each mental map: a bit for each street. */     \
    X(leg_row, legs)   /* For each mental map, target junction and level. */ \
    X(field_row, fields)                                                     \
    X(chapter_row, chapters)                                                 \
    X(page_row, pages)                                                       \
    X(uint32_t, base_ids) /* For each junction of an edited map, or NONE. */ \
    X(spot_row, spots)                                                       \
    X(sighting_row, sightings)                                               \
    X(uint32_t, chances)   /* For each ratio of costs. */                    \
    X(recall_row, recalls) /* For each memory and junction. */               \
    X(uint16_t, steps)

#define TABLE_POINTER(type, name) GLOBAL const type *name;

/* All that an agent can know in one window. */
typedef struct {
    CROWD_TABLES(TABLE_POINTER)
    GLOBAL const condition_row *conditions; /* For each course. */
    GLOBAL const queue_row *queues;         /* For each course. */
    GLOBAL const uint16_t *seen_density;    /* For each way: the density in its partial isovist. */
#ifdef __OPENCL_VERSION__
    /* One buffer may be limited to a quarter of a device's memory, so the pages go on in three more. */
    GLOBAL const page_row *second_pages, *third_pages, *fourth_pages;
    uint32_t pages_a_buffer;
#endif
} world;

/* All archetypes share the tables, so that those of one strategy can walk in one launch. */
static INLINE world as_known_by(world town, const archetype_row *kind)
{
    town.known += kind->first_known;
    town.legs += kind->first_leg;
    return town;
}

#endif
