#include "crowd/plan/departures.h"

void find_ends_of_trips(const demand *tables, const uint32_t *listed, uint32_t count, departures *trips)
{
    departure_column places, zones, keys, goals;
    uint32_t drawn = 0;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t i = places[drawn] = listed[k];
        const origin_row *origin = &tables->origins.items[trips->origins[i]];
        zones[drawn] = origin->zone;
        keys[drawn] = trips->keys[i];
        trips->from_spots[i] = origin->zone == NONE ? NONE : origin->spot;
        drawn += origin->zone != NONE;
    }
    if (drawn > 0)
        draw_goals(tables, zones, keys, drawn, goals);
    for (uint32_t k = 0; k < drawn; k++) {
        uint32_t i = places[k], origin = trips->from_spots[i];
        uint32_t swap = (origin ^ goals[k]) & trips->are_back[i]; /* No processor could guess a branch. */
        trips->from_spots[i] = are_joined(tables, origin, goals[k]) ? origin ^ swap : NONE;
        trips->to_spots[i] = goals[k] ^ swap;
    }
}
