/* Times a first run through the C API, and the same run after one closure. No file is written.
 *
 *     again MAP AGENTS PEOPLE X,Y THREADS
 *
 * It prints the seconds of each, and fails unless the second has the result that a new context gives. */
#include <wend/wend.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MAP = 1, AGENTS, PEOPLE, CLOSED_AT, THREADS, WORDS };

typedef struct {
    wend_context *context;
    wend_map *map;
    wend_scenario *scenario;
} study;

static double clock_s(void)
{
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void require(const study *own, wend_status status)
{
    if (status != WEND_OK) {
        fprintf(stderr, "%s\n", wend_context_error(own->context));
        exit(EXIT_FAILURE);
    }
}

static study begin_study(char **words)
{
    wend_context_options options = wend_default_context_options();
    options.backend = "cpu";
    options.threads = (uint32_t)strtoul(words[THREADS], NULL, 10);
    study own = {.context = wend_context_create(&options)};
    if (!own.context)
        exit(EXIT_FAILURE);
    require(&own, wend_map_load(own.context, words[MAP], NULL, &own.map));
    require(&own, wend_scenario_load(own.context, NULL, &own.scenario));
    require(&own, wend_scenario_set(own.scenario, "crowd", "agents", words[AGENTS]));
    require(&own, wend_scenario_set(own.scenario, "crowd", "people", words[PEOPLE]));
    return own;
}

static void end_study(study *own)
{
    wend_scenario_free(own->scenario);
    wend_map_free(own->map);
    wend_context_free(own->context);
}

static uint64_t walk(const study *own, wend_map *map)
{
    wend_crowd *crowd = NULL;
    require(own, wend_crowd_create(map, own->scenario, &crowd));
    require(own, wend_crowd_advance(crowd, INFINITY));
    uint64_t hash = wend_crowd_describe(crowd)->result_hash;
    wend_crowd_free(crowd);
    return hash;
}

static uint64_t walk_with_closure(const study *own, const char *place)
{
    wend_map *edited = NULL;
    require(own, wend_scenario_set(own->scenario, "close it", "at", place));
    require(own, wend_map_copy(own->map, &edited));
    require(own, wend_map_apply(edited, own->scenario));
    uint64_t hash = walk(own, edited);
    wend_map_free(edited);
    return hash;
}

int main(int count, char **words)
{
    if (count != WORDS) {
        fputs("usage: again MAP AGENTS PEOPLE X,Y THREADS\n", stderr);
        return EXIT_FAILURE;
    }
    double began_s = clock_s();
    study kept = begin_study(words);
    walk(&kept, kept.map);
    double between_s = clock_s();
    uint64_t hash = walk_with_closure(&kept, words[CLOSED_AT]);
    printf("%f %f\n", between_s - began_s, clock_s() - between_s);
    end_study(&kept);

    study fresh = begin_study(words);
    bool is_alike = walk_with_closure(&fresh, words[CLOSED_AT]) == hash;
    end_study(&fresh);
    if (!is_alike)
        fputs("A fresh run has another result.\n", stderr);
    return is_alike ? EXIT_SUCCESS : EXIT_FAILURE;
}
