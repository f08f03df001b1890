/* Stores the objects that a parser finds. */
#include "read/osm/feed.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/text.h"
#include "read/osm/data.h"
#include "read/tags/access.h"
#include "read/tags/obstacles.h"
#include "read/tags/tags.h"
#include "read/tags/traits.h"

#include <inttypes.h>
#include <string.h>

bool osm_refuse(osm_data *data, wend_status status, const char *cause)
{
    return fail(data->place->memory->context, status, "%s", cause);
}

bool osm_report_progress(osm_data *data, size_t bytes_done, size_t bytes)
{
    return report_progress(data->place->memory->context, "reading", "bytes", (double)bytes_done, (double)bytes);
}

bool osm_check_remark(osm_data *data, const char *remark)
{
    remark += strspn(remark, " \t\r\n");
    int length = (int)strnlen(remark, 300);
    while (length > 0 && strchr(" \t\r\n.", remark[length - 1]))
        length--;
    return !strcasestr(remark, "error") ||
           fail(data->place->memory->context, WEND_BAD_INPUT,
                "the download failed, so this is not a whole map. The server said: %.*s", length, remark);
}

bool osm_add_node(osm_data *data, const osm_object *node, double longitude, double latitude)
{
    pool *memory = data->place->memory;
    osm_node added = {
        .id = node->id, .degrees = {NAN, NAN}, .version = node->version > 0 ? (uint32_t)node->version : 0};
    if (node->is_deleted) /* Kept without a place, so that it also undoes any earlier version of itself. */
        return PUSH(memory, data->nodes, added);
    if (!(fabs(longitude) <= 180 && fabs(latitude) <= 90))
        return fail(memory->context, WEND_BAD_INPUT,
                    "node %" PRId64 " is at longitude %g, latitude %g, which is not on Earth", node->id,
                    longitude, latitude);
    /* OpenStreetMap keeps seven decimals. Rounding to them makes every format give the very same number. */
    added.degrees = (point){round(longitude * 1e7) / 1e7, round(latitude * 1e7) / 1e7};
    if (node->tag_count > 0) {
        added.use = osm_use_of(node);
        added.is_closed_barrier = osm_is_closed_barrier(node);
        obstacle found;
        if (obstacle_of_node(node, &found)) {
            if (!PUSH(memory, data->obstacles, found))
                return false;
            added.obstacle = data->obstacles.count;
        }
    }
    return PUSH(memory, data->nodes, added);
}

static bool add_shape(osm_data *data, osm_shapes *all, const osm_object *object, osm_meaning meaning)
{
    site *place = data->place;
    osm_shape shape = {object->id, object->version,    all->parts.count, (uint32_t)object->part_count,
                       0,          object->is_deleted, meaning};
    const char *name = meaning.is_walkable ? osm_tag_value(object, "name") : NULL;
    if (name && is_utf8(name, strlen(name)) && !store_text(place->memory, &place->text, name, &shape.name))
        return false;
    if (!RESERVE(place->memory, all->parts, object->part_count))
        return false;
    for (size_t i = 0; i < object->part_count; i++)
        all->parts.items[all->parts.count++] = object->parts[i];
    return PUSH(place->memory, all->shapes, shape);
}

bool osm_add_way(osm_data *data, const osm_object *way)
{
    return add_shape(data, &data->ways, way, osm_meaning_of(way, false));
}

bool osm_add_relation(osm_data *data, const osm_object *relation)
{
    if (has_tag(relation, "public_transport", "stop_area")) {
        data->stop_areas++;
        for (size_t i = 0; i < relation->member_node_count; i++)
            if (!PUSH(data->place->memory, data->stop_members,
                      (keyed_index){(uint64_t)relation->member_nodes[i], data->stop_areas}))
                return false;
    }
    if (is_one_of(osm_tag_value(relation, "type"), "multipolygon"))
        return add_shape(data, &data->relations, relation, osm_meaning_of(relation, true));

    /* Any other kind matters only in that it undoes an earlier version of itself. */
    const osm_object gone = {.id = relation->id, .version = relation->version, .is_deleted = true};
    return !(relation->is_deleted || relation->version > 1) ||
           add_shape(data, &data->relations, &gone, (osm_meaning){.kind = OUTLINE_KINDS});
}
