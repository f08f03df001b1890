#include "support/scene.h"

#include "api/map.h"
#include "base/pool.h"
#include "graph/walking/costs.h"

#include <stdio.h>
#include <stdlib.h>

wend_context *context_for(const char *backend, uint32_t threads)
{
    wend_context_options options = wend_default_context_options();
    options.backend = backend;
    options.threads = threads;
    wend_context *context = wend_context_create(&options);
    cr_assert_not_null(context);
    return context;
}

static uint32_t vertex_at(site *place, point at)
{
    for (uint32_t i = 0; i < place->vertices.count; i++)
        if (distance(place->vertices.items[i], at) == 0)
            return i;
    cr_assert(PUSH(place->memory, place->vertices, at));
    return place->vertices.count - 1;
}

static void add_building(site *place, const point *corners, uint32_t count)
{
    cr_assert(PUSH(place->memory, place->outlines,
                   (outline){place->outline_points.count, count + 1, BUILDING, false, 0}));
    for (uint32_t i = 0; i <= count; i++)
        cr_assert(PUSH(place->memory, place->outline_points, corners[i < count ? i : 0]));
}

static void add_street(site *place, char name, double width_m, const point *line, uint32_t count)
{
    site_feature feature = {.width_m = width_m};
    cr_assert(store_text(place->memory, &place->text, (char[]){name, '\0'}, &feature.name));
    for (uint32_t i = 1; i < count; i++) {
        site_segment segment = {vertex_at(place, line[i - 1]), vertex_at(place, line[i]),
                                place->features.count};
        cr_assert(PUSH(place->memory, place->segments, segment));
    }
    cr_assert(PUSH(place->memory, place->features, feature));
}

static site empty_site(pool *memory)
{
    site place = {.memory = memory, .path = "scene"};
    cr_assert(store_text(memory, &place.text, "", &place.source.credit));
    return place;
}

static wend_map *build_and_free(site *place)
{
    wend_map *map = new_map(place->memory->context);
    cr_assert(map && build_from_centre_lines(&map->town, place, NULL) && index_map(&map->town, place->path) &&
              find_costs(&map->town));
    pool_free(place->memory);
    return map;
}

wend_map *draw_map(wend_context *context, const char *drawing)
{
    pool memory = new_pool(context);
    site place = empty_site(&memory);
    for (char *rest = copy_text(&memory, drawing), *part = strsep(&rest, ";"); part;
         part = strsep(&rest, ";")) {
        part += strspn(part, " ");
        char name = *part++;
        double width_m = *part == ':' ? strtod(part + 1, &part) : 4;
        point line[16] = {{0, 0}};
        uint32_t count = 0;
        for (; *part; count++) {
            line[count].x = strtod(part, &part);
            line[count].y = strtod(part + 1, &part);
        }
        if (name == '#')
            add_building(&place, line, count);
        else
            add_street(&place, name, width_m, line, count);
    }
    return build_and_free(&place);
}

static point lattice_point(uint32_t x, uint32_t y, uint64_t seed)
{
    /* Half the junctions stay on the lattice, so that some paths tie. */
    uint64_t luck = scramble(seed << 32 | x << 16 | y), jitter = luck % 2 * 50 + 1;
    return (point){80.0 * x + (double)((luck >> 8) % jitter), 80.0 * y + (double)((luck >> 32) % jitter)};
}

wend_map *random_map(wend_context *context, uint32_t side, uint64_t seed)
{
    pool memory = new_pool(context);
    site place = empty_site(&memory);
    for (uint32_t i = 0; i < 2 * side * side; i++) {
        uint32_t x = i / 2 % side, y = i / 2 / side, kind = (uint32_t)(scramble(scramble(seed) + i) % 20);
        point from = lattice_point(x, y, seed), to = lattice_point(x + i % 2, y + 1 - i % 2, seed);
        point aside = {from.x + 7 + i % 2, from.y - 9}, beyond = {from.x - 5 - i % 2, from.y - 11};
        if (kind >= 6)
            add_street(&place, 'a', 2 + kind % 5, (point[]){from, to}, 2);
        if (kind == 6)
            add_street(&place, 'b', 3, (point[]){from, aside, to}, 3);
        if (kind == 7)
            add_street(&place, 'c', 3, (point[]){from, aside, beyond, from}, 4);
    }
    return build_and_free(&place);
}

wend_scenario *scenario_with(wend_context *context, const char *settings)
{
    wend_scenario *made = NULL;
    cr_assert_eq(wend_scenario_load(context, NULL, &made), WEND_OK);
    char section[32], key[32], value[32];
    for (int length = 0; sscanf(settings, " %31s %31s %31[^;]%n", section, key, value, &length) == 3;) {
        cr_assert_eq(wend_scenario_set(made, section, key, value), WEND_OK, "%s", wend_context_error(context));
        settings += length + (settings[length] == ';');
    }
    return made;
}

const char *name_of(const wend_map *map, uint32_t id)
{
    return map->town.text.items + map->town.streets.items[id].name;
}

uint32_t street_named(const wend_map *map, char name)
{
    uint32_t id = 0;
    while (id < map->town.streets.count && name_of(map, id)[0] != name)
        id++;
    cr_assert_lt(id, map->town.streets.count, "no street is named %c", name);
    return id;
}

uint32_t junction_at(const wend_map *map, double x, double y)
{
    uint32_t j = 0;
    while (j < map->town.junctions.count && distance(map->town.junctions.items[j].at, (point){x, y}) > 0)
        j++;
    cr_assert_lt(j, map->town.junctions.count, "no junction is at %g,%g", x, y);
    return j;
}

uint32_t way_from(const wend_map *map, uint32_t start, char name)
{
    uint32_t id = street_named(map, name);
    return map->town.way_of_side[2 * id + (map->town.streets.items[id].from != start)];
}

static pool shared_pool;

__attribute__((destructor)) static void free_shared_pool(void)
{
    pool_free(&shared_pool);
    wend_context_free(shared_pool.context);
}

pool *test_pool(void)
{
    if (!shared_pool.context)
        shared_pool = new_pool(context_for("cpu", 1));
    return &shared_pool;
}

input text_input(const char *path, const char *text)
{
    return (input){path, copy_text(test_pool(), text), strlen(text), NULL};
}
