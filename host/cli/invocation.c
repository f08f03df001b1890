/* The start and the end of one command, whether a shell or a host has asked for it. */
#include "cli/cli.h"

#include <string.h>
#include <unistd.h>

command_id find_command(int count, char **arguments, int *words)
{
    char both[64];
    snprintf(both, sizeof both, "%s %s", count > 0 ? arguments[0] : "", count > 1 ? arguments[1] : "");
    for (command_id which = 0; count > 0 && which < COMMAND_COUNT; which++) {
        *words = strchr(COMMANDS[which].name, ' ') ? 2 : 1;
        if (strcmp(*words == 2 ? both : arguments[0], COMMANDS[which].name) == 0)
            return which;
    }
    return COMMAND_COUNT;
}

bool is_shared(command_id which)
{
    return which <= ANALYZE || which == CALIBRATE || which == DEVICES;
}

static bool ask_host_to_read(void *screen, const char *path, const char *layer, const char *name)
{
    const console *asked = screen;
    return asked->read_gis(asked->reads_into, path, layer, name);
}

bool make_context(invocation *call)
{
    uint64_t threads = 0, device = 0;
    if (!read_count(call, FLAG_THREADS, 1, 1024, &threads) ||
        !read_count(call, FLAG_DEVICE, 0, INT32_MAX, &device))
        return false;
    call->screen.is_quiet = call->given[FLAG_QUIET] || call->cluster.rank > 0;
    call->screen.is_terminal = !call->screen.host && isatty(STDERR_FILENO);
    wend_context_options options = wend_default_context_options();
    options.backend = call->given[FLAG_BACKEND];
    options.device = call->given[FLAG_DEVICE] ? (int32_t)device : -1;
    options.threads = (uint32_t)threads;
    options.on_progress = show_progress;
    options.on_warning = show_warning;
    options.read_gis = call->screen.read_gis ? ask_host_to_read : NULL;
    options.user = &call->screen;
    options.cluster = is_shared(call->command) ? &call->cluster : NULL;
    options.runs_once = call->command == RUN;
    warn_if_bound(call);
    call->context = call->screen.reads_into = wend_context_create(&options);
    return call->context || complain(call, EXIT_FAILED, "out of memory");
}

bool save_results(invocation *call)
{
    return !call->given[FLAG_OUTPUT] ||
           succeeded(call, wend_results_save(call->results, call->given[FLAG_OUTPUT]));
}

void end_invocation(invocation *call)
{
    wend_results_free(call->results);
    wend_finder_free(call->finder);
    wend_grid_free(call->grid);
    wend_router_free(call->router);
    wend_crowd_free(call->crowd);
    wend_map_free(call->map);
    wend_scenario_free(call->scenario);
    wend_context_free(call->context);
}
