/* Lets the tracked agents step round each other, with DetourCrowd. Each chases the place where the simulation
 * has it a moment later, so it keeps to the simulation's route and nearly to its time. The flows are not
 * affected. */
#ifndef WEND_TRACKS_STEER_H
#define WEND_TRACKS_STEER_H

#include "tracks/points.h"

/* Replaces the points by those of agents who follow them over the map's floor, and step round each other. */
bool steer_tracks(pool *memory, const street_map *map, uint32_t duration_ms, track_list *points);

/* Whether Detour can hold the map's floor, so that a run need not find out at its end. */
bool check_steering(const street_map *map);

#endif
