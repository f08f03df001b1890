/* Guidance fields, as the kernel that builds them and the agents who follow them both see them.
 *
 * A field has an entry for each junction within reach of its hub. The entry's upper bits are the junction's
 * nearness: how many units of the reach are left there. Any lower bits are one for each way out that comes
 * nearer, which saves looking along the others; they are all 0 at the hub, and where a junction has more ways
 * than there are bits. An entry of 0 is beyond the reach.
 *
 * Junctions that are neighbours mostly have neighbouring numbers. So entries are kept in pages of consecutive
 * junctions, and a field has only the pages that it covers. A chapter says which of a run of pages those are.
 */
#ifndef WEND_KERNELS_FIELDS_LAYOUT_H
#define WEND_KERNELS_FIELDS_LAYOUT_H

#include "kernels/common/lane_search.h"

enum {
    PAGE_JUNCTIONS = 16,
    CHAPTER_PAGES = 32,
    CHAPTER_JUNCTIONS = PAGE_JUNCTIONS * CHAPTER_PAGES,
    MOST_ENTRY = 0xffff,
    WAY_BITS = 4 /* In the fields that have any. */
};

/* The first page of all is empty, and stands for each that a field lacks. */
typedef struct {
    uint16_t entries[PAGE_JUNCTIONS];
} page_row;

typedef struct {
    uint32_t first_page;
    uint32_t pages; /* A bit for each that the field has. */
} chapter_row;

/* An empty chapter follows a field's own, and stands for all that lie outside them. */
typedef struct {
    uint32_t first_row; /* Among the chapters. 0 until the field is built. */
    uint16_t first_chapter, chapter_count;
    uint16_t unit_bits; /* Each street's length is rounded up to units of 2^unit_bits cm. */
    uint16_t way_bits;
    uint32_t is_of_base; /* It was built before an edit, so it goes by the numbers that junctions had then. */
} field_row;

/* Neighbouring hubs whose fields reach as far, and are built together. */
typedef struct {
    uint32_t hubs[LANES]; /* NONE fills it up. */
    uint32_t nearness;    /* At a hub. */
    uint16_t unit_bits, way_bits;
} bundle_row;

/* Where builders put what they make. The counts go on past the room, and a bundle that does not fit is left. */
typedef struct {
    uint32_t page_count, chapter_count;
    uint32_t page_room, chapter_room;
    uint32_t pages_before, chapters_before; /* Rows of the whole tables that lie before these. */
} shelf_row;

/* A builder's lists, each with room for every junction. */
enum { LIST_QUEUED, LIST_REACHED, LIST_FRONTIER, FIELD_LISTS };

static INLINE uint32_t chapters_for(uint32_t junction_count)
{
    return junction_count / CHAPTER_JUNCTIONS + 1;
}

static INLINE uint32_t page_bit(uint32_t junction)
{
    return 1U << junction / PAGE_JUNCTIONS % CHAPTER_PAGES;
}

static INLINE uint32_t chapter_index(field_row field, uint32_t junction)
{
    return field.first_row + least_of(junction / CHAPTER_JUNCTIONS - field.first_chapter, field.chapter_count);
}

static INLINE uint32_t page_number(chapter_row chapter, uint32_t junction)
{
    uint32_t bit = page_bit(junction);
    return (chapter.first_page + count_ones(chapter.pages & (bit - 1))) & (0U - ((chapter.pages & bit) != 0));
}

#endif
