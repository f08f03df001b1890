/* Sorts out repeated and deleted objects, and follows references by id. */
#include "base/pool.h"
#include "read/osm/data.h"
#include "read/osm/feed.h"

/* An id made from a position lies far below any that an editor gives out. */
static int64_t id_of_position(point degrees)
{
    uint64_t east = (uint64_t)llround((degrees.x + 180) * 1e7),
             north = (uint64_t)llround((degrees.y + 90) * 1e7);
    return INT64_MIN + (int64_t)(east << 31 | north);
}

bool osm_add_nameless_node(osm_data *data, point degrees, int64_t *id)
{
    if (!osm_add_node(data, &(osm_object){0}, degrees.x, degrees.y))
        return false;
    osm_node *node = &data->nodes.items[data->nodes.count - 1];
    *id = node->id = id_of_position(node->degrees);
    data->has_nameless_nodes = true;
    return true;
}

static uint32_t find_id(const keyed_index *by_id, uint32_t count, int64_t id)
{
    uint32_t at = find_key(by_id, count, (uint64_t)id);
    return at < count && by_id[at].key == (uint64_t)id ? by_id[at].index : NONE;
}

/* Leaves one entry an id. The newest version of a node stands. Of copies of one version the last gives its
 * place, and a barrier or use on any stays, because Overpass repeats nodes without their tags. */
static uint32_t merge_nodes(osm_node *nodes, keyed_index *by_id, uint32_t count)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        osm_node *node = &nodes[by_id[i].index];
        if (i + 1 < count && by_id[i + 1].key == by_id[i].key) {
            osm_node *later = &nodes[by_id[i + 1].index];
            if (node->version > later->version && later->version > 0) {
                *later = *node;
            } else if (node->version == later->version || node->version == 0 || later->version == 0) {
                later->is_closed_barrier |= node->is_closed_barrier;
                later->obstacle = later->obstacle ? later->obstacle : node->obstacle;
                later->use = later->use.kind || later->use.is_landmark ? later->use : node->use;
                later->version = most_of(later->version, node->version);
            }
            node->use = (osm_use){0};
        } else if (!isnan(node->degrees.x)) {
            by_id[kept++] = by_id[i];
        }
    }
    return kept;
}

/* Makes each nameless node stand for a real node on the same spot, if there is one. */
static void name_nodes(const osm_data *data, keyed_index *by_id, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        const osm_node *node = &data->nodes.items[by_id[i].index];
        uint64_t twin_id = (uint64_t)id_of_position(node->degrees);
        uint32_t twin = find_key(by_id, count, twin_id);
        if (twin < count && by_id[twin].key == twin_id && (uint64_t)node->id != twin_id)
            by_id[twin].index = by_id[i].index;
    }
}

/* A way cannot cross the 180th meridian, so it is mapped as two, with a node at 180 and another at -180. */
static bool join_at_antimeridian(const osm_data *data, keyed_index *by_id, uint32_t count)
{
    LIST(keyed_index) by_latitude = {0};
    for (uint32_t i = 0; i < count; i++) {
        point degrees = data->nodes.items[by_id[i].index].degrees;
        if (fabs(degrees.x) == 180 && !PUSH(data->place->memory, by_latitude,
                                            (keyed_index){(uint64_t)llround((degrees.y + 90) * 1e7), i}))
            return false;
    }
    if (!sort_by_key(data->place->memory, by_latitude.items, by_latitude.count))
        return false;
    for (uint32_t i = 1; i < by_latitude.count; i++)
        if (by_latitude.items[i].key == by_latitude.items[i - 1].key)
            by_id[by_latitude.items[i].index].index = by_id[by_latitude.items[i - 1].index].index;
    return true;
}

static bool link_ways_to_nodes(osm_data *data)
{
    pool *memory = data->place->memory;
    keyed_index *by_id = NULL;
    if (!ALLOCATE(memory, by_id, data->nodes.count) ||
        !ALLOCATE(memory, data->way_nodes, data->ways.parts.count))
        return false;
    for (uint32_t i = 0; i < data->nodes.count; i++)
        by_id[i] = (keyed_index){(uint64_t)data->nodes.items[i].id, i};
    if (!sort_by_key(memory, by_id, data->nodes.count))
        return false;
    uint32_t count = merge_nodes(data->nodes.items, by_id, data->nodes.count);
    if (data->has_nameless_nodes)
        name_nodes(data, by_id, count);
    if (!join_at_antimeridian(data, by_id, count))
        return false;
    for (uint32_t i = 0; i < data->ways.parts.count; i++)
        data->way_nodes[i] = find_id(by_id, count, data->ways.parts.items[i]);
    pool_release(memory, by_id);
    return true;
}

/* Whether the later of two copies is the one to keep: a newer version is, a copy stripped of its tags is
 * not. */
static bool supersedes(const osm_shape *later, const osm_shape *earlier)
{
    if (later->version > 0 && earlier->version > 0 && later->version != earlier->version)
        return later->version > earlier->version;
    return later->is_deleted || later->meaning.is_highway || later->meaning.kind != OUTLINE_KINDS ||
           later->meaning.use.kind;
}

static bool index_shapes(pool *memory, osm_shapes *all)
{
    const osm_shape *shapes = all->shapes.items;
    uint32_t count = all->shapes.count;
    if (!ALLOCATE(memory, all->by_id, count))
        return false;
    keyed_index *by_id = all->by_id;
    for (uint32_t i = 0; i < count; i++)
        by_id[i] = (keyed_index){(uint64_t)shapes[i].id, i};
    if (!sort_by_key(memory, by_id, count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (i + 1 == count || by_id[i + 1].key != by_id[i].key) {
            if (!shapes[by_id[i].index].is_deleted)
                by_id[all->id_count++] = by_id[i];
        } else if (!supersedes(&shapes[by_id[i + 1].index], &shapes[by_id[i].index])) {
            by_id[i + 1] = by_id[i];
        }
    }
    return true;
}

bool osm_resolve(osm_data *data)
{
    pool *memory = data->place->memory;
    return index_shapes(memory, &data->ways) && index_shapes(memory, &data->relations) &&
           link_ways_to_nodes(data);
}

const osm_shape *osm_find_way(const osm_data *data, int64_t id)
{
    uint32_t index = find_id(data->ways.by_id, data->ways.id_count, id);
    return index == NONE ? NULL : &data->ways.shapes.items[index];
}
