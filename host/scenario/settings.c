/* The table of settings, which reading, checking and writing all go by. */
#include "scenario/scenario.h"

#include "base/numbers.h"
#include "base/text.h"
#include "graph/map.h"
#include "scenario/values.h"

#include <ctype.h>

#define IN(section, key) section, #key, offsetof(scenario, key)
#define KNOWN(key, level) "familiarity", key, offsetof(scenario, known_share[level])
#define TRAIT(key) "archetype", #key, offsetof(archetype, key)

enum { DAY_S = 86400 };

// clang-format off
static const setting SETTINGS[] = {
    {IN("crowd", agents), COUNT, "auto", 1, 1e9, "auto", "walking at any moment"},
    {IN("crowd", people), COUNT, "auto", 1, 1e9, "auto", "whom the agents stand for"},
    {IN("crowd", seed), COUNT, "1", 0, 0x1p63 - 1024, NULL, "another seed gives another run"},
    {IN("crowd", replicates), COUNT, "1", 1, 1000, NULL, "seeds to run, from that one on"},
    {IN("crowd", trajectories), COUNT, "0", 0, 100000, NULL, "agents whose tracks are written"},
    {IN("crowd", steering), CHOICE, "no", 0, 0, "no yes", "whether those agents step round each other"},
    {"crowd", "duration", offsetof(scenario, duration_s), TIME, "1h", 1, 30 * DAY_S, NULL, "seconds that are counted"},
    {"crowd", "warm_up", offsetof(scenario, warm_up_s), TIME, "10m", 0, DAY_S, NULL, "seconds before counting starts"},
    {"crowd", "window", offsetof(scenario, window_s), TIME, "10", 1, 60, NULL, "seconds between density counts"},

    {IN("trips", decay_m), NUMBER, "600", 10, 1e6, "none", "a destination's chance falls as exp(-distance / this)"},
    {IN("trips", destinations), COUNT, "all", 1, 1e6, "all", "a fixed number of places, or anywhere"},
    {IN("trips", islands), CHOICE, "no", 0, 0, "no yes", "whether the smaller components have trips too"},

    {KNOWN("low", LOW), NUMBER, "0.1", 0, 1, NULL, "the share of street length that each level knows"},
    {KNOWN("medium", MEDIUM), NUMBER, "0.3", 0, 1, NULL, NULL},
    {KNOWN("high", HIGH), NUMBER, "0.7", 0, 1, NULL, NULL},
    {IN("familiarity", unknown_factor), NUMBER, "1.6", 1, MOST_UNKNOWN_FACTOR, NULL, "how much longer an unknown street seems"},

    {TRAIT(share), NUMBER, "1", 0, 1e9, NULL, "of the agents, against the other archetypes' shares"},
    {TRAIT(strategy), CHOICE, "guided", 0, 0, "guided shortest familiar directed undirected", NULL},
    {TRAIT(familiarity), CHOICE, "medium", 0, 0, "low medium high", NULL},
    {TRAIT(exploring), NUMBER, "0", 0, 1, NULL, "the share of trips on which unknown streets are no drawback"},
    {TRAIT(speed_m_s), NUMBER, "1.34", 0.2, 10, NULL, "in an empty street"},
    {TRAIT(speed_spread), NUMBER, "0.3", 0, 0.8, NULL, "speeds vary by up to this share either way"},
    {TRAIT(crowd_liking_m), NUMBER, "-20", -1000, 1000, NULL, "guided: the detour that one person per m2 is worth"},
    {TRAIT(turn_weight_m), NUMBER, "15", 0, 1000, NULL, "guided: the detour that a right-angle turn is worth"},
    {TRAIT(comfort_low_per_m2), NUMBER, "0.3", 0, 10, NULL, "the thesis's strategies like densities above this"},
    {TRAIT(comfort_high_per_m2), NUMBER, "3", 0, 10, NULL, "and below this"},
    {TRAIT(linearity_weight), NUMBER, "0.5", 0, 0.999, NULL, "familiar: of turning, against the triangle length"},
    {TRAIT(lead_weight), NUMBER, "1", 0, 100, NULL, "directed: of the triangle length; undirected: of the longest sight"},
    {TRAIT(density_weight), NUMBER, "0.2", 0, 100, NULL, "directed, undirected: of a comfortable density"},
    {TRAIT(area_weight), NUMBER, "0.1", 0, 100, NULL, "directed, undirected: of the isovist's area"},
    {TRAIT(connectivity_weight), NUMBER, "0.1", 0, 100, NULL, "directed, undirected: of the streets seen at the next junction"},
    {TRAIT(give_up_ratio), NUMBER, "5", 1, 1000, NULL, "the thesis's strategies give up at this multiple of the distance"},
};
// clang-format on

