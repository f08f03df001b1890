/* Makes each of the library's own allocations fail in turn. The sanitizers' build finds what then leaks. */
#include "support/scene.h"
#include "wend/wend.h"

#include <stdlib.h>
#include <unistd.h>

static atomic_int allocations_left = -1;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap gives these their names.
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return allocations_left >= 0 && allocations_left-- == 0 ? NULL : __real_calloc(count, size);
}
// NOLINTEND(bugprone-reserved-identifier)

static wend_status do_everything(wend_context *context, const char *saved)
{
    wend_map *map = NULL, *again = NULL;
    wend_scenario *settings = NULL;
    wend_crowd *crowd = NULL;
    wend_router *router = NULL;
    const wend_trip *trip = NULL;
    wend_status status = wend_map_load(context, SOURCE_DIR "/tests/data/square.osm", NULL, &map);
    status = status ? status : wend_map_save(map, saved);
    status = status ? status : wend_map_load(context, saved, NULL, &again);
    status = status ? status : wend_scenario_load(context, SOURCE_DIR "/maps/thesis-mix.ini", &settings);
    status = status ? status : wend_scenario_set(settings, "archetype local", "strategy", "guided");
    status = status ? status : wend_crowd_create(again, settings, &crowd);
    status = status ? status : wend_crowd_advance(crowd, 10);
    status = status ? status : wend_router_create(map, settings, &router);
    status = status ? status : wend_router_walk(router, 0, 0, 1, &trip);
    wend_router_free(router);
    wend_crowd_free(crowd);
    wend_scenario_free(settings);
    wend_map_free(again);
    wend_map_free(map);
    return status;
}

Test(allocation, that_fails_is_always_a_clean_error)
{
    char saved[] = "/tmp/wend-test-XXXXXX";
    close(mkstemp(saved));
    int failures = 0;
    for (bool was_reached = true; was_reached; failures++) {
        wend_context *context = context_for("cpu", 1);
        allocations_left = failures;
        wend_status status = do_everything(context, saved);
        was_reached = atomic_exchange(&allocations_left, -1) < 0;
        cr_assert_eq(status, was_reached ? WEND_NO_MEMORY : WEND_OK, "allocation %d: %s", failures,
                     wend_context_error(context));
        wend_context_free(context);
    }
    unlink(saved);
    cr_expect_gt(failures, 100);
}
