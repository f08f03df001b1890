/* The table of settings, which reading, checking and writing all go by. */
#include "scenario/settings.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "files/input.h"
#include "graph/map.h"
#include "kernels/crowd/layout.h"

#include <stdio.h>
#include <stdlib.h>

#define IN(section, key) section, #key, offsetof(scenario, key)
#define KNOWN(key, level) "familiarity", key, offsetof(scenario, known_share[level])
#define OF(section, type, key) section, #key, offsetof(type, key)
#define TRAIT(key) OF("archetype", archetype, key)
#define MEMORY(key) "archetype", #key, offsetof(archetype, memory.key)
#define MEMORY_TIME(key, field) "archetype", key, offsetof(archetype, memory.field), TIME
#define TRIP(key) OF("trips", trip_kind, key)

enum { DAY_S = 86400 };

// clang-format off
const setting SETTINGS[] = {
    {IN("scenario", version), COUNT, "2", SCENARIO_VERSION, 1000, NULL, "of this format"},
    {IN("scenario", calibrated), CHOICE, "no", 0, 0, "no yes", "whether its numbers were fitted to counts"},
    {IN("crowd", agents), COUNT, "auto", 1, 1e9, "auto", "out at any moment, on average, while none has to queue"},
    {IN("crowd", people), COUNT, "auto", 1, 1e9, "auto estimated", "whom the agents stand for; estimated takes them from the places and the trips' rates"},
    {IN("crowd", hour), CHOICE, "mean", 0, 0, "mean 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23", "of a weekday; mean is that of 07:00 to 19:00"},
    {IN("crowd", day), CHOICE, "no", 0, 0, "no yes", "whether every hour of the day is run as well"},
    {IN("crowd", background_per_hour), NUMBER, "0", 0, 1e9, NULL, "people who come and go in every street, and are not simulated"},
    {IN("crowd", seed), COUNT, "1", 0, 0x1p63 - 1024, NULL, "another seed gives another run"},
    {IN("crowd", replicates), COUNT, "1", 1, 1000, NULL, "seeds to run, from that one on"},
    {IN("crowd", trajectories), COUNT, "0", 0, 100000, NULL, "agents whose tracks are written"},
    {IN("crowd", steering), CHOICE, "no", 0, 0, "no yes", "whether those agents step round each other"},
    {IN("crowd", crowding), CHOICE, "yes", 0, 0, "no yes", "whether the usual crowd slows, steers and queues; events always queue"},
    {IN("crowd", schedule), CHOICE, "auto", 0, 0, "auto trips windows", "trips is faster, but nobody is in anybody's way; auto takes it where that does not matter"},
    {IN("crowd", capacity_per_m_s), NUMBER, "1.3", 0.1, 5, NULL, "the people who can pass a metre of level width in a second"},
    {"crowd", "duration", offsetof(scenario, duration_s), TIME, "1h", 1, 30 * DAY_S, NULL, "seconds that are counted"},
    {"crowd", "warm_up", offsetof(scenario, warm_up_s), TIME, "10m", 0, DAY_S, NULL, "seconds before counting starts"},
    {"crowd", "window", offsetof(scenario, window_s), TIME, "10", 1, 60, NULL, "seconds between density counts"},

    {IN("study", islands), CHOICE, "no", 0, 0, "no yes", "whether the smaller components have trips too"},
    {IN("study", area), PLACE, "", 0, 0, NULL, "what is reported: a file of polygons, or west,south,east,north"},
    {"study", "crs", offsetof(scenario, area_crs), TEXT, "", 0, 0, NULL, "of that file, if it names none"},
    {IN("study", through), TEXT, "", 0, 0, NULL, "X,Y: the trips that pass along the street there are also counted apart"},

    {IN("terrain", elevation), PATH, "", 0, 0, NULL, "a raster of the ground's heights"},
    {"terrain", "crs", offsetof(scenario, elevation_crs), TEXT, "", 0, 0, NULL, "of that raster, if it names none"},
    {IN("terrain", steepest_percent), NUMBER, "8.33", 0.1, 1000, NULL, "the steepest slope that is still step-free"},

    {IN("crossings", cycle_s), NUMBER, "auto", 1, LONGEST_CYCLE_S, "auto", "of the signals that have none of their own; auto assumes 80"},
    {IN("crossings", green_s), NUMBER, "auto", 1, LONGEST_CYCLE_S, "auto", "of that, all the time in which people may step off; auto assumes three tenths"},

    {"corrections", "points", offsetof(scenario, corrections), TEXT, "", 0, 0, NULL, "X,Y,WEIGHT and so on, from a calibration: each multiplies the flows there by e to that power"},
    {"corrections", "decay_m", offsetof(scenario, correction_decay_m), NUMBER, "400", 10, 1e6, NULL, "a weight falls as exp(-distance / this)"},

    {KNOWN("low", LOW), NUMBER, "0.1", 0, 1, NULL, "the share of street length that each level knows"},
    {KNOWN("medium", MEDIUM), NUMBER, "0.3", 0, 1, NULL, NULL},
    {KNOWN("high", HIGH), NUMBER, "0.7", 0, 1, NULL, NULL},
    {IN("familiarity", unknown_factor), NUMBER, "2", 1, MOST_UNKNOWN_FACTOR, NULL, "how much longer an unknown street seems"},

    {IN("familiarity", main_road_renown), NUMBER, "8", 0.001, 1000, NULL, "multiplies a main road's prominence, in ranking what is known"},
    {IN("familiarity", service_road_renown), NUMBER, "0.05", 0.001, 1000, NULL, "and an alley's"},
    {IN("familiarity", rank_whole_map), CHOICE, "no", 0, 0, "no yes", "whether a street's prominence is set against all the others, and not just those around it"},

    {"landmarks", "source", offsetof(scenario, landmark_source), CHOICE, "auto", 0, 0, "auto mapped generated", "auto takes the user's alone; or else the map's, and generates more"},
    {"landmarks", "spacing_m", offsetof(scenario, landmark_spacing_m), NUMBER, "100", 0, 10000, NULL, "of generated ones"},
    {IN("landmarks", goal_landmarks), COUNT, "2", 0, SIGHTINGS, NULL, "the fewest from which people walk straight to a goal"},

    {TRAIT(share), NUMBER, "1", 0, 1e9, NULL, "of the agents, against the other archetypes' shares"},
    {TRAIT(strategy), CHOICE, "guided", 0, 0, "guided shortest familiar directed undirected landmark fine-to-coarse", NULL},
    {TRAIT(familiarity), CHOICE, "medium", 0, 0, "low medium high", NULL},
    {TRAIT(known_share), NUMBER, "auto", 0, 1, "0 auto", "of the streets, most prominent first; auto goes by the familiarity"},
    {TRAIT(knows), PATH, "", 0, 0, NULL, "a file of streets that it also knows: lines, areas, points, or a table of names"},
    {"archetype", "crs", offsetof(archetype, knows_crs), TEXT, "", 0, 0, NULL, "of that file, if it names none"},
    {TRAIT(home), TEXT, "", 0, 0, NULL, "X,Y: it also knows every street near there"},
    {TRAIT(home_radius_m), NUMBER, "500", 1, 1e6, NULL, "the walk from its home to those streets"},
    {TRAIT(step_free), CHOICE, "no", 0, 0, "no yes", "whether it keeps off steps, escalators and steep slopes"},
    {TRAIT(exploring), NUMBER, "0", 0, 1, NULL, "the share of trips on which unknown streets are no drawback"},
    {TRAIT(speed_m_s), NUMBER, "1.34", 0.2, 10, NULL, "in an empty street"},
    {TRAIT(speed_spread), NUMBER, "0.3", 0, 0.8, NULL, "speeds vary by up to this share either way"},
    {TRAIT(crowd_liking_m), NUMBER, "-20", -1000, 1000, NULL, "guided: the detour that one person per m2 is worth"},
    {TRAIT(turn_weight_m), NUMBER, "50", 0, 1000, NULL, "guided: the detour that a right-angle turn is worth"},
    {TRAIT(whim_m), NUMBER, "10", 0, 1000, NULL, "guided: each person finds each street longer by up to this much, so that a near tie splits a flow"},
    {TRAIT(comfort_low_per_m2), NUMBER, "0.3", 0, 10, NULL, "the thesis's strategies like densities above this"},
    {TRAIT(comfort_high_per_m2), NUMBER, "3", 0, 10, NULL, "and below this"},
    {TRAIT(linearity_weight), NUMBER, "0.5", 0, 0.999, NULL, "familiar: of turning, against the triangle length"},
    {TRAIT(lead_weight), NUMBER, "1", 0, 100, NULL, "directed: of the triangle length; undirected: of the longest sight"},
    {TRAIT(density_weight), NUMBER, "0.2", 0, 100, NULL, "directed, undirected: of a comfortable density"},
    {TRAIT(area_weight), NUMBER, "0.1", 0, 100, NULL, "directed, undirected: of the isovist's area"},
    {TRAIT(connectivity_weight), NUMBER, "0.1", 0, 100, NULL, "directed, undirected: of the streets seen at the next junction"},
    {TRAIT(give_up_ratio), NUMBER, "5", 1, 1000, NULL, "the thesis's strategies give up at this multiple of the distance"},
    {TRAIT(agent_weight), NUMBER, "1", 0, 100, NULL, "landmark: of a landmark's distance from the agent"},
    {TRAIT(goal_weight), NUMBER, "1", 0, 100, NULL, "landmark: of its distance to the goal"},
    {TRAIT(visibility_factor), NUMBER, "0.8", 0.01, 10, NULL, "landmark: multiplies the cost of one that is in sight"},
    {TRAIT(choice_exponent), NUMBER, "8", 0, 1000, NULL, "landmark: its chance is (1 / cost) to this power"},
    {TRAIT(best_landmarks), COUNT, "4", 1, MOST_BEST, NULL, "landmark: n; those within twice the n-th least cost are drawn from"},
    {TRAIT(unseen_landmarks), COUNT, "4", 0, SIGHTINGS, NULL, "landmark: how many of the nearest that are out of sight are candidates"},
    {MEMORY(memories), COUNT, "auto", 1, 1000, "auto", "fine-to-coarse: in the pool that the agents share"},
    {MEMORY_TIME("exploration", exploration_s), "auto", 1, 365 * DAY_S, "auto all", "fine-to-coarse: how long each has explored; auto would walk the map's length"},
    {TRAIT(track), PATH, "", 0, 0, NULL, "fine-to-coarse: a file of points or a line, to explore along instead"},
    {MEMORY_TIME("elapsed", elapsed_s), "0", 0, 3650 * DAY_S, NULL, "fine-to-coarse: since the exploration ended"},
    {MEMORY_TIME("memory_strength", strength_s), "100000", 1, 1e12, NULL, "fine-to-coarse: m; the longer, the slower memories fade"},
    {MEMORY(regions), COUNT, "auto", 1, 10000, "auto", "fine-to-coarse: auto is the remembered junctions to the power 2/3"},
    {MEMORY(alpha_low), NUMBER, "0", 0, 1, NULL, "fine-to-coarse: people weigh distance against salience by from this"},
    {MEMORY(alpha_high), NUMBER, "1", 0, 1, NULL, "to this"},
    {MEMORY(category_adjustment), CHOICE, "yes", 0, 0, "no yes", "fine-to-coarse: faded places are recalled nearer to their region's centre"},
    {MEMORY(category_strength), NUMBER, "1", 0, 100, NULL, NULL},
    {MEMORY(sequence_effect), CHOICE, "yes", 0, 0, "no yes", "fine-to-coarse: that centre lies nearer to what was visited first"},
    {MEMORY(sequence_strength), NUMBER, "1", 0, 10, NULL, NULL},

    {TRIP(share), NUMBER, "1", 0, 1e9, NULL, "of the agents, against the other trips' shares; or, with a rate, a factor on that"},
    {TRIP(rate), NUMBER, "auto", 1e-9, 1e9, "auto", "trips in a weekday, out and back together, for each resident, job, shop or boarding where they start"},
    {TRIP(from), TEXT, "", 0, 0, NULL, "streets, prominent, or a kind of places"},
    {TRIP(to), TEXT, "", 0, 0, NULL, NULL},
    {TRIP(decay_m), NUMBER, "auto", 10, 1e6, "none auto", "a destination's chance falls as exp(-walking distance / this)"},
    {TRIP(reach_m), NUMBER, "auto", 10, 1e6, "auto", "no trip is longer; auto sets no limit"},
    {TRIP(saturation), NUMBER, "0", 0, 1e9, NULL, "an origin with this much within reach sends half of its trips; 0 sends all"},
    {TRIP(hours), TEXT, "", 0, 0, NULL, "when trips set out: a profile's name, or 24 numbers; empty is all hours alike"},
    {TRIP(return_hours), TEXT, "", 0, 0, NULL, "the same for trips back; empty is none"},
    {TRIP(elasticity), NUMBER, "auto", 0, 2, "0 auto", "an origin sends trips as (the destinations within reach) to this power; auto is 0 with a rate, and else 1"},
    {TRIP(destinations), COUNT, "all", 1, 1e6, "all", "a fixed number of them, or all"},
    {TRIP(table), PATH, "", 0, 0, NULL, "an origin-destination table, instead of the settings above"},
    {TRIP(crs), TEXT, "", 0, 0, NULL, "of that table, if it is not in degrees"},

    {OF("places", place_file, file), PATH, "", 0, 0, NULL, "points, polygons or a table"},
    {OF("places", place_file, weight), TEXT, "", 0, 0, NULL, "its column of weights, or none"},
    {OF("places", place_file, id), TEXT, "", 0, 0, NULL, "its column of ids, which an origin-destination table may use"},
    {OF("places", place_file, crs), TEXT, "", 0, 0, NULL, "if it names none"},
    {OF("places", place_file, replace), CHOICE, "no", 0, 0, "no yes", "whether the map's own places of this kind are dropped"},
    {OF("places", place_file, at), TEXT, "", 0, 0, NULL, "X,Y of one new place, instead of a file"},
    {OF("places", place_file, kind), TEXT, "", 0, 0, NULL, "of that place; empty is the section's name"},
    {OF("places", place_file, amount), NUMBER, "1", 0, 1e9, NULL, "its residents, jobs, shops, boardings or visits"},

    {OF("close", closure, street), TEXT, "", 0, 0, NULL, "every street of this name"},
    {OF("close", closure, source_id), TEXT, "", 0, 0, NULL, "every street with one of these ids in the map's source"},
    {OF("close", closure, at), TEXT, "", 0, 0, NULL, "the street at X,Y; or all that cross the line X,Y X,Y"},

    {OF("link", new_link, line), TEXT, "", 0, 0, NULL, "X,Y X,Y and so on; each end joins the nearest street"},
    {OF("link", new_link, width_m), NUMBER, "4", 0.3, 200, NULL, NULL},
    {OF("link", new_link, level), NUMBER, "0", -9, 9, NULL, "it joins what it crosses on this level; 1 makes it a bridge, and -1 a tunnel"},

    {OF("event", event, at), TEXT, "", 0, 0, NULL, "X,Y of the place"},
    {OF("event", event, people), COUNT, "1000", 1, 5e6, NULL, "in all, on top of the crowd"},
    {OF("event", event, direction), CHOICE, "leave", 0, 0, "leave arrive", NULL},
    {"event", "start", offsetof(event, start_s), TIME, "0", 0, 30 * DAY_S, NULL, "seconds from the end of the warm-up until the first sets out"},
    {"event", "over", offsetof(event, over_s), TIME, "10m", 0, DAY_S, NULL, "seconds from then until the last does"},
    {OF("event", event, hour), CHOICE, "auto", 0, 0, "auto 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23", "in a run of the whole day, the hour that has it; auto is the busiest"},
    {OF("event", event, to), TEXT, "", 0, 0, NULL, "where they go, or come from: a kind of places, or X,Y; empty is the stations, or else the homes"},
    {OF("event", event, decay_m), NUMBER, "1000", 10, 1e6, NULL, "such a place's chance falls as exp(-walking distance / this)"},
};
// clang-format on

