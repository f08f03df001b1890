/* Measures how far the sites of a pattern of trips are from a point, and what they are then worth. */
#ifndef WEND_APPRAISE_SITE_SURVEY_H
#define WEND_APPRAISE_SITE_SURVEY_H

#include "appraise/pattern.h"
#include "appraise/site_search.h"

bool make_sited_map(pool *memory, const street_map *map, const street_point *sites, uint32_t site_count,
                    sited_map *made);

/* One for each of the context's threads. NULL on failure. free_site_surveys() takes that too. */
site_survey *make_site_surveys(pool *memory, const sited_map *town);
void free_site_surveys(wend_context *context, site_survey *surveys);

/* From up to LANES points. One whose street is NONE reaches nothing. */
void survey_sites(site_survey *survey, const street_point *from, uint32_t count, uint32_t radius_cm);

/* Has the survey tell of the n-th of those points. */
void take_lane(site_survey *survey, uint32_t lane);

/* It is exact up to the radius. Beyond that it is too long, or FAR_CM. */
uint32_t walk_from_lane(const site_survey *survey, street_point goal, approach_row approach);

/* The sum of the pulls of the sites that were reached, each times its closeness. */
double sum_pulls(const site_survey *survey, const trip_choice *choice);

/* The metres that a trip gains when that sum changes. */
double logsum_gain_m(const trip_choice *choice, double before, double after);

#endif
