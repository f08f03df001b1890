/* The settings of a simulation. settings.c gives each one's key, unit, range and default. */
#ifndef WEND_SCENARIO_SCENARIO_H
#define WEND_SCENARIO_SCENARIO_H

#include "base/context.h"
#include "wend/scenario.h"

#include <stdio.h>

enum { MOST_ARCHETYPES = 64, NAME_SIZE = 32 };
enum { LOW, MEDIUM, HIGH, FAMILIARITY_LEVELS };

typedef struct {
    char name[NAME_SIZE];
    double share;
    uint64_t strategy, familiarity;
    double exploring, crowd_liking_m, speed_m_s, speed_spread, turn_weight_m;
    double comfort_low_per_m2, comfort_high_per_m2;
    double linearity_weight, lead_weight, density_weight, area_weight, connectivity_weight;
    double give_up_ratio;
} archetype;

/* Plain data, which can be copied by assignment. */
typedef struct {
    uint64_t agents, people, seed; /* The first two are 0 for "auto". */
    double duration_s, warm_up_s, window_s;
    double decay_m;
    uint64_t destinations, islands, replicates, trajectories, steering;
    double known_share[FAMILIARITY_LEVELS], unknown_factor;

    archetype common; /* What each new archetype starts from. */
    archetype archetypes[MOST_ARCHETYPES];
    uint32_t archetype_count;
    bool has_stock_archetypes; /* They make way for the first that the user names. */
} scenario;

struct wend_scenario {
    pool memory;
    scenario settings;
};

void set_defaults(scenario *settings);

/* Sets one key, or with a NULL key only opens the section. */
bool apply_setting(wend_context *context, scenario *settings, const char *section, const char *key,
                   const char *value);

/* Checks what no single setting can be blamed for. */
bool check_scenario(wend_context *context, const scenario *settings);

/* Writes every setting, as a file that reads back the same. */
void write_scenario(FILE *stream, const scenario *settings);

#endif