const setting *const END_OF_SETTINGS = SETTINGS + COUNT_OF(SETTINGS);

#define FAMILY_OF(section, field, type)                  \
    {                                                    \
        section, offsetof(scenario, field), sizeof(type) \
    }

static const family FAMILIES[] = {FAMILY_OF("archetype", archetypes, archetype),
                                  FAMILY_OF("trips", trips, trip_kind),
                                  FAMILY_OF("places", places, place_file),
                                  FAMILY_OF("close", closures, closure),
                                  FAMILY_OF("link", links, new_link),
                                  FAMILY_OF("event", events, event)};

const family *family_of(const setting *about)
{
    for (size_t i = 0; i < COUNT_OF(FAMILIES); i++)
        if (strcmp(about->section, FAMILIES[i].section) == 0)
            return &FAMILIES[i];
    return NULL;
}

void set_defaults(scenario *settings)
{
    static const char *const STOCK_NAMES[FAMILIARITY_LEVELS] = {"visitor", "regular", "local"};
    memset(settings, 0, sizeof *settings);
    settings->text_size = 1;
    for (const setting *about = SETTINGS; about < END_OF_SETTINGS; about++)
        parse_value(NULL, settings, about, (assignment){.value = about->initial},
                    family_of(about) ? member_at(settings, family_of(about), COMMON) : (void *)settings);
    settings->has_stock_archetypes = true;
    for (uint32_t level = 0; level < FAMILIARITY_LEVELS; level++) {
        archetype *kind = &settings->archetypes.items[settings->archetypes.count++];
        *kind = settings->archetypes.common;
        kind->familiarity = level;
        kind->share = level == HIGH ? 3 : 1;
        snprintf(kind->name, sizeof kind->name, "%s", STOCK_NAMES[level]);
    }
}

