#include "crowd/outcome/trouble.h"

#include "base/pool.h"
#include "base/text.h"

static const double NOTABLY_JAMMED = 0.1, NOTABLY_ABANDONED = 0.1, NOTABLE_WAIT_S = 60;

/* A queue that stands for this share of the counted time is no passing rush. */
static const double MOST_OF_THE_TIME = 0.75;

/* A shorter street borrows room from its ends, so its own density says little. */
static const double SHORTEST_JUDGED_M = 30;

static bool warn_of_event(pool *memory, const run_outcome *run, uint32_t e, warning_list *warnings)
{
    const wend_event_info *found = &run->events[e];
    double ends_s = run->settings->events.items[e].start_s + found->clear_s;
    if (found->abandoned > 0 && !warn(memory, warnings, "%s of the people of [event %s] gave up their trips",
                                      grouped(found->abandoned).text, found->name))
        return false;
    if (isnan(ends_s))
        return warn(memory, warnings,
                    "[event %s] has not cleared a day after the end of the run, so it has no time to clear",
                    found->name);
    return ends_s <= run->info.duration_s ||
           warn(memory, warnings,
                "[event %s] clears at %.0f s, after the counted time has ended, so the flows have only a "
                "part of it. Give a longer --duration",
                found->name, ends_s);
}

static bool warn_of_events(pool *memory, const run_outcome *run, warning_list *warnings)
{
    for (uint32_t e = 0; e < run->settings->events.count; e++)
        if (!warn_of_event(memory, run, e, warnings))
            return false;
    return true;
}

static void tally_street(warning_tally *tally, const street_map *map, uint32_t id)
{
    const street *s = &map->streets.items[id];
    const char *name = map->text.items + s->name, *ids = map->text.items + s->source_ids;
    const char *label = *name ? name : *ids ? ids : "with no name";
    tally_case(tally, "%s%.*s", *name ? "" : "the street ", whole_characters(label, 60), label);
}

static bool stands(const run_outcome *run, uint32_t id)
{
    uint32_t windows = run->streets[id].queues.standing_windows;
    return windows > 0 && windows >= MOST_OF_THE_TIME * run->counted_windows;
}

static bool warn_of_queues(pool *memory, const run_outcome *run, warning_list *warnings)
{
    warning_tally worst = {0}, standing = {0}, locked = {0};
    uint32_t longest = 0;
    for (uint32_t id = 0; id < run->map->streets.count; id++) {
        const street_queues *queues = &run->streets[id].queues;
        bool is_overfull =
            run->map->length_m[id] >= SHORTEST_JUDGED_M &&
            1000 * queues->most_people > MOST_DENSITY * (run->map->streets.items[id].area_dm2 / 100.0);
        longest = queues->longest_wait_s > run->streets[longest].queues.longest_wait_s ? id : longest;
        if (stands(run, id))
            tally_street(&standing, run->map, id);
        if (queues->locked_windows > 0 || is_overfull)
            tally_street(&locked, run->map, id);
    }
    const street_queues *queues = &run->streets[longest].queues;
    tally_street(&worst, run->map, longest);
    if (queues->longest_wait_s >= NOTABLE_WAIT_S &&
        !warn(memory, warnings, "the worst queue is for %s: up to %s people, who wait up to %.0f s",
              worst.examples, grouped((uint64_t)llroundf(queues->longest_queue)).text, queues->longest_wait_s))
        return false;
    return warn_of_tally(
               memory, warnings, &standing,
               "streets that more people want than can pass, nearly all the time, so that their queues stand "
               "and their flows are only those who got through") &&
           warn_of_tally(
               memory, warnings, &locked,
               "streets that were gridlocked, and were made to take more people than they can hold so that the "
               "jam could clear");
}

bool warn_of_trouble(pool *memory, const run_outcome *run, warning_list *warnings)
{
    const wend_crowd_info *info = &run->info;
    double abandoned =
        (double)info->trips_abandoned / fmax((double)(info->trips_arrived + info->trips_abandoned), 1);
    if (!warn_of_events(memory, run, warnings) || !warn_of_queues(memory, run, warnings))
        return false;
    if (info->jammed_share > NOTABLY_JAMMED && run->settings->events.count == 0 &&
        !warn(memory, warnings,
              "%.0f %% of the walking was in jammed streets (over 2 people per m2). If fewer than "
              "%s people are out at once here, say how many with --people",
              100 * info->jammed_share, grouped(info->people).text))
        return false;
    return abandoned <= NOTABLY_ABANDONED || warn(memory, warnings,
                                                  "%.0f %% of the trips that ended were abandoned, by people "
                                                  "who were lost or met a queue of half an hour. "
                                                  "Their walking until then is part of the flows",
                                                  100 * abandoned);
}

bool warn_of_hour(pool *memory, const run_outcome *run, uint32_t hour, warning_list *warnings)
{
    warning_tally standing = {0};
    for (uint32_t id = 0; id < run->map->streets.count; id++)
        if (stands(run, id))
            tally_street(&standing, run->map, id);
    return warn_of_tally(memory, warnings, &standing,
                         "streets whose queues stand nearly all the hour from %02u:00", hour);
}

bool warn_of_losses(pool *memory, const run_outcome *run, double cut_off_m, warning_list *warnings)
{
    int decimals = run->cut_off_per_hour < 10;
    if (cut_off_m > 0)
        return warn(memory, warnings,
                    "the edit cuts off %s m of street, which keeps its people and its own trips. %.*f trips an "
                    "hour can "
                    "no longer get where they went. Of those, %.*f have nowhere else to go, and are lost",
                    grouped((uint64_t)cut_off_m).text, decimals, run->cut_off_per_hour, decimals,
                    run->lost_per_hour);
    return run->lost_per_hour < 0.05 ||
           warn(memory, warnings,
                "the edit cuts off %.*f trips an hour from all that was within their reach, and they are lost",
                decimals, run->lost_per_hour);
}
