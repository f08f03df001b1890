/* The rows through which agents affect each other. Within a window they only add to tallies, and only read
 * conditions and queues. Between windows the census turns the first into the other two. So the order in which
 * agents walk changes nothing.
 *
 * A street is one stretch or several, each of which is the same all along. A course is one direction of a
 * stretch. Course w is the first of way w, and the later ones of all ways follow those. */
#ifndef WEND_KERNELS_CROWD_CENSUS_LAYOUT_H
#define WEND_KERNELS_CROWD_CENSUS_LAYOUT_H

#include "kernels/common/dialect.h"

enum {
    UNIT_BITS = 10,
    UNIT = 1 << UNIT_BITS, /* 1.0, in weights, factors, shares and normalised terms. */
    PERSON = 256,          /* One person, in rates, room and queues. */
    PEOPLE_BITS = 20,      /* Binary places of people_per_agent. */
    MOST_DENSITY = 5400,   /* Densities are people per 1,000 m2, and stop at Weidmann's jam. */
    JAMMED_DENSITY = 2000, /* Above this, people walk at under half their speed. */
    /* Weidmann's curve passes the most people here. Beyond it the queues hold people back, and the curve must
     * not do so as well. */
    CAPACITY_DENSITY = 1750,
    DENSITY_STEP = 10,              /* Between the rows of the slowdown table. */
    MOST_PEOPLE = 6000000 * PERSON, /* In one queue, so that two tickets always differ by under 2^31. */

    SHORTEST_WALK_CM = 200,   /* Whoever walks less of a stretch is at its end, and needs no room in it. */
    LEAST_NOTICED_WAIT_S = 5, /* Nobody thinks of going round a shorter queue. */
    STANDING_WAIT_S = 30,     /* A queue with a longer wait is a standing one. */
    UNBEARABLE_WAIT_S = 1800, /* People of the usual crowd give up their trips rather than join such a queue. */

    LOCKED_DEPTH =
        24, /* A full course that is this many others away from any that moves is taken to be locked. */
    HAS_BACKLOG = 0x80, /* Added to that depth. */

    ALARM_CELL_CM = 25000,
    ALARM_SIDE = 64,
    ALARM_CELLS = ALARM_SIDE * ALARM_SIDE
};

/* An agent of the usual crowd stands for `people_per_agent`. A guest, who is at an event, is one person. */
enum { CROWD, GUESTS, GROUPS };

enum { GOES_ON = 1, IS_FOR_HALF = 2 };

/* Places are measured from the street's `from` end, so on an odd side `to_cm` is the lesser. */
typedef struct {
    uint32_t to; /* The junction at its end or, if it GOES_ON, the next course. */
    uint32_t side;
    uint16_t arriving; /* The heading at the end of its way. */
    uint16_t flags;
    /* The wait to cross a road on entering it, in tenths of a second: a fixed one, or else that for green. */
    uint16_t wait_ds, cycle_ds;
    uint32_t from_cm, to_cm;
    uint32_t count_cm;            /* Where its street's flow is counted. */
    uint16_t green_ds, offset_ds; /* Of its signals. */
} course_row;

typedef struct {
    uint32_t courses[2];
    uint32_t area_dm2;       /* A short one borrows some from its ends, with its room. */
    uint32_t room, rate;     /* The people that it holds, and that it passes in a window both ways together. */
    uint16_t time[2];        /* The UNITs of the time on the flat that each course takes. */
    uint16_t green_share[2]; /* The UNITs of the rate that signals leave to each. */
    uint16_t alarm_cells[2]; /* Of the junction that each course's way leaves. */
    uint32_t leaving_share;  /* The UNITs of the crowd in it that may reach its end within a window. */
} stretch_row;

/* What agents find in a course throughout one window. */
typedef struct {
    uint16_t density;
    uint16_t slowdown; /* Walking takes this many UNITs of the time that it would on empty, flat street. */
    /* Whoever comes from a course whose pressure is at least the threshold of the next must queue for that. */
    uint16_t pressure, threshold;
    uint16_t wait_s;
    uint16_t is_near_a_queue; /* Of the junction that it leads to. */
} condition_row;

/* A queue is running totals of people, modulo 2^32: those who have joined it, and those who have been called.
 */
typedef struct {
    uint32_t batch_from, joined;     /* Before the last window, and after it. */
    uint32_t last_from, last_to;     /* The tickets that were called in the last window... */
    uint32_t called_from, called_to; /* ...and those that are in this one. */
    uint32_t pace;                   /* Its supply, smoothed. */
    uint32_t people;                 /* In its course. */
    uint32_t agents_joined[GROUPS];
} queue_row;

/* Agents, modulo 2^32. */
typedef struct {
    /* Entered less left. In free flow, it sums those that each counted census would have found. */
    uint32_t present;
    uint32_t parked; /* Of those, the ones who queue for another course. */
    uint32_t joined;
    uint32_t passed; /* The point where flow is counted. */
} count_row;

/* Each byte of a signature sums one bit of the keys of the trips that have passed. Two runs' signatures differ
 * by as much as their trips do, which is how `compare` measures its noise. */
enum { SIGNATURE_WORDS = 2, SIGNATURE_BITS = 0x01010101 };

/* Walkers keep these up to date, for each group and course, in several slices so that few write to one place.
 */
typedef struct {
    count_row counts;
    uint32_t signature[SIGNATURE_WORDS];
} tally_row;

/* What few steps add to, for each group and course. All workers share these. */
typedef struct {
    uint64_t waited_ms;
    uint32_t longest_wait_ms;
    uint32_t followed_passes, followed_starts, followed_ends;
} record_row;

/* Sums over the counted windows. */
typedef struct {
    uint64_t present[GROUPS], jammed[GROUPS]; /* Agents found there, and found in a jam. */
} stretch_totals;

/* What the census notes of a stretch from the end of the warm-up on, where people queue or guests walk. */
typedef struct {
    uint32_t most_people, longest_queue;
    uint32_t standing_windows;             /* With a standing queue to enter it... */
    uint32_t filled_windows;               /* ...with a queue across its whole width within it... */
    uint32_t locked_windows;               /* ...and in which it let people in though it was full. */
    uint32_t most_in_a_minute;             /* Of guests. */
    uint32_t called_before, guests_before; /* When this minute began. */
} stretch_peaks;

/* In the first, nobody is in anybody's way, and there is no census. The last is after the counted time. */
enum { FREE_FLOW, WARMING_UP, COUNTED, OVERTIME };

typedef struct {
    uint32_t from_ms, until_ms;
    uint32_t number; /* From 1. */
    uint32_t phase;
} window_row;

typedef struct {
    uint64_t people_per_agent;
    uint32_t stretch_count, course_count, way_count;
    uint32_t group_count; /* 1 unless there are guests. */
    uint32_t slice_count;
    uint32_t window_ms;
    uint32_t is_felt; /* Whether density slows and steers people. */
    uint32_t padding;
} census_row;

#endif