static bool check_members(wend_context *context, const scenario *settings)
{
    for (uint32_t i = 0; i < MOST_MEMBERS; i++) {
        const closure *shut = &settings->closures.items[i];
        const place_file *places = &settings->places.items[i];
        const event *happening = &settings->events.items[i];
        if (i < settings->places.count && !places->file == !places->at)
            return fail(context, WEND_BAD_ARGUMENT, "[places %s] needs a file, or else at for a single place",
                        places->name);
        if (i < settings->events.count && !happening->at)
            return fail(context, WEND_BAD_ARGUMENT, "[event %s] needs at, to say where it is", happening->name);
        if (i < settings->closures.count && !shut->street && !shut->source_id && !shut->at)
            return fail(context, WEND_BAD_ARGUMENT, "[close %s] needs one of street, source_id and at",
                        shut->name);
        if (i < settings->links.count && !settings->links.items[i].line)
            return fail(context, WEND_BAD_ARGUMENT, "[link %s] needs a line", settings->links.items[i].name);
    }
    return true;
}

bool check_scenario(wend_context *context, const scenario *settings)
{
    double shares = 0, trip_shares = settings->trips.count == 0;
    for (const archetype *kind = settings->archetypes.items;
         kind < settings->archetypes.items + settings->archetypes.count; kind++) {
        shares += kind->share;
        if (kind->memory.alpha_low > kind->memory.alpha_high)
            return fail(context, WEND_BAD_ARGUMENT, "in [archetype %s], alpha_low is above alpha_high",
                        kind->name);
        if (kind->comfort_low_per_m2 > kind->comfort_high_per_m2)
            return fail(context, WEND_BAD_ARGUMENT,
                        "in [archetype %s], comfort_low_per_m2 is above comfort_high_per_m2", kind->name);
    }
    for (uint32_t i = 0; i < settings->trips.count; i++)
        trip_shares += settings->trips.items[i].share;
    if (settings->cycle_s > 0 && settings->green_s > settings->cycle_s)
        return fail(context, WEND_BAD_ARGUMENT,
                    "in [crossings], green_s is %g, which is longer than the cycle_s of %g", settings->green_s,
                    settings->cycle_s);
    if (settings->day && settings->hour != MEAN_HOUR)
        return fail(context, WEND_BAD_ARGUMENT, "a run is of one hour or of the whole day, not both");
    if (settings->version > SCENARIO_VERSION)
        return fail(context, WEND_BAD_ARGUMENT,
                    "the scenario is of version %u, and this wend reads up to %d. Use a newer wend",
                    (unsigned)settings->version, SCENARIO_VERSION);
    if (shares == 0 || trip_shares == 0)
        return fail(context, WEND_BAD_ARGUMENT, "every %s has a share of 0, so nobody would walk",
                    shares == 0 ? "archetype" : "kind of trip");
    return check_members(context, settings);
}

