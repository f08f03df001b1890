/* Demand is the tables from which trips are drawn: where they start, and where they end. One set holds every
 * kind of trip. */
#ifndef WEND_DEMAND_DEMAND_H
#define WEND_DEMAND_DEMAND_H

#include "demand/drawing/zones.h"
#include "demand/ground/spots.h"
#include "scenario/scenario.h"

typedef struct {
    uint32_t spot;
    uint32_t zone; /* Which districts it draws its destinations from. NONE if an edit has left it none. */
    uint32_t luck; /* It belongs to its place on the ground. */
    float weight;
} origin_row;

/* One kind of trip. */
typedef struct {
    uint32_t first_origin, end_origin;
    double weight;     /* Of all its origins. */
    double weighted_m; /* The sum of their weights, each times the cost of its trips by the quickest way. */
    /* After an edit: the weight whose trips went to places that no street leads to any more; and of all the
     * weight, that which has nowhere else to go. */
    double cut_off_weight, lost_weight;
    double table_period_s; /* For an origin-destination table: the time that its trips take place in. */
} kind_demand;

/* A destination's chance is its weight times exp(-walking distance / decay). A table over all pairs would be
 * quadratic, so origins are grouped into small zones, and each zone sees the destinations as a list of
 * districts: small ones nearby, and larger ones far off, where a little more distance matters less.
 *
 * After an edit, the origins and their weights are those of the base, and its spots keep their numbers. */
typedef struct {
    spot_list spots;   /* Those of the ground, and then any that are fixed destinations. */
    index_list pieces; /* Only after an edit, for each spot: the piece of the map that it is in, or NONE. */
    index_list destinations;      /* The spots of each kind's, with a spare row after them. */
    index_list destination_marks; /* Each is drawn by the words from its own mark up to the next. */
    LIST(origin_row) origins;
    zone_tables zoning;
    struct survey_notes *surveys; /* Of each choice of destinations, the latest first. */
    kind_demand kinds[MOST_MEMBERS];
    double cut_off_m;  /* The street that an edit has parted from the larger part of its component. */
    uint64_t seed;     /* That any fixed destinations were drawn by. */
    double town_trips; /* If the kinds have only shares: the trips in the mean hour that the stock rates would
                          give. */
} demand;

/* Adds destinations, each to be drawn in proportion to its weight. */
bool add_destinations(pool *memory, const uint32_t *spots, const double *weights, uint32_t count,
                      demand *trips);

/* Adds an origin whose trips are `mean_m` long. */
bool add_origin(pool *memory, origin_row origin, double mean_m, kind_demand *kind, demand *trips);

enum { MOST_DRAWN = 128 };

typedef void goal_drawer(const demand *trips, const uint32_t *zones, const uint32_t *keys, uint32_t count,
                         uint32_t *spots);
goal_drawer IN_EVERY_SET(draw_goals);

/* The spots where the trips with these keys end, if they start in those zones. There are at most MOST_DRAWN. */
static inline void draw_goals(const demand *trips, const uint32_t *zones, const uint32_t *keys, uint32_t count,
                              uint32_t *spots)
{
    IN_SET(trips->zoning.vectors, draw_goals)(trips, zones, keys, count, spots);
}

/* False if an edit has parted two spots, or left one with no street. */
static inline bool are_joined(const demand *trips, uint32_t spot, uint32_t other)
{
    const uint32_t *pieces = trips->pieces.items;
    return !pieces || (pieces[spot] == pieces[other] && pieces[spot] != NONE);
}

#endif
