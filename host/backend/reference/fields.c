/* Guidance fields, by Dijkstra's algorithm from one hub at a time. It leaves the entries' bits for ways at 0,
 * and never reads them. */
#include "backend/reference/reference.h"
#include "base/context.h"
#include "base/pool.h"

static void measure_in_units(const field_job *job, uint32_t unit_bits, network *toward)
{
    uint32_t unit_cm = 1U << unit_bits;
    for (uint32_t w = 0; w < job->first_way[job->junction_count]; w++) {
        passage_row passage = job->passages[w];
        toward->ways[w].to = passage.to;
        toward->ways[w].length_cm =
            passage.back_cm == FAR_CM ? FAR_CM : (passage.back_cm + unit_cm - 1) / unit_cm;
    }
}

/* False if there may be no room for it. */
static bool store_field(const field_job *job, const bundle_row *bundle, const path_search *search,
                        field_row *field)
{
    shelf_row *shelf = job->shelf;
    uint32_t first = NONE, last = 0;
    for (uint32_t i = 0; i < search->reached_count; i++) {
        first = least_of(first, search->reached[i] / CHAPTER_JUNCTIONS);
        last = most_of(last, search->reached[i] / CHAPTER_JUNCTIONS);
    }
    if (shelf->chapter_count + (last - first + 2) > shelf->chapter_room ||
        shelf->page_count + search->reached_count > shelf->page_room)
        return false;
    *field = (field_row){shelf->chapters_before + shelf->chapter_count,
                         (uint16_t)first,
                         (uint16_t)(last - first + 1),
                         bundle->unit_bits,
                         bundle->way_bits,
                         0};
    chapter_row *chapters = job->chapters + shelf->chapter_count;
    shelf->chapter_count += last - first + 2;
    for (uint32_t i = 0; i < search->reached_count; i++)
        chapters[search->reached[i] / CHAPTER_JUNCTIONS - first].pages |=
            1U << search->reached[i] % CHAPTER_JUNCTIONS / PAGE_JUNCTIONS;
    for (uint32_t c = first; c <= last; c++) {
        chapters[c - first].first_page = shelf->pages_before + shelf->page_count;
        for (uint32_t page = 0; page < CHAPTER_PAGES; page++) {
            if (!(chapters[c - first].pages >> page & 1))
                continue;
            page_row *row = &job->pages[shelf->page_count++];
            for (uint32_t i = 0, j = c * CHAPTER_JUNCTIONS + page * PAGE_JUNCTIONS; i < PAGE_JUNCTIONS;
                 i++, j++)
                if (j < job->junction_count && search->distance_cm[j] < bundle->nearness)
                    row->entries[i] =
                        (uint16_t)((bundle->nearness - search->distance_cm[j]) << bundle->way_bits);
        }
    }
    return true;
}

static bool build_all(pool *scratch, const field_job *job)
{
    network toward = {job->junction_count, job->first_way[job->junction_count] / 2, (uint32_t *)job->first_way,
                      NULL};
    path_search search;
    if (!ALLOCATE(scratch, toward.ways, 2 * (size_t)toward.street_count) ||
        !make_search(scratch, &toward, &search))
        return false;
    for (const bundle_row *bundle = job->bundles; bundle < job->bundles + job->bundle_count; bundle++) {
        field_row fields[LANES];
        uint32_t count = 0;
        if (bundle == job->bundles || bundle->unit_bits != bundle[-1].unit_bits)
            measure_in_units(job, bundle->unit_bits, &toward);
        for (; count < LANES && bundle->hubs[count] != NONE; count++) {
            search_around(&search, bundle->hubs[count], bundle->nearness - 1);
            if (!store_field(job, bundle, &search, &fields[count]))
                return true;
        }
        while (count-- > 0)
            job->fields[bundle->hubs[count]] = fields[count];
        if (!report_progress(scratch->context, "building mental maps", "bundles",
                             (double)(bundle - job->bundles), job->bundle_count))
            return false;
    }
    return true;
}

bool reference_build_fields(const backend *engine, const field_job *job)
{
    pool scratch = new_pool(engine->context);
    bool built = build_all(&scratch, job);
    pool_free(&scratch);
    return built;
}
