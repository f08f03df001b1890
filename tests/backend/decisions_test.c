/* Each decision rule on a town small enough to work out on paper, by the kernel code and by the reference. */
#include "api/devices.h"
#include "api/map.h"
#include "api/scenario.h"
#include "base/pool.h"
#include "route/lone_walk.h"
#include "support/scene.h"

typedef struct {
    char street;
    uint16_t density;
    view_row view;
} override;

typedef struct {
    const char *settings;
    const char *known; /* The names of the streets in the mental map; NULL for all. */
    override found[2]; /* What the agent finds in some streets, looking from 0,0. */
} situation;

static void teach(wend_map *map, scenario *settings, const char *known)
{

    for (uint32_t id = 0; id < map->town.streets.count; id++) {
        bool is_known = !known || strchr(known, name_of(map, id)[0]);
        cr_assert(PUSH(&map->town.memory, map->prominence, is_known));
    }
    settings->known_share[LOW] = 0.85; /* All that have any prominence. */
}

/* Writes the names of the streets walked. */
static void walk(const char *backend_name, const char *drawing, point from, point to, situation case_,
                 char *names)
{
    wend_context *context = context_for(backend_name, 1);
    wend_map *map = draw_map(context, drawing);
    wend_scenario *chosen = scenario_with(context, case_.settings);
    teach(map, &chosen->settings, case_.known);
    for (uint32_t i = 0; i < chosen->settings.archetypes.count; i++)
        chosen->settings.archetypes.items[i].whim_m = 0;
    pool *memory = &map->town.memory;
    crowd_plan plan;
    lone_walker walker;
    view_row views[64] = {{0}};
    cr_assert(make_minds(memory, map, (known_town){.longest_trip_m = INFINITY}, &chosen->settings, &plan));
    plan.cohorts->tables[TABLE_views] = TABLE_OF(&views[0], 64);
    cr_assert(start_lone_walks(memory, &map->town, need_backend(context), &plan, &walker));
    for (const override *o = case_.found; o < case_.found + 2 && o->street; o++) {
        uint32_t way = way_from(map, junction_at(map, 0, 0), o->street);
        walker.books.conditions[way].density = walker.books.seen_density[way] = o->density;
        views[way] = o->view;
    }

    const lone_trip trip = {.from = junction_at(map, from.x, from.y),
                            .to = junction_at(map, to.x, to.y),
                            .distance_cm = (uint32_t)(100 * distance(from, to))};
    index_list ways = {0}, waypoints = {0};
    cr_assert(walk_alone(&walker, trip, &ways, &waypoints));
    stop_lone_walks(&walker);
    for (uint32_t i = 0; i < least_of(ways.count, 63); i++)
        names[i] = name_of(map, map->town.net.ways[ways.items[i]].side / 2)[0];
    wend_scenario_free(chosen);
    wend_map_free(map);
    wend_context_free(context);
}

/* `expected` is the whole walk, or its start if it ends in '.'. */
static void expect_walk(const char *drawing, point from, point to, situation case_, const char *expected)
{
    for (int reference = 0; reference <= 1; reference++) {
        char names[64] = "";
        walk(reference ? "reference" : "cpu", drawing, from, to, case_, names);
        size_t length = strchr(expected, '.') ? strlen(expected) - 1 : sizeof names;
        cr_expect(strncmp(names, expected, length) == 0, "with \"%s\", %s walked %s, not %s", case_.settings,
                  reference ? "the reference" : "the kernel", names, expected);
    }
}

/* Two streets join the same junctions: a is 233.24 m long, and b 256.12 m, which is 22.88 m more.
 * Coming along s, b lies straight ahead, and a is 69.6 degrees, or 0.774 right angles, to the left. */
static const char TWINS[] = "s -50,40 0,0; a 0,0 100,60 200,0; b 0,0 100,-80 200,0; g 200,0 250,0";
#define EXPECT_TWIN(expected, ...) \
    expect_walk(TWINS, (point){-50, 40}, (point){200, 0}, (situation){__VA_ARGS__}, expected)
#define NO_TURNS "archetype turn_weight_m 0;"

Test(guided, takes_the_shorter_street_when_nothing_else_matters)
{
    EXPECT_TWIN("sa", .settings = NO_TURNS);
}