static const setting *const END = SETTINGS + COUNT_OF(SETTINGS);

static bool is_trait(const setting *about)
{
    return strcmp(about->section, "archetype") == 0;
}

void set_defaults(scenario *settings)
{
    static const char *const STOCK_NAMES[FAMILIARITY_LEVELS] = {"visitor", "regular", "local"};
    *settings = (scenario){.archetype_count = FAMILIARITY_LEVELS, .has_stock_archetypes = true};
    for (const setting *about = SETTINGS; about < END; about++)
        parse_value(NULL, about, about->initial, is_trait(about) ? (void *)&settings->common : settings);
    for (uint32_t level = 0; level < FAMILIARITY_LEVELS; level++) {
        archetype *kind = &settings->archetypes[level];
        *kind = settings->common;
        kind->familiarity = level;
        snprintf(kind->name, sizeof kind->name, "%s", STOCK_NAMES[level]);
    }
}

static bool refuse_section(wend_context *context, const char *section)
{
    const setting *nearest = SETTINGS;
    for (const setting *about = SETTINGS; about < END; about++)
        if (spelling_distance(section, about->section) < spelling_distance(section, nearest->section))
            nearest = about;
    if (spelling_distance(section, nearest->section) <= 2)
        return fail(context, WEND_BAD_ARGUMENT, "there is no section [%s]. Did you mean [%s]?", section,
                    nearest->section);
    return fail(context, WEND_BAD_ARGUMENT,
                "there is no section [%s]; there are [crowd], [trips], [familiarity] and [archetype NAME]",
                section);
}

/* How unlike a typed key is to a real one. One that only lacks its unit or its last word is very like. */
static size_t key_distance(const char *typed, const char *key)
{
    size_t length = strlen(typed);
    return length > 0 && strncasecmp(typed, key, length) == 0 && key[length] == '_'
               ? 1
               : spelling_distance(typed, key);
}

static bool refuse_key(wend_context *context, const char *section, const char *key)
{
    const setting *nearest = SETTINGS;
    for (const setting *about = SETTINGS; about < END; about++)
        if (key_distance(key, about->key) <
            key_distance(key, nearest->key) +
                (strcasecmp(section, about->section) == 0 && strcasecmp(section, nearest->section) != 0))
            nearest = about;
    size_t edits = key_distance(key, nearest->key);
    if (edits == 0)
        return fail(context, WEND_BAD_ARGUMENT, "%s belongs under [%s]", nearest->key, nearest->section);
    if (edits > 1 + strlen(key) / 3)
        return fail(context, WEND_BAD_ARGUMENT,
                    "there is no setting \"%s\". The scenario.ini of any run lists them all", key);
    if (strcasecmp(section, nearest->section) == 0)
        return fail(context, WEND_BAD_ARGUMENT, "there is no setting \"%s\". Did you mean \"%s\"?", key,
                    nearest->key);
    return fail(context, WEND_BAD_ARGUMENT, "there is no setting \"%s\". Did you mean \"%s\", under [%s]?", key,
                nearest->key, nearest->section);
}

