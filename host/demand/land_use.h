/* Weighs each spot by the residents, jobs, shops or other places beside it. Where a map has few or none, the
 * streets stand in for them. */
#ifndef WEND_DEMAND_LAND_USE_H
#define WEND_DEMAND_LAND_USE_H

#include "demand/ground/spots.h"
#include "graph/local/neighbourhood.h"
#include "site/venues.h"

typedef struct {
    ground *town;
    const double *prominence; /* For each street. If it is NULL, all streets draw alike. */
    bool ranks_whole_map;     /* Prominence is then set against all streets', not just those nearby. */
    account *told;            /* NULL if nobody is to be told. */

    /* Each is worked out when first needed. */
    uint32_t *venue_spots; /* For each of the map's venues. */
    neighbourhoods around;
    double *frontage_m, *draws; /* For each spot. */
    double *pools[LAND_USES];
    double totals[LAND_USES],
        assumed[LAND_USES]; /* The second is the part of the first that the streets stand in for. */
} land_use;

/* What trips call all the places of one land use, with whatever stands in for them: "all homes" and so on. */
extern const char *const POOL_NAMES[LAND_USES];

/* A weight for each spot, for "streets", "prominent", one of POOL_NAMES or a kind of places. NULL on failure.
 */
const double *weigh_spots(land_use *use, const char *name);

/* Says how much of each land use the trips were made from, and warns if the streets stand in for most of it. */
bool account_for_land_use(const land_use *use, bool sets_the_level);

typedef struct {
    uint32_t name; /* Offset in the map's text. */
    uint32_t count;
} kind_summary;
typedef LIST(kind_summary) kind_list;

bool list_kinds(pool *memory, const street_map *map, kind_list *kinds);

/* Whether the user has given places of a land use, and the map has none of its own. They are then taken to be
 * all that there are. */
bool is_all_given(const street_map *map, venue_role role);

#endif
