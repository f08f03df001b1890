/* The inside of a crowd. */
#ifndef WEND_CROWD_CROWD_H
#define WEND_CROWD_CROWD_H

#include "crowd/plan.h"
#include "wend/crowd.h"

struct wend_crowd {
    pool memory;
    wend_map *map;
    scenario settings; /* With nothing left as "auto". */
    crowd_plan plan;
    const backend *engine;
    void *simulation; /* The back end's own. */

    uint32_t now_ms;
    uint32_t counted_windows;
    trip_totals after_warm_up;
    street_totals *street_sums;
    uint64_t *flows;
    wend_crowd_info info;
    warning_list warnings;
    double prepare_s;
};

/* People an hour who pass a street's midpoint. */
double flow_per_hour(const wend_crowd *crowd, uint32_t street);

/* People per m2 in a street, averaged over the counted windows. */
double mean_density(const wend_crowd *crowd, uint32_t street);

#endif
