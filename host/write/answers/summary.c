#include "write/answers/summary.h"

#include "base/context.h"
#include "base/text.h"
#include "site/venues.h"
#include "write/tables/fields.h"

#include <inttypes.h>
#include <stdio.h>

/* Adds the warnings, and under "reading" the notes on how the inputs were read. */
static bool add_accounts(json_t *summary, const run_summary *facts)
{
    char sampling[SAMPLING_TEXT_SIZE];
    describe_sampling(facts->streets->map, facts->samples, sampling);
    bool going = json_object_set_new(summary, "warnings",
                                     facts->samples > 0 ? json_pack("[s]", sampling) : json_array()) == 0 &&
                 json_object_set_new(summary, "reading", json_array()) == 0;
    for (int i = 0; going && i < SUMMARY_ACCOUNTS; i++)
        going = !facts->accounts[i] ||
                (add_warnings(json_object_get(summary, "warnings"), &facts->accounts[i]->warnings) &&
                 add_warnings(json_object_get(summary, "reading"), &facts->accounts[i]->notes));
    return going;
}

static double to_microseconds(double seconds)
{
    return round(seconds * 1e6) / 1e6;
}

static json_t *list_seconds(const run_summary *facts)
{
    const struct {
        const char *key;
        double seconds;
    } times[] = {{"read", facts->seconds.read},
                 {"build", facts->seconds.build},
                 {"recast", facts->seconds.recast},
                 {"prominence", facts->seconds.prominence},
                 {"betweenness", facts->seconds.betweenness},
                 {"prepare", facts->preparing.all},
                 {"demand", facts->preparing.demand},
                 {"fields", facts->preparing.fields},
                 {"pilot", facts->preparing.pilot},
                 {"plan", facts->preparing.plan},
                 {"simulate", facts->run ? facts->run->info.simulate_s : 0},
                 {"write", clock_s() - facts->writing_began_s},
                 {"host_processor", team_processor_s(facts->streets->map->memory.context->team)}};
    json_t *all = json_object();
    for (size_t i = 0; i < COUNT_OF(times); i++)
        if (json_object_set_new(all, times[i].key, json_real(to_microseconds(times[i].seconds))) != 0) {
            json_decref(all);
            return NULL;
        }
    return all;
}

typedef struct {
    const char *key;
    uint64_t count;
} counted;

static bool add_counts(json_t *summary, const counted *counts)
{
    for (; counts->key; counts++)
        if (json_object_set_new(summary, counts->key, json_integer((json_int_t)counts->count)) != 0)
            return false;
    return true;
}

/* What is counted is what is reported, which a study area or a comparison makes other than the map. */
static bool add_map(json_t *summary, const run_summary *facts)
{
    const street_map *map = facts->streets->map;
    const wend_map_info *info = &map->info;
    uint64_t junctions = 0, length_cm = 0, flaws[FLAW_KINDS] = {0};
    for (uint32_t j = 0; j < map->junctions.count; j++)
        junctions += facts->streets->junction_numbers[j] != NONE;
    for (uint32_t row = 0; row < facts->streets->rows.count; row++)
        length_cm += map->streets.items[facts->streets->rows.items[row]].length_cm;
    for (uint32_t i = 0; i < facts->flaws->count; i++)
        flaws[facts->flaws->items[i].kind]++;
    const counted counts[] = {
        {"junctions", junctions},
        {"streets", facts->streets->rows.count},
        {"buffer_streets", map->streets.count - facts->streets->rows.count},
        {"components", info->components},
        {"buildings", info->buildings},
        {"squares", info->squares},
        {"ways_read", info->ways_read},
        {"ways_dropped", info->ways_dropped},
        {"closed_barriers", info->closed_barriers},
        {"duplicates", flaws[DUPLICATE]},
        {"near_misses", flaws[NEAR_MISS]},
        {"places", count_places(&map->venues)},
        {"betweenness_samples", facts->samples},
        {NULL, 0},
    };
    return add_counts(summary, counts) &&
           json_object_update_new(summary, json_pack("{sf sf ss}", "total_length_m", (double)length_cm / 100,
                                                     "largest_component_m", info->largest_component_m, "credit",
                                                     map->text.items + map->source.credit)) == 0;
}

static json_t *list_device_work(const wend_backend_info *info)
{
    return json_pack("{sI sI sI sI sI sI}", "launches", (json_int_t)info->launches, "work_items",
                     (json_int_t)info->work_items, "waits", (json_int_t)info->waits, "bytes_moved",
                     (json_int_t)info->bytes_moved, "lane_steps", (json_int_t)info->lane_steps,
                     "busy_lane_steps", (json_int_t)info->busy_lane_steps);
}

