/* The noise in the difference between two runs' flows in a street.
 *
 * Runs with one seed mostly have the very same trips, which cancel. Only the trips that pass in just one of
 * them add noise, and the signatures show how many those are: each byte of a signature sums a coin for each
 * trip, so the mean square of the differences is their number. This is the sketch of Alon, Matias and Szegedy.
 */
#ifndef WEND_FIT_PAIRED_NOISE_H
#define WEND_FIT_PAIRED_NOISE_H

#include "crowd/outcome/record.h"

/* The variance of the difference in people an hour, or INFINITY if the runs have too few trips in common to
 * tell. */
double paired_variance(const trip_sample *before, const trip_sample *after);

#endif
