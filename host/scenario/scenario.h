/* A scenario holds every setting of a simulation, as plain data. settings.c gives each one's key, unit, range
 * and default. */
#ifndef WEND_SCENARIO_SCENARIO_H
#define WEND_SCENARIO_SCENARIO_H

#include "base/containers.h"

#include <stdio.h>

enum { MOST_MEMBERS = 64, NAME_SIZE = 64, SCENARIO_TEXT_SIZE = 1 << 16 };
enum { SCENARIO_VERSION = 2, MEAN_HOUR = 0 };
#define ESTIMATED UINT64_MAX /* As the number of people. */
enum { AUTO_SCHEDULE, BY_TRIPS, IN_WINDOWS };
enum { LOW, MEDIUM, HIGH, FAMILIARITY_LEVELS };

/* A setting that is text: an offset in the scenario's, where 0 is the empty one. */
typedef uint64_t phrase;

/* What shapes a memory, besides the speed and the track. */
typedef struct {
    uint64_t memories, regions; /* 0 for "auto". */
    uint64_t category_adjustment, sequence_effect;
    double exploration_s, elapsed_s, strength_s, alpha_low, alpha_high, category_strength, sequence_strength;
} memory_traits;

typedef struct {
    char name[NAME_SIZE];
    double share;
    uint64_t strategy, familiarity, step_free;
    double known_share, home_radius_m;
    phrase knows, knows_crs, home;
    double exploring, crowd_liking_m, speed_m_s, speed_spread, turn_weight_m, whim_m;
    double comfort_low_per_m2, comfort_high_per_m2;
    double linearity_weight, lead_weight, density_weight, area_weight, connectivity_weight;
    double give_up_ratio;

    double agent_weight, goal_weight, visibility_factor, choice_exponent;
    uint64_t best_landmarks, unseen_landmarks;

    memory_traits memory;
    phrase track;
} archetype;

#define BY_FAMILIARITY (-1.0) /* As a known_share. */
#define KNOWS_ALL (-1.0)      /* As an exploration_s. */

#define NO_DECAY 0.0
#define AUTO_DECAY (-1.0)
#define AUTO_ELASTICITY (-1.0)

typedef struct {
    char name[NAME_SIZE];
    double share, decay_m, elasticity;
    double rate, reach_m, saturation; /* The first two are 0 for "auto". */
    phrase from, to, table, crs, hours, return_hours;
    uint64_t destinations;
} trip_kind;

typedef struct {
    char name[NAME_SIZE];
    phrase file, weight, id, crs;
    uint64_t replace;
    phrase at, kind; /* Of a single place, which needs no file. */
    double amount;
} place_file;

typedef struct {
    char name[NAME_SIZE];
    phrase street, source_id, at;
} closure;

typedef struct {
    char name[NAME_SIZE];
    phrase line;
    double width_m, level;
} new_link;

enum { LEAVE, ARRIVE };

typedef struct {
    char name[NAME_SIZE];
    phrase at, to;
    uint64_t people, direction;
    uint64_t hour; /* Of a whole day, plus one; 0 for "auto". */
    double start_s, over_s, decay_m;
} event;

/* The sections of one kind that have names. Each new one starts as a copy of `common`. */
#define FAMILY(type)                      \
    struct {                              \
        uint64_t count;                   \
        type common, items[MOST_MEMBERS]; \
    }

/* Plain data, which can be copied by assignment. */
typedef struct {
    uint64_t version, calibrated;
    uint64_t agents, people, seed; /* The first two are 0 for "auto". */
    uint64_t hour, day;            /* The first is MEAN_HOUR, or the hour of the day plus one. */
    double background_per_hour;
    phrase corrections;
    double correction_decay_m;

    double duration_s, warm_up_s, window_s;
    uint64_t replicates, trajectories, steering, crowding, schedule;
    uint64_t islands;
    phrase area, area_crs, through;
    phrase elevation, elevation_crs;
    double steepest_percent, capacity_per_m_s;
    double cycle_s, green_s; /* 0 for "auto". */
    double known_share[FAMILIARITY_LEVELS], unknown_factor, main_road_renown, service_road_renown;
    uint64_t rank_whole_map;
    uint64_t landmark_source, goal_landmarks;
    double landmark_spacing_m;

    FAMILY(archetype) archetypes;
    FAMILY(trip_kind) trips; /* With none, the map's places decide. */
    FAMILY(place_file) places;
    FAMILY(closure) closures;
    FAMILY(new_link) links;
    FAMILY(event) events;
    bool has_stock_archetypes; /* They make way for the first that the user names. */

    uint32_t text_size;
    char text[SCENARIO_TEXT_SIZE];
} scenario;

static inline const char *text_of(const scenario *settings, phrase words)
{
    return settings->text + words;
}

/* NULL if it is empty. */
static inline const char *optional(const scenario *settings, phrase words)
{
    return settings->text[words] ? settings->text + words : NULL;
}

void set_defaults(scenario *settings);

typedef struct {
    const char *section, *key, *value; /* With a NULL key, it only opens the section. */
    const char *folder;                /* What a relative path starts from; NULL for the current one. */
} assignment;

bool apply_setting(wend_context *context, scenario *settings, assignment line);

/* apply_setting() for code that makes up settings. The section is "FAMILY NAME", and the value as by printf. */
__attribute__((format(printf, 6, 7))) bool set_member(wend_context *context, scenario *settings,
                                                      const char *family, const char *name, const char *key,
                                                      const char *format, ...);

/* Checks what no single setting can be blamed for. */
bool check_scenario(wend_context *context, const scenario *settings);

/* Writes every setting, as a file that reads back the same. */
void write_scenario(FILE *stream, const scenario *settings);

/* Appends the same, with its terminator. */
bool scenario_as_text(pool *memory, const scenario *settings, char_list *text);

/* Unless it is given, the number of people is that of the agents; and unless that is given, it is estimated. */
static inline void settle_people(scenario *settings)
{
    if (settings->people == 0)
        settings->people = settings->agents > 0 ? settings->agents : ESTIMATED;
}

#endif
