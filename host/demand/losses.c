#include "demand/losses.h"

#include "base/pool.h"

/* Each piece of the base goes on as whichever piece of the edited map has most of it. */
static bool measure_cut_off(const ground *town, const overlay *edit, demand *after)
{
    double *length_m = NULL, *kept_m = NULL;
    if (!ALLOCATE(town->memory, length_m, edit->edited->junctions.count) ||
        !ALLOCATE(town->memory, kept_m, town->map->junctions.count))
        return false;
    for (uint32_t i = 0; i < town->spots.count; i++) {
        spot_row spot = town->spots.items[i];
        uint32_t piece = after->pieces.items[i];
        after->cut_off_m += piece == NONE || after->spots.items[i].span_cm > 0 ? spot.span_cm / 100.0 : 0;
        if (piece != NONE && after->spots.items[i].span_cm > 0)
            length_m[piece] += spot.span_cm / 100.0;
    }
    for (uint32_t i = 0; i < town->spots.count; i++) {
        double *kept = &kept_m[piece_of_spot(town->map, town->spots.items[i])];
        *kept = after->pieces.items[i] == NONE ? *kept : fmax(*kept, length_m[after->pieces.items[i]]);
    }
    for (uint32_t piece = 0; piece < town->map->junctions.count; piece++)
        after->cut_off_m -= kept_m[piece];
    after->cut_off_m = fmax(round(after->cut_off_m), 0);
    return true;
}

/* It draws some of the trips that each origin used to make. */
static void count_kind(const overlay *edit, uint32_t ground_spots, const demand *before, bool is_table,
                       kind_demand *kind, const demand *after)
{
    enum { DRAWS = 1 << 14 };
    uint32_t each = DRAWS / most_of(kind->end_origin - kind->first_origin, 1) + 1;
    for (uint32_t o = kind->first_origin; o < kind->end_origin; o++) {
        origin_row origin = before->origins.items[o];
        uint32_t piece = after->pieces.items[origin.spot], parted = 0;
        for (uint32_t n = 0; n < each; n++) {
            uint32_t key = luck_of(origin.luck, n), goal = NONE;
            draw_goals(before, &origin.zone, &key, 1, &goal);
            uint32_t goal_piece =
                goal < ground_spots ? after->pieces.items[goal]
                                    : piece_of_spot(edit->edited, carry_spot(edit, before->spots.items[goal]));
            parted += piece == NONE || goal_piece != piece;
        }
        double share = after->origins.items[o].zone == NONE ? 1 : (double)parted / each;
        kind->cut_off_weight += share * origin.weight;
        kind->lost_weight += (is_table || after->origins.items[o].zone == NONE ? share : 0) * origin.weight;
    }
}

bool count_losses(pool *memory, const ground *town, const overlay *edit, const demand *before, demand *after)
{
    for (uint32_t i = 0; i < after->spots.count; i++)
        if (!PUSH(memory, after->pieces, piece_of_spot(edit->edited, after->spots.items[i])))
            return false;
    for (kind_demand *kind = after->kinds; kind < after->kinds + MOST_MEMBERS; kind++)
        count_kind(edit, town->spots.count, before, kind->table_period_s > 0, kind, after);
    return measure_cut_off(town, edit, after);
}
