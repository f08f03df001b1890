#include "serve/sketch.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

extern const char sketch_script[];

enum { MOST_POINTS = 32, NAME_SIZE = 96 };

/* All that one run holds. */
typedef struct {
    wend_map *map;
    wend_crowd *crowd;
    wend_results *results;
} trial;

static void end_trial(trial *run)
{
    wend_results_free(run->results);
    wend_crowd_free(run->crowd);
    wend_map_free(run->map);
}

/* Lends the context the run's own file by this name, to be compared. */
static wend_status run_trial(const sketch_pad *pad, const wend_scenario *scenario, const char *name, trial *run)
{
    const char *bytes = NULL;
    size_t size = 0;
    wend_status status = wend_map_copy(pad->map, &run->map);
    status = status ? status : wend_map_apply(run->map, scenario);
    status = status ? status : wend_crowd_create(run->map, scenario, &run->crowd);
    status = status ? status : wend_crowd_advance(run->crowd, INFINITY);
    status = status ? status : wend_results_create(run->map, run->crowd, &run->results);
    status = status ? status : wend_results_file(run->results, "network.wend", &bytes, &size);
    return status ? status : wend_add_file(pad->context, name, bytes, size);
}

static bool is_quiet(const trial *run)
{
    return strcmp(wend_crowd_describe(run->crowd)->schedule, "trips") == 0;
}

/* Runs the base again, for the first sketch that crowds a quiet town. */
static wend_status need_base_in_windows(sketch_pad *pad)
{
    wend_scenario *scenario = NULL;
    trial run = {0};
    if (pad->has_base_in_windows)
        return WEND_OK;
    wend_status status = wend_scenario_load(pad->context, "memory:base.ini", &scenario);
    status = status ? status : wend_scenario_set(scenario, "crowd", "schedule", "windows");
    status = status ? status : run_trial(pad, scenario, "memory:base_in_windows/network.wend", &run);
    pad->has_base_in_windows = status == WEND_OK;
    end_trial(&run);
    wend_scenario_free(scenario);
    return status;
}

/* A sketch is compared with a base that was walked by the same schedule. */
static wend_status compare_with_base(sketch_pad *pad, const trial *run, wend_results **change)
{
    const wend_comparison *tally = NULL;
    bool has_switched = pad->is_quiet && !is_quiet(run);
    const char *base = has_switched ? "memory:base_in_windows" : "memory:base";
    wend_status status = has_switched ? need_base_in_windows(pad) : WEND_OK;
    return status ? status : wend_compare_results(pad->context, base, "memory:sketch", change, &tally);
}

static wend_status refuse(sketch_pad *pad, wend_status status, const char *why)
{
    snprintf(pad->refusal, sizeof pad->refusal, "%s", why);
    return status;
}

wend_status run_base(sketch_pad *pad, const wend_scenario *scenario)
{
    trial run = {0};
    const char *bytes = NULL;
    size_t size = 0;
    wend_status status = run_trial(pad, scenario, "memory:base/network.wend", &run);
    status = status ? status : wend_results_file(run.results, "scenario.ini", &bytes, &size);
    status = status ? status : wend_add_file(pad->context, "memory:base.ini", bytes, size);
    pad->settings = status ? NULL : strdup(bytes);
    pad->is_quiet = !status && is_quiet(&run);
    status = status ? status : wend_results_file(run.results, "report.html", &bytes, &size);
    if (!status) {
        static const char END[] = "</body></html>\n";
        int length = asprintf(&pad->page, "%.*s<script>%s</script>%s", (int)(size - strlen(END)), bytes,
                              sketch_script, END);
        pad->page = length < 0 ? NULL : pad->page;
        pad->page_size = (size_t)length;
        status = pad->page && pad->settings ? WEND_OK : refuse(pad, WEND_NO_MEMORY, "out of memory");
    }
    end_trial(&run);
    return status;
}

static wend_status set_number(sketch_pad *pad, wend_scenario *scenario, const char *section, const char *key,
                              const json_t *number)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", json_number_value(number));
    return json_is_number(number) ? wend_scenario_set(scenario, section, key, text)
                                  : refuse(pad, WEND_BAD_ARGUMENT, "a number is missing, or is not a number");
}

static const char *one_of(const json_t *word, const char *const *words)
{
    while (*words && !(json_is_string(word) && strcmp(json_string_value(word), *words) == 0))
        words++;
    return *words;
}

static bool print_points(const json_t *points, char text[static MOST_POINTS * 64])
{
    size_t count = json_array_size(points), length = 0;
    for (size_t i = 0; i < count && count <= MOST_POINTS; i++) {
        double x = NAN, y = NAN;
        if (json_unpack(json_array_get(points, i), "[FF!]", &x, &y) != 0 || !(fabs(x) + fabs(y) < 1e12))
            return false;
        length += (size_t)snprintf(text + length, 64, "%s%.8f,%.8f", i > 0 ? " " : "", x, y);
    }
    return length > 0;
}

