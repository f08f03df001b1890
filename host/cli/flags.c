/* The commands and flags, their help, and reading them. */
#include "cli/cli.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    IN_RUN = 1 << RUN,
    IN_ANALYZE = 1 << ANALYZE,
    IN_ROUTE = 1 << ROUTE,
    IN_WRITERS = IN_RUN | 1 << BUILD | IN_ANALYZE,
    IN_MAPPED = IN_WRITERS | IN_ROUTE,
    IN_ALL = IN_MAPPED | 1 << DEVICES
};

// clang-format off
const command COMMANDS[COMMAND_COUNT] = {
    [RUN] = {"run", "MAP -o DIR", "Simulate a crowd, and write the footfall on every street",
             "run town.osm.pbf --agents 200000 --people 10000 --duration 1h -o out", run_crowd},
    [BUILD] = {"build", "MAP -o FILE.wend", "Save a map's graph, to serve as MAP later",
               "build town.osm.pbf -o town.wend", build_map},
    [ANALYZE] = {"analyze", "MAP -o DIR", "Write betweenness and integration, without simulating",
                 "analyze town.osm.pbf -o measures", analyze_map},
    [ROUTE] = {"route", "MAP (--from X,Y --to X,Y | --random N)", "Walk single trips beside the shortest path, as CSV",
               "route town.osm.pbf --random 1000 --strategy familiar --familiarity high", walk_routes},
    [DEVICES] = {"devices", "", "List the OpenCL devices", "devices", list_devices},
};

