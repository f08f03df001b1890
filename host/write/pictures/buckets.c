#include "write/pictures/buckets.h"

#include "base/numbers.h"
#include "write/pictures/sheet.h"

#include <stdio.h>

static const uint32_t ROAD_FILLS[] = {0x9ec5e8, 0xa9d8b0, 0xe9dc92, 0xc7b5e3, 0x93d6d2, 0xd9c0a3};
enum { CROSSROAD_FILL = 0xe0524a, UNUSED_FILL = 0xc9c9c9, LINE_INK = 0x22262b, TRACK_INK = 0x1546c8 };

static void draw_polygon(const sheet *page, const floor_polygon *polygon)
{
    for (uint32_t k = 0; k < polygon->corner_count; k++) {
        point at = to_pixels(page, corner_at(&page->map->floor, polygon->corners[k]));
        cairo_line_to(page->pen, at.x, at.y);
    }
    uint32_t bucket = polygon->bucket;
    use_colour(page, from_hex(bucket == CROSSROAD ? CROSSROAD_FILL
                              : bucket == NONE    ? UNUSED_FILL
                                                  : ROAD_FILLS[scramble(bucket) % COUNT_OF(ROAD_FILLS)]));
    cairo_fill(page->pen);
}

static void draw_tracks(const sheet *page, const track_list *tracks)
{
    use_colour(page, from_hex(TRACK_INK));
    for (uint32_t i = 0; i < tracks->count; i++) {
        const track_point *p = &tracks->items[i];
        if (i > 0 && (p->agent != p[-1].agent || p->trip != p[-1].trip))
            cairo_stroke(page->pen);
        cairo_line_to(page->pen, to_pixels(page, p->at).x, to_pixels(page, p->at).y);
    }
    cairo_stroke(page->pen);
}

static bool write_buckets_png(FILE *stream, pool *scratch, const void *subject)
{
    const bucket_picture *picture = subject;
    const street_map *map = picture->map;
    box extent = EMPTY_BOX;
    for (uint32_t corner = 0; corner < map->floor.corners.count; corner++)
        extent = box_with(extent, corner_at(&map->floor, corner));
    sheet page = start_sheet(map, extent);
    for (uint32_t id = 0; id < map->floor.polygons.count; id++)
        draw_polygon(&page, &map->floor.polygons.items[id]);
    cairo_set_line_width(page.pen, fmin(0.3 * page.pixels_per_m, 1.5));
    use_colour(&page, from_hex(LINE_INK));
    for (uint32_t id = 0; id < map->streets.count; id++)
        draw_street(&page, id);
    draw_tracks(&page, &picture->tracks);
    finish_sheet(&page, "Buckets",
                 "Crossroads are red, and each road has a colour. Black lines are streets, and blue lines are "
                 "any tracks");
    return save_sheet(&page, scratch, stream);
}

result_file buckets_png(const bucket_picture *picture)
{
    return (result_file){"buckets.png", write_buckets_png, picture};
}
