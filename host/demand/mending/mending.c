#include "demand/mending/mending.h"

#include "base/pool.h"
#include "demand/mending/resurvey.h"

/* The spots lie by component. Each component must still be one piece, of its own, and in its place among the
 * others. */
static bool carry_spots(pool *memory, const overlay *edit, const demand *before, demand *after,
                        bool *keeps_pieces)
{
    uint32_t last_before = NONE, last_after = NONE;
    after->spots = (spot_list){0};
    if (!RESERVE(memory, after->spots, before->spots.count))
        return false;
    *keeps_pieces = true;
    for (const spot_row *spot = before->spots.items;
         *keeps_pieces && spot < before->spots.items + before->spots.count; spot++) {
        spot_row carried = *spot;
        carried.street = edit->kept_as[spot->street];
        if (carried.street == NONE)
            carried = carry_spot(edit, *spot);
        after->spots.items[after->spots.count++] = carried;
        uint32_t was = piece_of_spot(edit->base, *spot), is = piece_of_spot(edit->edited, carried);
        *keeps_pieces = is != NONE && (was == last_before ? is == last_after : is + 1 > last_after + 1);
        last_before = was;
        last_after = is;
    }
    return true;
}

/* An origin that has no zone any more has lost all its trips. */
static bool renumber_origins(pool *memory, const uint32_t *zones_now, const demand *before, demand *after)
{
    memset(&after->origins, 0, sizeof after->origins);
    if (!RESERVE(memory, after->origins, before->origins.count))
        return false;
    after->origins.count = before->origins.count;
    for (kind_demand *kind = after->kinds; kind < after->kinds + MOST_MEMBERS; kind++)
        for (uint32_t o = kind->first_origin; o < kind->end_origin; o++) {
            origin_row origin = before->origins.items[o];
            origin.zone = zones_now[origin.zone];
            after->origins.items[o] = origin;
            if (origin.zone == NONE)
                kind->lost_weight = kind->cut_off_weight += origin.weight;
        }
    return true;
}

static bool mend_zones(pool *memory, pool *scratch, const overlay *edit, const demand *before, demand *after)
{
    uint32_t *zones_now = NULL;
    after->zoning = (zone_tables){.vectors = before->zoning.vectors};
    if (!APPEND_LIST(memory, after->zoning.zones, before->zoning.zones) ||
        !ALLOCATE(scratch, zones_now, before->zoning.zones.count))
        return false;
    for (uint32_t zone = 0; zone < before->zoning.zones.count; zone++)
        zones_now[zone] = zone;
    for (const survey_notes *notes = before->surveys; notes; notes = notes->earlier)
        if (!mend_districts(memory, edit, notes, zones_now, after))
            return false;
    return renumber_origins(memory, zones_now, before, after);
}

bool mend_demand(pool *memory, const overlay *edit, const demand *before, demand *after, bool *is_mended)
{
    pool scratch = new_pool(memory->context);
    *after = *before;
    after->surveys = NULL;
    bool is_sound = carry_spots(memory, edit, before, after, is_mended) &&
                    (!*is_mended || mend_zones(memory, &scratch, edit, before, after));
    pool_free(&scratch);
    return is_sound;
}