static bool open_archetype(wend_context *context, scenario *settings, const char *name, archetype **kind)
{
    if (strlen(name) >= NAME_SIZE || strpbrk(name, "[];#\r\n"))
        return fail(context, WEND_BAD_ARGUMENT,
                    "the archetype's name \"%s\" is over %d bytes long, or has one of [ ] ; #", name,
                    NAME_SIZE - 1);
    if (settings->has_stock_archetypes)
        settings->archetype_count = 0;
    settings->has_stock_archetypes = false;
    for (*kind = settings->archetypes; *kind < settings->archetypes + settings->archetype_count; (*kind)++)
        if (strcasecmp((*kind)->name, name) == 0)
            return true;
    if (settings->archetype_count == MOST_ARCHETYPES)
        return fail(context, WEND_BAD_ARGUMENT, "there are over %d archetypes, which is the limit",
                    MOST_ARCHETYPES);
    settings->archetype_count++;
    **kind = settings->common;
    memcpy((*kind)->name, name, strlen(name) + 1);
    return true;
}

static bool set_for_all_archetypes(wend_context *context, scenario *settings, const setting *about,
                                   const char *value)
{
    for (uint32_t i = 0; i < settings->archetype_count; i++)
        if (!parse_value(context, about, value, &settings->archetypes[i]))
            return false;
    return parse_value(context, about, value, &settings->common);
}

bool apply_setting(wend_context *context, scenario *settings, const char *section, const char *key,
                   const char *value)
{
    /* A heading is a word, and for an archetype a name after it. */
    char word[NAME_SIZE] = "", name[2 * NAME_SIZE] = "";
    sscanf(section, " %31[^ \t.:]%*[ \t.:]%63[^\n]", word, name);
    for (size_t end = strlen(name); end > 0 && isspace((unsigned char)name[end - 1]);)
        name[--end] = '\0';

    const setting *about = SETTINGS;
    while (about < END && strcasecmp(about->section, word) != 0)
        about++;
    archetype *kind = NULL;
    if (about == END || (*name && !is_trait(about)))
        return *word || !key ? refuse_section(context, *name ? section : word) : refuse_key(context, word, key);
    if (*name && !open_archetype(context, settings, name, &kind))
        return false;
    if (!key)
        return true;

    while (about < END && (strcasecmp(about->section, word) != 0 || strcasecmp(about->key, key) != 0))
        about++;
    if (about == END)
        return refuse_key(context, word, key);
    if (is_trait(about) && !kind)
        return set_for_all_archetypes(context, settings, about, value);
    return parse_value(context, about, value, kind ? (void *)kind : settings);
}

bool check_scenario(wend_context *context, const scenario *settings)
{
    double shares = 0;
    for (const archetype *kind = settings->archetypes; kind < settings->archetypes + settings->archetype_count;
         kind++) {
        shares += kind->share;
        if (kind->comfort_low_per_m2 > kind->comfort_high_per_m2)
            return fail(context, WEND_BAD_ARGUMENT,
                        "in [archetype %s], comfort_low_per_m2 is above comfort_high_per_m2", kind->name);
    }
    return shares > 0 ||
           fail(context, WEND_BAD_ARGUMENT, "every archetype has a share of 0, so nobody would walk");
}

static void write_setting(FILE *stream, const setting *about, const void *holder, bool with_help)
{
    if (with_help && about->help)
        fprintf(stream, "; %s\n", about->help);
    fprintf(stream, "%s = ", about->key);
    write_value(stream, about, holder);
    fputc('\n', stream);
}

void write_scenario(FILE *stream, const scenario *settings)
{
    fputs("; Every setting of a run. To repeat it: wend run MAP --scenario scenario.ini -o DIR\n", stream);
    for (const setting *about = SETTINGS; !is_trait(about); about++) {
        if (about == SETTINGS || strcmp(about->section, about[-1].section) != 0)
            fprintf(stream, "\n[%s]\n", about->section);
        write_setting(stream, about, settings, true);
    }
    for (uint32_t i = 0; i < settings->archetype_count; i++) {
        fprintf(stream, "\n[archetype %s]\n", settings->archetypes[i].name);
        for (const setting *about = SETTINGS; about < END; about++)
            if (is_trait(about))
                write_setting(stream, about, &settings->archetypes[i], i == 0);
    }
}
