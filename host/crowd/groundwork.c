#include "crowd/groundwork.h"

#include "base/context.h"
#include "demand/events.h"
#include "demand/trips.h"
#include "graph/coordinates.h"

static const double NOTABLE_LOSS = 0.05;
static const double AIM_M = 100; /* A point must be this near to the street that it means. */

static bool blame(wend_context *context, const char *what)
{
    locate_failure(context, WEND_BAD_INPUT, "%s", what);
    return false;
}

static bool tell_of_steps(pool *memory, const street_map *view, account *told)
{
    double closed_m = 0, apart_m = 0, all_m = view->info.largest_component_m;
    for (uint32_t id = 0; id < view->streets.count && street_component(view, id) == 0; id++)
        if (is_closed_street(view, id))
            closed_m += view->length_m[id];
        else if (view->piece_of[view->streets.items[id].from] != view->largest_piece)
            apart_m += view->length_m[id];
    bool is_notable = (closed_m + apart_m) / all_m > NOTABLE_LOSS;
    return (is_notable ? warn : note)(
        memory, is_notable ? &told->warnings : &told->notes,
        "For step-free archetypes, %.1f %% of the street length is closed, and that cuts off another %.1f %%. "
        "They make only the trips that they can.",
        100 * closed_m / all_m, 100 * apart_m / all_m);
}

/* Step-free archetypes choose among the places that they can get to. */
bool make_trip_tables(pool *memory, const scenario *settings, account *told, groundwork *shared,
                      const demand *base_tables[static ABILITIES])
{
    const street_map *maps[ABILITIES] = {shared->map, shared->step_free_map};
    base_tables[STEP_FREE] = NULL;
    for (int ability = 0; ability < ABILITIES && maps[ability]; ability++) {
        const street_map *map = maps[ability];
        account *own_told = ability == TAKES_STEPS ? told : NULL;
        demand *made = NULL;
        if (!ALLOCATE(memory, made, 2))
            return false;
        if (!(map->base
                  ? make_edited_demand(memory, map, shared->prominence, settings, own_told, &made[1], &made[0])
                  : make_demand(memory, map, shared->prominence, settings, own_told, &made[0])))
            return ability == STEP_FREE && blame(memory->context, "for the step-free archetypes");
        shared->tables[ability] = &made[0];
        base_tables[ability] = &made[map->base != NULL];
    }
    return !told || !shared->step_free_map || tell_of_steps(memory, shared->step_free_map, told);
}

static bool find_through_street(pool *memory, pool *scratch, const char *text, account *told,
                                groundwork *shared)
{
    const street_map *map = shared->map;
    locator streets;
    point at;
    if (!parse_one_point(scratch, map, text, &at) || !make_locator(scratch, map, map->streets.count, &streets))
        return false;
    foothold on = find_foothold(&streets, at, AIM_M, (street_filter){0});
    if (on.street == NONE)
        return fail(scratch->context, WEND_BAD_INPUT, "no street is within %g m of %.80s", AIM_M, text);
    shared->through_street = on.street;
    const street *s = &map->streets.items[on.street];
    return note(memory, &told->notes,
                "flow_through counts the trips that pass the middle of the street %.0f m from %.80s: "
                "\"%.80s\", with the source ids %.80s.",
                on.away_m, text, map->text.items + s->name, map->text.items + s->source_ids);
}

bool add_extra_trips(pool *memory, const scenario *settings, account *told, groundwork *shared)
{
    pool scratch = new_pool(memory->context);
    shared->through_street = NONE;
    bool is_found = !settings->through ||
                    find_through_street(memory, &scratch, text_of(settings, settings->through), told, shared);
    pool_free(&scratch);
    if (!is_found)
        return blame(memory->context, "through");
    if (settings->events.count == 0)
        return true;
    shared->events[TAKES_STEPS] = make_event_demands(memory, shared->map, settings, told);
    if (!shared->events[TAKES_STEPS])
        return false;
    shared->events[STEP_FREE] =
        shared->step_free_map ? make_event_demands(memory, shared->step_free_map, settings, NULL) : NULL;
    if (shared->step_free_map && !shared->events[STEP_FREE])
        return blame(memory->context, "for the step-free archetypes");
    return note(
        memory, &told->notes,
        "A level street passes at most %g people a second for each metre of its width, and the rest queue.",
        settings->capacity_per_m_s);
}

/* An event's trips change the fields only if most of them are longer than any of the crowd's. */
double longest_likely_m(const scenario *settings, const groundwork *shared)
{
    double longest_m = longest_trip_m(settings);
    for (uint32_t e = 0; e < settings->events.count; e++)
        longest_m = shared->events[TAKES_STEPS][e].kinds->weighted_m > longest_m ? INFINITY : longest_m;
    return longest_m;
}
