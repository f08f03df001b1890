/* trajectories.csv: a row wherever a tracked agent starts, stops or changes direction. */
#include "base/sort.h"
#include "write/write.h"

typedef struct {
    FILE *stream;
    const wend_crowd *crowd;
    const point *line;   /* The stride's street, in metres... */
    const point *placed; /* ...and as it is written. */
    uint32_t point_count;
    stride_record stride;
    double last_ms; /* Of the agent's latest row. */
} track_writer;

static void put_row(track_writer *pen, point at, double time_ms)
{
    if (time_ms - pen->last_ms < 1)
        return;
    pen->last_ms = time_ms = round(time_ms);
    int decimals = place_decimals(pen->crowd->map);
    put_after(pen->stream, "", pen->stride.agent, 0);
    put_after(pen->stream, ",", (time_ms - pen->crowd->plan.count_from_ms) / 1000, 3);
    put_after(pen->stream, ",", at.x, decimals);
    put_after(pen->stream, ",", at.y, decimals);
    put_after(pen->stream, ",", pen->stride.trip, 0);
    put_after(pen->stream, ",", pen->stride.side >> 1, 0);
    fputc_unlocked('\n', pen->stream);
}

/* Writes the part of a stride that lies in the counted time. Its first row is the last of the stride before,
 * unless it begins a trip or the track. */
static void put_stride(track_writer *pen, bool is_start)
{
    stride_record s = pen->stride;
    double ms_per_cm = fmax(s.stop_ms - s.start_ms, 1e-3) / fmax(s.stop_cm - s.start_cm, 1);
    double from_ms = fmax(s.start_ms, pen->crowd->plan.count_from_ms),
           until_ms = fmin(s.stop_ms, pen->crowd->now_ms);
    double cm_per_m = pen->crowd->map->streets.items[s.side / 2].length_cm /
                      fmax(line_length(pen->line, pen->point_count), 1e-9);
    double corner_ms =
        s.start_ms - s.start_cm * ms_per_cm; /* When the agent was, or would have been, at the last corner. */
    for (uint32_t i = 1; i < pen->point_count; i++) {
        uint32_t a = s.side % 2 ? pen->point_count - i : i - 1, b = s.side % 2 ? a - 1 : i;
        double takes_ms = fmax(distance(pen->line[a], pen->line[b]) * cm_per_m * ms_per_cm, 1e-9),
               next_ms = corner_ms + takes_ms;
        point step = minus(pen->placed[b], pen->placed[a]);
        if (is_start && (from_ms <= next_ms || i + 1 == pen->point_count)) {
            put_row(pen, moved(pen->placed[a], step, fmin((from_ms - corner_ms) / takes_ms, 1)), from_ms);
            is_start = false;
        }
        if (until_ms <= next_ms || i + 1 == pen->point_count) {
            put_row(pen, moved(pen->placed[a], step, fmin((until_ms - corner_ms) / takes_ms, 1)), until_ms);
            return;
        }
        if (next_ms > from_ms)
            put_row(pen, pen->placed[b], next_ms);
        corner_ms = next_ms;
    }
}

bool write_trajectories(FILE *stream, pool *scratch, const results *what)
{
    const wend_map *map = what->map;
    const stride_record *strides = what->crowd->tracks.strides.items;
    uint32_t count = what->crowd->tracks.strides.count;
    const point *placed = in_source_coordinates(scratch, map, map->points.items, map->points.count);
    keyed_index *order = NULL;
    if (!placed || !ALLOCATE(scratch, order, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        order[i] = (keyed_index){strides[i].agent, i};
    if (!sort_by_key(scratch, order, count))
        return false;

    fputs("agent,time_s,x,y,trip,street\n", stream);
    track_writer pen = {.stream = stream, .crowd = what->crowd, .stride.agent = NONE};
    for (uint32_t i = 0; i < count; i++) {
        stride_record next = strides[order[i].index];
        const street *along = &map->streets.items[next.side / 2];
        bool is_start = next.agent != pen.stride.agent || next.trip != pen.stride.trip;
        pen.last_ms = next.agent == pen.stride.agent ? pen.last_ms : -1;
        pen.stride = next;
        pen.line = map->points.items + along->first_point;
        pen.placed = placed + along->first_point;
        pen.point_count = along->point_count;
        put_stride(&pen, is_start);
    }
    return true;
}
