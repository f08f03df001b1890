#include "crowd/plan/schedule.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* At half of its capacity, a level street slows people by 3 %, and a queue is still rare. */
static const double MOST_QUIET_LOAD = 0.5;

/* The share of all flow that moves to other streets, for each metre of detour that the usual density is worth.
 * It errs on the high side, and bench/schedules.py checks that. */
static const double MOVED_A_METRE = 0.02;

/* Those who go by sight mind no density below their comfort, but are taken to mind it as others do. */
static const double USUAL_DISLIKE_M = 20;

static bool are_windows_forced(void)
{
    const char *value = getenv("WEND_WINDOWS");
    return value && *value && strcmp(value, "0") != 0;
}

bool needs_gauge(const scenario *settings)
{
    return settings->crowding && settings->schedule != IN_WINDOWS && settings->events.count == 0 &&
           !are_windows_forced();
}

bool is_crowded(const scenario *settings, crowding_gauge gauge, double agents, double people)
{
    double dislike_m = USUAL_DISLIKE_M;
    for (uint32_t a = 0; a < settings->archetypes.count; a++)
        if (settings->archetypes.items[a].share > 0)
            dislike_m = fmax(dislike_m, fabs(settings->archetypes.items[a].crowd_liking_m));
    double moved = MOVED_A_METRE * dislike_m * gauge.felt_per_m2 * people;
    double noise = gauge.noise / sqrt(agents * settings->duration_s / settings->window_s);
    return settings->crowding && (gauge.most_load * people > MOST_QUIET_LOAD || moved > noise / 2);
}

uint32_t choose_schedule(const scenario *settings, crowding_gauge gauge, double agents, double people)
{
    if (settings->events.count > 0 || are_windows_forced())
        return IN_WINDOWS;
    if (settings->schedule != AUTO_SCHEDULE)
        return (uint32_t)settings->schedule;
    return is_crowded(settings, gauge, agents, people) ? IN_WINDOWS : BY_TRIPS;
}
