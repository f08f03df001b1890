#include "fit/paired_noise.h"

/* A byte holds the difference only while that is within 127. Runs with nothing in common give a mean square of
 * 22,000. */
static const double MOST_MEAN_SQUARE = 4000;

/* Sixteen coins measure a variance only to within a third, and too little noise would flag streets falsely. */
static const double CAUTION = 1.5;

/* Agents who stand for numbers of people that differ by more are no longer the same trips. */
static const double SAME_SAMPLING = 1.05;

double paired_variance(const trip_sample *before, const trip_sample *after)
{
    double each = fmax(before->per_hour_each, after->per_hour_each), variance = 0;
    if (each > SAME_SAMPLING * fmin(before->per_hour_each, after->per_hour_each))
        return INFINITY;
    for (int way = 0; way < 2; way++) {
        int64_t more = (int64_t)(after->passed.passes[way] - before->passed.passes[way]);
        double squares = 0;
        for (int word = 0; word < SIGNATURE_WORDS; word++) {
            /* Half of the trips that are gained or lost would have a coin of 1. That much is taken off each
             * byte. */
            uint32_t apart = after->passed.signatures[way][word] - before->passed.signatures[way][word] -
                             (uint32_t)(more / 2) * SIGNATURE_BITS;
            for (int byte = 0; byte < 4; byte++) {
                int32_t own = (int32_t)((apart + 128) % 256) - 128;
                double coins = 2.0 * own - (double)(more % 2);
                squares += coins * coins / (4 * SIGNATURE_WORDS);
                apart = (apart - (uint32_t)own) / 256;
            }
        }
        if (squares > MOST_MEAN_SQUARE)
            return INFINITY;
        double at_least = fabs((double)more);
        variance += at_least + CAUTION * fmax(squares - at_least, 0);
    }
    return variance * each * each;
}