Test(guided, finds_an_unknown_street_longer_by_the_factor)
{
    /* The two seem equal at a factor of 256.12 / 233.24 = 1.098. */
    EXPECT_TWIN("sb", .settings = NO_TURNS "familiarity unknown_factor 1.11", .known = "sbg");
    EXPECT_TWIN("sa", .settings = NO_TURNS "familiarity unknown_factor 1.09", .known = "sbg");
}

Test(guided, takes_an_unknown_street_at_face_value_when_exploring)
{
    EXPECT_TWIN("sa", .settings = NO_TURNS "archetype exploring 1", .known = "sbg");
}

Test(guided, trades_turning_against_distance)
{
    /* 22.88 / 0.774 = 29.6 m a right angle. */
    EXPECT_TWIN("sa", .settings = "archetype turn_weight_m 29");
    EXPECT_TWIN("sb", .settings = "archetype turn_weight_m 30");
}

Test(guided, trades_crowding_against_distance)
{
    /* At 20 m for each person per m2, 22.88 m is worth 1.144. */
    EXPECT_TWIN("sa", .settings = NO_TURNS "archetype crowd_liking_m -20", .found = {{'a', 1130, {0}}});
    EXPECT_TWIN("sb", .settings = NO_TURNS "archetype crowd_liking_m -20", .found = {{'a', 1160, {0}}});
    EXPECT_TWIN("sb", .settings = NO_TURNS "archetype crowd_liking_m 20", .found = {{'b', 1160, {0}}});
}

Test(guided, never_takes_a_way_that_comes_no_closer)
{
    /* b ends 104 m from the goal, and the agent stands 100 m from it, so even a jam in a cannot make it turn
     * off. */
    expect_walk("s -50,0 0,0; a 0,0 100,0; b 0,0 0,30; c 0,30 100,0; d 0,30 0,60; g 100,0 150,0",
                (point){-50, 0}, (point){100, 0},
                (situation){.settings = "archetype crowd_liking_m -1000", .found = {{'a', 5000, {0}}}}, "sa");
}

Test(shortest, minds_neither_knowledge_nor_turns_nor_crowds)
{
    EXPECT_TWIN("sa", .settings = "archetype strategy shortest; archetype turn_weight_m 1000", .known = "b",
                .found = {{'a', 5000, {0}}});
}

/* From 0,0 to the goal at 1000,0, the triangle lengths are: r 30 + 1000.45; l 141.42 + 905.54; back along s
 * 100 + 1100. Normalised, r is 0 and l is 16.51 / 169.55 = 0.097. r turns by 0.5 of a half turn, and l by
 * 0.25. */
static const char FORK[] = "s -100,0 0,0; l 0,0 100,100; r 0,0 0,-30; m 100,100 1000,0; n 0,-30 1000,0;"
                           "x 100,100 100,200; y 0,-30 -50,-90; g 1000,0 1100,0";
#define EXPECT_FORK(expected, ...) \
    expect_walk(FORK, (point){-100, 0}, (point){1000, 0}, (situation){__VA_ARGS__}, expected)
#define BY_TRIANGLE "archetype strategy familiar; archetype linearity_weight 0;"

Test(familiar, weighs_turning_against_the_triangle_length)
{
    /* 0.5 p = 0.097 + 0.25 p at p = 0.39. */
    EXPECT_FORK("srn", .settings = "archetype strategy familiar; archetype linearity_weight 0.37",
                .known = "s");
    EXPECT_FORK("slm", .settings = "archetype strategy familiar; archetype linearity_weight 0.41",
                .known = "s");
}

Test(familiar, takes_no_known_street_that_leads_away)
{
    /* r ends 1,000.45 m from the goal, and the agent stands 1,000 m from it. */
    EXPECT_FORK("slm", .settings = "archetype strategy familiar; archetype linearity_weight 0.41",
                .known = "srn");
}

Test(familiar, tries_a_new_street_before_a_known_one_that_it_has_walked)
{
    expect_walk("s -100,0 0,0; a 0,0 50,0; b 0,0 40,30; c 0,0 0,-20 300,-20 300,0", (point){-100, 0},
                (point){300, 0}, (situation){.settings = BY_TRIANGLE, .known = "sa"}, "saabbc");
}

