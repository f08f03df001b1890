/* flows.png: streets from thin and blue to thick and red, by their flow. */
#include "base/numbers.h"
#include "base/sort.h"
#include "base/text.h"
#include "write/sheet.h"
#include "write/write.h"

static const uint32_t RAMP[] = {0x33489e, 0x2f8fcb, 0x5fbfa5, 0xe6c229, 0xf07f22, 0xc4122f};
enum { UNWALKED = 0xb4b7bb, LEGEND_WIDTH = 760, LEGEND_HEIGHT = 20 };

/* Flows are very skewed. A square-root scale that tops out just short of the busiest spot keeps quiet streets
 * apart without making main streets look alike. */
static const double HOTTEST_SHARE_OF_LENGTH = 0.005;

static double heat_of(double flow, double hottest)
{
    return sqrt(fmin(flow / hottest, 1));
}

static colour colour_of(double heat)
{
    const uint32_t last = COUNT_OF(RAMP) - 1;
    double place = heat * last;
    uint32_t below = least_of((uint32_t)place, last - 1);
    colour a = from_hex(RAMP[below]), b = from_hex(RAMP[below + 1]);
    double t = place - (double)below;
    return (colour){a.red + t * (b.red - a.red), a.green + t * (b.green - a.green),
                    a.blue + t * (b.blue - a.blue)};
}

/* Rounded up to two digits. `order` has the streets by rising flow. */
static double find_hottest(const wend_crowd *crowd, const keyed_index *order)
{
    const wend_map *map = crowd->map;
    uint32_t at = map->streets.count - 1;
    for (double above_m = 0;
         at > 0 && order[at - 1].key > 0 && above_m < HOTTEST_SHARE_OF_LENGTH * map->info.largest_component_m;
         at--)
        above_m += map->length_m[order[at].index];
    double flow = fmax(flow_per_hour(crowd, order[at].index), 1), step = pow(10, floor(log10(flow)) - 1);
    return ceil(flow / step) * step;
}

static void draw_tick(const sheet *page, point bar, double flow, double hottest, const char *suffix)
{
    double x = round(bar.x + heat_of(flow, hottest) * (LEGEND_WIDTH - 1)) + 0.5;
    cairo_move_to(page->pen, x, bar.y + LEGEND_HEIGHT);
    cairo_rel_line_to(page->pen, 0, 7);
    cairo_stroke(page->pen);
    char label[64];
    if (flow >= 100)
        snprintf(label, sizeof label, "%s%s", grouped((uint64_t)llround(flow)).text, suffix);
    else
        snprintf(label, sizeof label, "%g%s", flow, suffix);
    draw_text(page, (point){x, bar.y + LEGEND_HEIGHT + 30}, 0.5, 20, label);
}

static void draw_legend(const sheet *page, double hottest)
{
    static const double LEAST_TICK_GAP = 0.15;
    point bar = {page->frame.low.x, page->frame.high.y + 54};
    draw_text(page, (point){bar.x, bar.y - 14}, 0, 22, "People per hour, both directions");
    draw_tick(page, bar, 0, hottest, "");
    draw_tick(page, bar, hottest, hottest, "+");
    for (double heat = 1; heat > 2 * LEAST_TICK_GAP;) {
        double flow = round_below(hottest * pow(heat - LEAST_TICK_GAP, 2));
        heat = heat_of(flow, hottest);
        draw_tick(page, bar, flow, hottest, "");
    }
    draw_text(page, (point){bar.x + LEGEND_WIDTH + 130, bar.y + 17}, 0, 20, "Nobody passed");
    use_colour(page, from_hex(UNWALKED));
    cairo_rectangle(page->pen, bar.x + LEGEND_WIDTH + 80, bar.y + 9, 40, 3);
    cairo_fill(page->pen);
    for (int x = 0; x < LEGEND_WIDTH; x++) {
        use_colour(page, colour_of((double)x / (LEGEND_WIDTH - 1)));
        cairo_rectangle(page->pen, bar.x + x, bar.y, 1, LEGEND_HEIGHT);
        cairo_fill(page->pen);
    }
}

/* Islands where nobody walks do not widen the picture, but a model is shown whole. */
static box walked_extent(const wend_crowd *crowd)
{
    const wend_map *map = crowd->map;
    box extent = is_on_earth(&map->source) ? EMPTY_BOX
                                           : box_around(map->outline_points.items, map->outline_points.count);
    for (uint32_t id = 0;
         id < map->streets.count && (crowd->settings.islands || street_component(map, id) == 0); id++)
        for (uint32_t i = 0; i < map->streets.items[id].point_count; i++)
            extent = box_with(extent, street_line(map, id)[i]);
    return extent;
}

static void describe_run(const wend_crowd_info *info, char *text, size_t size)
{
    bool in_hours = info->duration_s >= 3600, in_minutes = info->duration_s >= 120;
    char agents[64] = "";
    if (info->agents != info->people)
        snprintf(agents, sizeof agents, " (%s agents)", grouped(info->agents).text);
    snprintf(text, size, "%s people walking at once%s, for %.3g %s; %s trips completed",
             grouped(info->people).text, agents,
             info->duration_s / (in_hours     ? 3600
                                 : in_minutes ? 60
                                              : 1),
             in_hours     ? "h"
             : in_minutes ? "min"
                          : "s",
             grouped((uint64_t)((double)info->trips_arrived * info->people / info->agents)).text);
}

bool write_flows_png(FILE *stream, pool *scratch, const results *what)
{
    const wend_crowd *crowd = what->crowd;
    const wend_map *map = what->map;
    keyed_index *order = NULL;
    if (!ALLOCATE(scratch, order, map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        order[id] = (keyed_index){crowd->flows[id], id};
    if (!sort_by_key(scratch, order, map->streets.count))
        return false;

    double hottest = find_hottest(crowd, order);
    sheet page = start_sheet(map, walked_extent(crowd));
    /* Lines are as thick as leaves most of the ground showing. */
    point frame = minus(page.frame.high, page.frame.low);
    double thickness =
        fmin(fmax(0.3 * frame.x * frame.y / (map->info.total_length_m * page.pixels_per_m), 2.5), 13);
    for (uint32_t i = 0; i < map->streets.count; i++) {
        double heat = heat_of(flow_per_hour(crowd, order[i].index), hottest);
        use_colour(&page, order[i].key > 0 ? colour_of(heat) : from_hex(UNWALKED));
        cairo_set_line_width(page.pen, thickness * (0.18 + 0.82 * heat));
        draw_street(&page, order[i].index);
    }
    char subtitle[256];
    describe_run(&crowd->info, subtitle, sizeof subtitle);
    finish_sheet(&page, "Predicted footfall", subtitle);
    draw_legend(&page, hottest);
    return save_sheet(&page, scratch, stream);
}