const flag FLAGS[FLAG_COUNT] = {
    [FLAG_OUTPUT] = {"output", "PATH", IN_MAPPED, NULL, NULL, "where to write"},
    [FLAG_SCENARIO] = {"scenario", "FILE.ini", IN_RUN | IN_ROUTE, NULL, NULL, "settings, which flags override"},
    [FLAG_AGENTS] = {"agents", "N", IN_RUN, "crowd", "agents", "walking at once (default: 100 a km of street)"},
    [FLAG_PEOPLE] = {"people", "N", IN_RUN, "crowd", "people", "whom the agents stand for (default: one each)"},
    [FLAG_DURATION] = {"duration", "TIME", IN_RUN, "crowd", "duration", "counted, as 3600, 20m or 1h (default: 1h)"},
    [FLAG_WARM_UP] = {"warm-up", "TIME", IN_RUN, "crowd", "warm_up", "before counting starts (default: 10m)"},
    [FLAG_REPLICATES] = {"replicates", "N", IN_RUN, "crowd", "replicates", "seeds to run, for each street's mean and 95 % interval"},
    [FLAG_TRAJECTORIES] = {"trajectories", "N", IN_RUN, "crowd", "trajectories", "write the tracks of this many agents"},
    [FLAG_STEER] = {"steer", NULL, IN_RUN, "crowd", "steering", "on a mesh, let those agents step round each other"},
    [FLAG_DESTINATIONS] = {"destinations", "N", IN_RUN, "trips", "destinations", "fixed places where trips end (default: anywhere)"},
    [FLAG_STRATEGY] = {"strategy", "NAME", IN_RUN | IN_ROUTE, "archetype", "strategy", "guided (default), shortest, familiar, directed or undirected"},
    [FLAG_FAMILIARITY] = {"familiarity", "LEVEL", IN_RUN | IN_ROUTE, "archetype", "familiarity", "high, medium or low (default: a third each)"},
    [FLAG_FROM] = {"from", "X,Y", IN_ROUTE, NULL, NULL, "longitude and latitude of the start"},
    [FLAG_TO] = {"to", "X,Y", IN_ROUTE, NULL, NULL, "and of the goal"},
    [FLAG_RANDOM] = {"random", "N", IN_ROUTE, NULL, NULL, "draw this many pairs of junctions instead"},
    [FLAG_MIN_DISTANCE] = {"min-distance", "METRES", IN_ROUTE, NULL, NULL, "of walking between a random pair (default: 300)"},
    [FLAG_MAX_DISTANCE] = {"max-distance", "METRES", IN_ROUTE, NULL, NULL, "(default: 1500)"},
    [FLAG_REPEAT] = {"repeat", "N", IN_ROUTE, NULL, NULL, "trips for each pair (default: 1)"},
    [FLAG_REVERSE] = {"reverse", NULL, IN_ROUTE, NULL, NULL, "walk each pair the other way"},
    [FLAG_COST] = {"cost", "metric", IN_ANALYZE, NULL, NULL, "what makes a path shortest"},
    [FLAG_SAMPLES] = {"samples", "N", IN_WRITERS, NULL, NULL, "estimate betweenness from this many sources"},
    [FLAG_METHOD] = {"method", "centreline|navmesh", IN_MAPPED, NULL, NULL, "how the graph is built (default: navmesh only for OBJ)"},
    [FLAG_CELL_SIZE] = {"cell-size", "METRES", IN_MAPPED, NULL, NULL, "of the mesh (default: 0.5, or 0.25 for OBJ)"},
    [FLAG_AGENT_RADIUS] = {"agent-radius", "METRES", IN_MAPPED, NULL, NULL, "kept clear of the mesh's walls (default: 0.25)"},
    [FLAG_TILE_SIZE] = {"tile-size", "CELLS", IN_MAPPED, NULL, NULL, "of the mesh (default: 256)"},
    [FLAG_SLOPE] = {"slope", "DEGREES", IN_MAPPED, NULL, NULL, "OBJ: the steepest floor (default: 45)"},
    [FLAG_STEP] = {"step", "METRES", IN_MAPPED, NULL, NULL, "OBJ: the highest step (default: 0.5)"},
    [FLAG_SCALE] = {"scale", "FACTOR", IN_MAPPED, NULL, NULL, "OBJ: metres to a unit, as 0.001 for millimetres"},
    [FLAG_UP] = {"up", "y|z", IN_MAPPED, NULL, NULL, "OBJ: the axis that points up (default: y)"},
    [FLAG_SEED] = {"seed", "N", IN_MAPPED, "crowd", "seed", "of all that is random (default: 1)"},
    [FLAG_BACKEND] = {"backend", "auto|opencl|cpu|reference", IN_MAPPED, NULL, NULL, "auto takes a GPU if there is one, else cpu"},
    [FLAG_DEVICE] = {"device", "N", IN_MAPPED, NULL, NULL, "an OpenCL device, as numbered by wend devices"},
    [FLAG_THREADS] = {"threads", "N", IN_MAPPED, NULL, NULL, "(default: all that the process may use)"},
    [FLAG_QUIET] = {"quiet", NULL, IN_ALL, NULL, NULL, "print only results and errors"},
    [FLAG_HELP] = {"help", NULL, IN_ALL, NULL, NULL, "print this"},
};
// clang-format on

static char short_name(flag_id which)
{
    if (which == FLAG_OUTPUT || which == FLAG_QUIET || which == FLAG_HELP)
        return FLAGS[which].name[0];
    return '\0';
}

void print_help(command_id which)
{
    if (which == COMMAND_COUNT) {
        puts("wend predicts where people walk.\n\nUsage: wend COMMAND ...\n");
        for (const command *c = COMMANDS; c < COMMANDS + COMMAND_COUNT; c++)
            printf("  %-9s %s\n", c->name, c->summary);
        printf("\nMAP is OpenStreetMap data (.osm, .osm.gz, .osm.bz2, .osm.pbf, Overpass JSON), an OBJ model "
               "or a .wend file.\n"
               "\"wend COMMAND --help\" lists a command's flags, and \"wend --version\" prints the version.\n\n"
               "Example:\n  wend %s\n",
               COMMANDS[RUN].example);
        return;
    }
    printf("%s.\n\nUsage: wend %s %s\n\n", COMMANDS[which].summary, COMMANDS[which].name,
           COMMANDS[which].usage);
    for (flag_id f = 0; f < FLAG_COUNT; f++) {
        char form[64];
        snprintf(form, sizeof form, "--%s %s", FLAGS[f].name, FLAGS[f].value ? FLAGS[f].value : "");
        if (FLAGS[f].commands >> which & 1)
            printf(short_name(f) ? "  -%c, %-24s  %s\n" : "   %c  %-24s  %s\n",
                   short_name(f) ? short_name(f) : ' ', form, FLAGS[f].help);
    }
    printf("\nExample:\n  wend %s\n", COMMANDS[which].example);
}

