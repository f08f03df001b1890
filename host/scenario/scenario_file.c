/* Reads scenario files, through inih. */
#include "scenario/scenario.h"

#include "read/input.h"

#include <ini.h>
#include <string.h>

typedef struct {
    wend_context *context;
    scenario *settings;
    const char *rest, *end;
    int line;
    bool after_heading, failed;
} ini_reader_state;

/* Hands inih a line without its indent, which it would take to continue the line before, and without its
 * comment. After a heading comes a line with neither key nor value, or inih would not mention a section that is
 * empty. */
static char *next_line(char *line, int size, void *user)
{
    ini_reader_state *reader = user;
    if (reader->after_heading) {
        reader->after_heading = false;
        snprintf(line, (size_t)size, "=");
        return line;
    }
    if (reader->failed || reader->rest >= reader->end)
        return NULL;
    reader->line++;
    const char *start = reader->rest + strspn(reader->rest, " \t"), *stop = start + strcspn(start, "\r\n");
    size_t length = strcspn(start, ";#\r\n");
    reader->rest = stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);
    reader->after_heading = *start == '[';
    bool is_understood = length == 0 || memchr(start, reader->after_heading ? ']' : '=', length) ||
                         (!reader->after_heading && memchr(start, ':', length));
    if (length + 1 >= (size_t)size || (*stop == '\0' && stop < reader->end))
        reader->failed = !fail(reader->context, WEND_BAD_ARGUMENT,
                               "the line is over %d characters long, or is not text", size - 2);
    else if (!is_understood)
        reader->failed = !fail(reader->context, WEND_BAD_ARGUMENT,
                               "\"%.*s\" is neither a [section] nor a key = value", (int)length, start);
    snprintf(line, (size_t)size, "%.*s", (int)length, start);
    return reader->failed ? NULL : line;
}

static int on_setting(void *user, const char *section, const char *key, const char *value)
{
    ini_reader_state *reader = user;
    char bare[256];
    size_t length = strlen(value);
    bool is_quoted = length >= 2 && strchr("\"'", value[0]) && value[length - 1] == value[0];
    snprintf(bare, sizeof bare, "%.*s", (int)(is_quoted ? length - 2 : length), value + is_quoted);
    reader->failed =
        !apply_setting(reader->context, reader->settings, section, *key || *value ? key : NULL, bare);
    return !reader->failed;
}

static bool read_scenario(pool *scratch, const char *path, scenario *settings)
{
    wend_context *context = scratch->context;
    input file;
    if (!load_input(scratch, path, &file) || !decode_input(scratch, &file, NULL))
        return false;
    if (file.size == 0 && !warn(scratch, NULL, "%s is empty, so every setting has its default", path))
        return false;
    for (char *space = strstr(file.bytes, "\u00a0"); space; space = strstr(space, "\u00a0"))
        space[0] = space[1] = ' '; /* Word processors put in no-break spaces. */
    ini_reader_state reader = {
        .context = context, .settings = settings, .rest = file.bytes, .end = file.bytes + file.size};
    if (ini_parse_stream(next_line, &reader, on_setting, &reader) != 0 || reader.failed) {
        record_failure(context, WEND_BAD_ARGUMENT, "the file cannot be understood up to here");
        locate_failure(context, WEND_BAD_INPUT, "%s, line %d", path, reader.line);
        return false;
    }
    bool is_sound = check_scenario(context, settings);
    if (!is_sound)
        locate_failure(context, WEND_BAD_INPUT, "%s", path);
    return is_sound;
}

wend_status wend_scenario_load(wend_context *context, const char *path, wend_scenario **scenario)
{
    context_enter(context);
    pool scratch = new_pool(context);
    *scenario = allocate_owner(context, sizeof **scenario);
    if (*scenario)
        set_defaults(&(*scenario)->settings);
    bool loaded = *scenario && (!path || read_scenario(&scratch, path, &(*scenario)->settings));
    pool_free(&scratch);
    if (!loaded) {
        wend_scenario_free(*scenario);
        *scenario = NULL;
    }
    return context_leave(context, loaded);
}

void wend_scenario_free(wend_scenario *scenario)
{
    if (scenario)
        pool_free(&scenario->memory);
}

wend_status wend_scenario_set(wend_scenario *scenario, const char *section, const char *key, const char *value)
{
    wend_context *context = scenario->memory.context;
    context_enter(context);
    wend_scenario changed = *scenario;
    bool is_set = apply_setting(context, &changed.settings, section, key, value);
    if (is_set)
        *scenario = changed;
    return context_leave(context, is_set);
}
