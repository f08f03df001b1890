#include "write/pictures/heat_map.h"

#include "base/pool.h"
#include "base/structures/sort.h"
#include "base/text.h"
#include "write/pictures/sheet.h"

#include <stdio.h>

enum { UNWALKED = 0xb4b7bb, LEGEND_WIDTH = 760, LEGEND_HEIGHT = 20 };

static const double ROUNDING_SHOWS_FROM = 1.5; /* Pixels. Round ends take most of the time of drawing a line. */

/* Flows are very skewed. A square-root scale that tops out just short of the busiest spot keeps quiet streets
 * apart without making main streets look alike. */
static double heat_of(double flow, double hottest)
{
    return sqrt(fmin(flow / hottest, 1));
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
        use_colour(page, colour_of_heat((double)x / (LEGEND_WIDTH - 1)));
        cairo_rectangle(page->pen, bar.x + x, bar.y, 1, LEGEND_HEIGHT);
        cairo_fill(page->pen);
    }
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

static bool write_flows_png(FILE *stream, pool *scratch, const void *subject)
{
    const heat_map *picture = subject;
    const street_table *table = picture->streets;
    const double *flows = column_named(table, "flow")->values,
                 *hourly = column_named(table, "flow_per_hour")->values;
    keyed_index *order = NULL;
    double hottest = 1;
    if (!ALLOCATE(scratch, order, table->rows.count) || !find_hottest(scratch, table, hourly, &hottest))
        return false;
    for (uint32_t row = 0; row < table->rows.count; row++)
        order[row] = (keyed_index){(uint64_t)flows[table->rows.items[row]], table->rows.items[row]};
    if (!sort_by_key(scratch, order, table->rows.count))
        return false;

    sheet page = start_sheet(table->map, reported_extent(table, picture->with_islands));
    double thickness = line_thickness(&page, table);
    for (uint32_t i = 0; i < table->rows.count; i++) {
        double heat = heat_of(hourly[order[i].index], hottest);
        use_colour(&page, order[i].key > 0 ? colour_of_heat(heat) : from_hex(UNWALKED));
        double width = thickness * (0.18 + 0.82 * heat);
        cairo_set_line_width(page.pen, width);
        cairo_set_line_cap(page.pen, width < ROUNDING_SHOWS_FROM ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
        cairo_set_line_join(page.pen,
                            width < ROUNDING_SHOWS_FROM ? CAIRO_LINE_JOIN_BEVEL : CAIRO_LINE_JOIN_ROUND);
        draw_street(&page, order[i].index);
    }
    cairo_set_line_cap(page.pen, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(page.pen, CAIRO_LINE_JOIN_ROUND);
    char subtitle[256];
    describe_run(picture->crowd, subtitle, sizeof subtitle);
    finish_sheet(&page, "Predicted footfall", subtitle);
    draw_legend(&page, hottest);
    return save_sheet(&page, scratch, stream);
}

result_file flows_png(const heat_map *picture)
{
    return (result_file){"flows.png", write_flows_png, picture};
}
