/* How a builder of guidance fields takes room for one. */
#ifndef WEND_KERNELS_FIELDS_SHELF_H
#define WEND_KERNELS_FIELDS_SHELF_H

#include "kernels/fields/layout.h"

/* The pages that a bundle's fields cover, all of which are within these chapters. */
typedef struct {
    GLOBAL const uint32_t *pages; /* For each chapter and lane: a bit for each page. */
    uint32_t first_chapter, last_chapter;
} coverage;

/* Takes room for one lane's field, and writes its chapters. Its `first_row` is 0 if there is no room. */
static INLINE field_row lay_out_field(GLOBAL shelf_row *shelf, GLOBAL chapter_row *chapters,
                                      GLOBAL const bundle_row *bundle, coverage covered, uint32_t lane)
{
    uint32_t first = NONE, last = 0, page_count = 0;
    for (uint32_t chapter = covered.first_chapter; chapter <= covered.last_chapter; chapter++) {
        uint32_t pages = covered.pages[chapter * LANES + lane];
        first = pages != 0 ? least_of(first, chapter) : first;
        last = pages != 0 ? chapter : last;
        page_count += count_ones(pages);
    }
    field_row field = {0, (uint16_t)first, (uint16_t)(last - first + 1), bundle->unit_bits, bundle->way_bits,
                       0};
    uint32_t page = take_from_counter(&shelf->page_count, page_count),
             row = take_from_counter(&shelf->chapter_count, field.chapter_count + 1U);
    if ((uint64_t)page + page_count > shelf->page_room ||
        (uint64_t)row + field.chapter_count >= shelf->chapter_room)
        return field;
    field.first_row = shelf->chapters_before + row;
    for (uint32_t chapter = first; chapter <= last; chapter++) {
        chapter_row made = {shelf->pages_before + page, covered.pages[chapter * LANES + lane]};
        chapters[row++] = made;
        page += count_ones(made.pages);
    }
    return field;
}

#endif