Test(familiar, keeps_to_known_streets_unless_exploring)
{
    EXPECT_FORK("slm", .settings = BY_TRIANGLE, .known = "slm");
    EXPECT_FORK("srn", .settings = BY_TRIANGLE, .known = "s");
    EXPECT_FORK("slm", .settings = BY_TRIANGLE "archetype exploring 1",
                .known = "s"); /* Only l comes nearer. */
}

Test(familiar, keeps_to_densities_strictly_between_the_thresholds)
{
    EXPECT_FORK("sr.", .settings = BY_TRIANGLE, .known = "s", .found = {{'l', 300, {0}}});
    EXPECT_FORK("sl.", .settings = BY_TRIANGLE, .known = "s", .found = {{'l', 301, {0}}});
    EXPECT_FORK("sl.", .settings = BY_TRIANGLE, .known = "s", .found = {{'l', 2999, {0}}});
    EXPECT_FORK("sr.", .settings = BY_TRIANGLE, .known = "s", .found = {{'l', 3000, {0}}});
}

Test(familiar, filters_by_knowledge_before_density)
{
    EXPECT_FORK("sl.", .settings = BY_TRIANGLE, .known = "l", .found = {{'r', 1000, {0}}});
}

Test(directed, follows_the_triangle_length_and_knows_no_streets)
{
    EXPECT_FORK("srn", .settings = "archetype strategy directed", .known = "slm");
}

Test(directed, lets_each_other_term_outweigh_a_small_lead)
{
    EXPECT_FORK("sl.", .settings = "archetype strategy directed; archetype density_weight 0.11",
                .found = {{'l', 1000, {0}}});
    EXPECT_FORK("sr.", .settings = "archetype strategy directed; archetype density_weight 0.09",
                .found = {{'l', 1000, {0}}});
    EXPECT_FORK("sl.", .settings = "archetype strategy directed; archetype area_weight 0.11",
                .found = {{'l', 0, {.area_dm2 = 500}}});
    EXPECT_FORK("sr.", .settings = "archetype strategy directed; archetype area_weight 0.09",
                .found = {{'l', 0, {.area_dm2 = 500}}});
    EXPECT_FORK("sl.", .settings = "archetype strategy directed; archetype connectivity_weight 0.11",
                .found = {{'l', 0, {.connectivity = 2}}});
    EXPECT_FORK("sr.", .settings = "archetype strategy directed; archetype connectivity_weight 0.09",
                .found = {{'l', 0, {.connectivity = 2}}});
}

Test(undirected, follows_the_longest_sight_wherever_the_goal_is)
{
    EXPECT_FORK("sl.", .settings = "archetype strategy undirected",
                .found = {{'l', 0, {.longest_ray_dm = 1000}}, {'r', 0, {.longest_ray_dm = 850}}});
    /* Now r's comfortable density, at 0.2, makes up for the 0.15 that it lacks. */
    EXPECT_FORK("sr.", .settings = "archetype strategy undirected",
                .found = {{'l', 0, {.longest_ray_dm = 1000}}, {'r', 1000, {.longest_ray_dm = 850}}});
}

/* The dead ends a and b point at the goal, a the more nearly. Only c, which sets off away from it, gets
 * there. */
static const char TRAP[] = "s -100,0 0,0; a 0,0 50,0; b 0,0 40,30; c 0,0 0,-20 300,-20 300,0";

Test(trail, turns_back_only_at_dead_ends_and_then_prefers_the_least_walked)
{
    expect_walk(TRAP, (point){-100, 0}, (point){300, 0}, (situation){.settings = "archetype strategy directed"},
                "saabbc");
    expect_walk(TRAP, (point){-100, 0}, (point){300, 0}, (situation){.settings = BY_TRIANGLE}, "saabbc");
}

Test(trail, forgets_all_but_the_last_seven_streets)
{
    /* With five dead ends, a is forgotten once b to e are walked twice each, so the agent circles for ever, and
     * gives up at 2 x 400 m: 100 m along s and 14 lengths of 50 m. */
    expect_walk("s -100,0 0,0; a 0,0 50,0; b 0,0 48,14; c 0,0 40,-30; d 0,0 30,40; e 0,0 14,-48; w 0,0 0,-200 "
                "300,-200 300,0",
                (point){-100, 0}, (point){300, 0},
                (situation){.settings = "archetype strategy directed; archetype give_up_ratio 2"},
                "saabbccddeeaabb");
}