/* The flag that an argument names, up to any '='; FLAG_COUNT if none. */
static flag_id find_flag(const char *argument, size_t length)
{
    flag_id f = 0;
    for (; f < FLAG_COUNT; f++)
        if (argument[1] == '-'
                ? strlen(FLAGS[f].name) == length - 2 && strncmp(argument + 2, FLAGS[f].name, length - 2) == 0
                : length == 2 && argument[1] == short_name(f))
            break;
    return f;
}

/* A value written in small letters is a list of choices. */
static bool is_allowed(const char *choices, const char *value)
{
    if (isupper((unsigned char)*choices))
        return true;
    for (size_t length = 0; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        if (length == strlen(value) && strncmp(choices, value, length) == 0)
            return true;
    }
    return false;
}

/* Takes the flag at arguments[*at], and moves *at to its value if that is the next argument. */
static bool take_flag(invocation *call, int count, char **arguments, int *at)
{
    const char *argument = arguments[*at], *name = COMMANDS[call->command].name;
    size_t length = strcspn(argument, "=");
    flag_id which = find_flag(argument, length);
    if (which == FLAG_COUNT || !(FLAGS[which].commands >> call->command & 1))
        return complain(call, EXIT_USAGE, "%s has no flag %.*s. \"wend %s --help\" lists its flags", name,
                        (int)length, argument, name);

    const flag *about = &FLAGS[which];
    const char *value = argument[length] == '=' ? argument + length + 1 : NULL;
    if (!about->value) {
        call->given[which] = "";
        return !value || complain(call, EXIT_USAGE, "--%s takes no value", about->name);
    }
    if (!value && *at + 1 < count && strncmp(arguments[*at + 1], "--", 2) != 0)
        value = arguments[++*at];
    if (!value || !*value)
        return complain(call, EXIT_USAGE, "%.*s needs a value: %s", (int)length, argument, about->value);
    call->given[which] = value;
    return is_allowed(about->value, value) ||
           complain(call, EXIT_USAGE, "--%s is \"%s\", but must be %s", about->name, value, about->value);
}

bool parse_arguments(invocation *call, int count, char **arguments)
{
    const command *chosen = &COMMANDS[call->command];
    bool takes_map = IN_MAPPED >> call->command & 1, flags_ended = false;
    for (int at = 0; at < count; at++) {
        const char *argument = arguments[at];
        if (!flags_ended && strcmp(argument, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && argument[0] == '-' && argument[1]) {
            if (!take_flag(call, count, arguments, &at))
                return false;
        } else if (takes_map && !call->map_path) {
            call->map_path = argument;
        } else {
            return complain(call, EXIT_USAGE, "\"%s\" is one argument too many. Usage: wend %s %s", argument,
                            chosen->name, chosen->usage);
        }
    }
    if (call->given[FLAG_HELP])
        return true;
    if (takes_map && !call->map_path)
        return complain(call, EXIT_USAGE, "%s needs a map. Usage: wend %s %s", chosen->name, chosen->name,
                        chosen->usage);
    return !(IN_WRITERS >> call->command & 1) || call->given[FLAG_OUTPUT] ||
           complain(call, EXIT_USAGE, "%s needs -o, to say where to write. Usage: wend %s %s", chosen->name,
                    chosen->name, chosen->usage);
}

bool read_count(invocation *call, flag_id which, uint64_t least, uint64_t most, uint64_t *number)
{
    const char *text = call->given[which];
    if (!text)
        return true;
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return (isdigit((unsigned char)*text) && !*end && errno == 0 && *number >= least && *number <= most) ||
           complain(call, EXIT_USAGE, "--%s is \"%s\", but must be a whole number from %" PRIu64 " to %" PRIu64,
                    FLAGS[which].name, text, least, most);
}