/* The settings from `first` to the end of its section. */
static void write_section(FILE *stream, const scenario *settings, const setting *first, const char *holder,
                          bool with_help)
{
    const char *name = family_of(first) ? holder : "";
    fprintf(stream, "\n[%s%s%s]\n", first->section, *name ? " " : "", name);
    for (const setting *about = first; about < END_OF_SETTINGS && strcmp(about->section, first->section) == 0;
         about++) {
        if (with_help && about->help)
            fprintf(stream, "; %s\n", about->help);
        fprintf(stream, "%s = ", about->key);
        write_value(stream, settings, about, holder);
        fputc('\n', stream);
    }
}

void write_scenario(FILE *stream, const scenario *settings)
{
    fputs(SCENARIO_HEADING ", which this repeats: wend run MAP --scenario scenario.ini -o DIR\n", stream);
    for (const setting *about = SETTINGS; about < END_OF_SETTINGS; about++) {
        const family *kin = family_of(about);
        if (about > SETTINGS && strcmp(about->section, about[-1].section) == 0)
            continue;
        if (!kin)
            write_section(stream, settings, about, (const char *)settings, true);
        for (int i = 0; kin && i < (int)*member_count(settings, kin); i++)
            write_section(stream, settings, about, member_at(settings, kin, i), i == 0);
    }
}

bool scenario_as_text(pool *memory, const scenario *settings, char_list *text)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    if (stream)
        write_scenario(stream, settings);
    bool is_written = stream && fclose(stream) == 0 && append_chars(memory, text, bytes, size + 1);
    free(bytes);
    return is_written || fail(memory->context, WEND_NO_MEMORY, "out of memory");
}