static bool add_backend(json_t *summary, const backend *engine)
{
    if (!engine)
        return true;
    const char *device = is_utf8(engine->info.device, strlen(engine->info.device)) ? engine->info.device : "";
    return json_object_update_new(summary, json_pack("{ss ss ss sI sI}", "backend", engine->info.name, "device",
                                                     device, "device_shape", engine->info.shape, "threads",
                                                     (json_int_t)engine->info.threads, "ranks",
                                                     (json_int_t)engine->context->cluster.ranks)) == 0 &&
           (engine->info.launches == 0 ||
            json_object_set_new(summary, "device_work", list_device_work(&engine->info)) == 0) &&
           (engine->info.kernel_s == 0 ||
            json_object_set_new(summary, "device_seconds",
                                json_pack("{sf sf}", "kernels", to_microseconds(engine->info.kernel_s),
                                          "transfers", to_microseconds(engine->info.transfer_s))) == 0);
}

static bool add_crowd(json_t *summary, const wend_crowd_info *info)
{
    const counted counts[] = {
        {"seed", info->seed},
        {"replicates", info->replicates},
        {"agents", info->agents},
        {"people", info->people},
        {"decisions", info->decisions},
        {"warm_up_decisions", info->warm_up_decisions},
        {"trips_started", info->trips_started},
        {"trips_arrived", info->trips_arrived},
        {"trips_abandoned", info->trips_abandoned},
        {"trips_under_way", info->trips_under_way},
        {"device_launches", info->device_launches},
        {"device_waits", info->device_waits},
        {NULL, 0},
    };
    char hash[17];
    snprintf(hash, sizeof hash, "%016" PRIx64, info->result_hash);
    bool is_whole = info->duration_s == floor(info->duration_s);
    return add_counts(summary, counts) &&
           json_object_update_new(
               summary,
               json_pack("{ss so sf ss}", "schedule", info->schedule, "duration_s",
                         is_whole ? json_integer((json_int_t)info->duration_s) : json_real(info->duration_s),
                         "jammed_share", round(info->jammed_share * 1e4) / 1e4, "result_hash", hash)) == 0;
}

static json_t *list_changes(const wend_comparison *tally)
{
    return json_pack("{si si si si si}", "busier", (int)tally->busier, "quieter", (int)tally->quieter,
                     "unchanged", (int)tally->unchanged, "new", (int)tally->added, "removed",
                     (int)tally->removed);
}

static bool add_findings(json_t *summary, const run_summary *facts)
{
    const run_outcome *run = facts->run;
    return (!run || json_object_set_new(summary, "events", list_events(run)) == 0) &&
           (!run || !has_queues(run) ||
            json_object_set_new(summary, "worst_places",
                                list_worst_places(run, facts->streets->street_numbers)) == 0) &&
           (!run || run->through_street == NONE ||
            facts->streets->street_numbers[run->through_street] == NONE ||
            json_object_set_new(summary, "through_street",
                                json_integer(facts->streets->street_numbers[run->through_street])) == 0) &&
           (!run || !run->map->base ||
            json_object_update_new(
                summary, json_pack("{sf sf}", "trips_cut_off_per_hour", round(10 * run->cut_off_per_hour) / 10,
                                   "trips_lost_per_hour", round(10 * run->lost_per_hour) / 10)) == 0) &&
           (!facts->savings ||
            json_object_set_new(summary, "walking_time", describe_savings(facts->savings)) == 0) &&
           (!facts->reach || facts->reach->from.count == 0 ||
            json_object_set_new(summary, "reach", list_bands_reached(facts->reach)) == 0) &&
           (!facts->links ||
            json_object_set_new(summary, "links", json_integer(facts->links->links.count)) == 0);
}

json_t *summarise(const run_summary *facts)
{
    json_t *summary = json_pack("{ss}", "version", WEND_VERSION);
    if (summary && add_map(summary, facts) && add_backend(summary, facts->engine) &&
        (!facts->run || add_crowd(summary, &facts->run->info)) && add_findings(summary, facts) &&
        (!facts->comparison ||
         json_object_set_new(summary, "comparison", list_changes(facts->comparison)) == 0) &&
        add_accounts(summary, facts))
        return summary;
    json_decref(summary);
    return NULL;
}

static bool write_summary(FILE *stream, pool *scratch, const void *subject)
{
    const run_summary *facts = subject;
    json_t *summary = summarise(facts);
    bool made = summary && json_object_set_new(summary, "seconds", list_seconds(facts)) == 0;
    if (made)
        made = json_dumpf(summary, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(13)) == 0 || ferror(stream);
    fputc('\n', stream);
    json_decref(summary);
    return made || fail(scratch->context, WEND_NO_MEMORY, "out of memory while writing the summary");
}

result_file summary_json(const run_summary *facts)
{
    return (result_file){"summary.json", write_summary, facts};
}
