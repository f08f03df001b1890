#include "store/old_checkpoint.h"

#include "base/context.h"
#include "base/text.h"

/* The rows of versions 1 and 2, as far as they are read. */
typedef struct {
    uint64_t fingerprint;
    uint32_t now_ms; /* From the start of the warm-up. */
    uint32_t unread[19];
} old_progress;

typedef struct {
    uint64_t unread[4];
} old_street;

static bool are_near(uint32_t one, uint32_t other)
{
    return one <= 2 * (uint64_t)other && other <= 2 * (uint64_t)one;
}

bool resume_old_checkpoint(pool *memory, pool *scratch, crowd_run *run, const input *file,
                           const file_format *format, warning_list *warnings)
{
    LIST(old_progress) progress = {0};
    LIST(old_street) streets = {0};
    index_list agents = {0}; /* There are none once a replicate has ended. */
    const section sections[] = {SECTION("progress", progress), SECTION("streets", streets),
                                SECTION("due", agents)};
    if (!load_sections(scratch, file, format, sections, COUNT_OF(sections)))
        return false;
    if (progress.count != 1)
        return fail(scratch->context, WEND_BAD_INPUT, "%s is damaged: its agents or counts are not valid",
                    file->path);

    /* A later release may make somewhat other streets of the same source, and so choose another number of
     * agents. */
    uint32_t own_streets = run->outcome.map->streets.count, own_agents = run->outcome.info.agents;
    bool has_its_agents =
        agents.count == 0 ||
        (streets.count == own_streets ? agents.count == own_agents : are_near(agents.count, own_agents));
    if (!are_near(streets.count, own_streets) || !has_its_agents ||
        progress.items->now_ms > run->plan->count_until_ms - EPOCH_MS)
        return fail(scratch->context, WEND_BAD_INPUT,
                    "%s is of another run: it has %s streets and %s agents after %s s, and this run has %s and "
                    "%s. Give "
                    "the same map and settings, or start again without resuming",
                    file->path, grouped(streets.count).text, grouped(agents.count).text,
                    grouped(progress.items->now_ms / 1000).text, grouped(own_streets).text,
                    grouped(own_agents).text);
    uint32_t window_ms = run->plan->flat.census.window_ms;
    run->outcome.info.checkpoints++;
    return warn(memory, warnings,
                "%s was saved by wend 0.%u.0, whose people walked by other rules. So its trips start again "
                "from the "
                "beginning, and the result is that of a fresh run",
                file->path, version_of(file)) &&
           advance_run(run, EPOCH_MS + progress.items->now_ms / window_ms * window_ms, NULL);
}