static wend_status add_edit(sketch_pad *pad, wend_scenario *scenario, const json_t *edit, unsigned number)
{
    static const char *const TOOLS[] = {"close", "link", "place", "event", NULL},
                             *const KINDS[] = {"homes", "work", "shops", "stations", NULL},
                             *const DIRECTIONS[] = {"leave", "arrive", NULL};
    const char *tool = one_of(json_object_get(edit, "tool"), TOOLS),
               *kind = one_of(json_object_get(edit, "kind"), KINDS),
               *direction = one_of(json_object_get(edit, "direction"), DIRECTIONS);
    char points[MOST_POINTS * 64], section[NAME_SIZE];
    if (!tool || !print_points(json_object_get(edit, "points"), points) || (tool == TOOLS[2] && !kind) ||
        (tool == TOOLS[3] && !direction))
        return refuse(pad, WEND_BAD_ARGUMENT, "an edit lacks its tool, its points, its kind or its direction");
    snprintf(section, sizeof section, "%s sketch %u", tool == TOOLS[2] ? "places" : tool, number);
    wend_status status = wend_scenario_set(scenario, section, tool == TOOLS[1] ? "line" : "at", points);
    if (tool == TOOLS[1] && json_object_get(edit, "level"))
        status = status ? status : set_number(pad, scenario, section, "level", json_object_get(edit, "level"));
    if (tool == TOOLS[2]) {
        status = status ? status : wend_scenario_set(scenario, section, "kind", kind);
        status =
            status ? status : set_number(pad, scenario, section, "amount", json_object_get(edit, "amount"));
    }
    if (tool == TOOLS[3]) {
        status = status ? status : wend_scenario_set(scenario, section, "direction", direction);
        status =
            status ? status : set_number(pad, scenario, section, "people", json_object_get(edit, "people"));
        status = status ? status : set_number(pad, scenario, section, "over", json_object_get(edit, "over_s"));
    }
    return status;
}

/* A base that was saved from an earlier sketch has some of the numbers already. */
static wend_status add_edits(sketch_pad *pad, wend_scenario *scenario, const json_t *edits)
{
    wend_status status = WEND_OK;
    for (unsigned i = 0, number = 1; !status && i < json_array_size(edits); number++) {
        char heading_end[32];
        snprintf(heading_end, sizeof heading_end, " sketch %u]", number);
        if (!strstr(pad->settings, heading_end))
            status = add_edit(pad, scenario, json_array_get(edits, i++), number);
    }
    return status;
}

/* The shares come in the order of the base's archetypes. */
static wend_status set_shares(sketch_pad *pad, wend_scenario *scenario, const json_t *shares)
{
    wend_status status = WEND_OK;
    const char *heading = pad->settings;
    for (size_t i = 0; !status && i < json_array_size(shares); i++) {
        char section[NAME_SIZE];
        if (!(heading = strstr(heading + 1, "\n[archetype ")))
            return refuse(pad, WEND_BAD_ARGUMENT, "there are more shares than archetypes");
        snprintf(section, sizeof section, "%.*s", (int)strcspn(heading + 2, "]"), heading + 2);
        status = set_number(pad, scenario, section, "share", json_array_get(shares, i));
    }
    return status;
}

static wend_status put_data(wend_results *results, const char *before, FILE *answer)
{
    const char *bytes = NULL;
    size_t size = 0;
    wend_status status = wend_results_file(results, "report.json", &bytes, &size);
    if (!status)
        fprintf(answer, "%s%s", before, bytes);
    return status;
}

wend_status run_sketch(sketch_pad *pad, const char *request, size_t size, FILE *answer)
{
    json_t *sketch = json_loadb(request, size, 0, NULL);
    wend_scenario *scenario = NULL;
    wend_results *change = NULL;
    trial run = {0};
    *pad->refusal = '\0';
    wend_status status = json_is_array(json_object_get(sketch, "edits"))
                             ? wend_scenario_load(pad->context, "memory:base.ini", &scenario)
                             : refuse(pad, WEND_BAD_ARGUMENT, "a sketch is JSON with a list of edits");
    status = status ? status : add_edits(pad, scenario, json_object_get(sketch, "edits"));
    status = status ? status : set_shares(pad, scenario, json_object_get(sketch, "shares"));
    status = status || pad->is_quiet ? status : wend_scenario_set(scenario, "crowd", "schedule", "windows");
    status = status ? status : run_trial(pad, scenario, "memory:sketch/network.wend", &run);
    status = status ? status : compare_with_base(pad, &run, &change);
    status = status ? status : put_data(run.results, "{\"run\":", answer);
    status = status ? status : put_data(change, ",\"change\":", answer);
    fputc('}', answer);
    wend_results_free(change);
    end_trial(&run);
    wend_scenario_free(scenario);
    json_decref(sketch);
    return status;
}

const char *sketch_error(const sketch_pad *pad)
{
    return *pad->refusal ? pad->refusal : wend_context_error(pad->context);
}

void clear_pad(sketch_pad *pad)
{
    free(pad->settings);
    free(pad->page);
}
