/* A batch of agents who use fields, with each of their words in a column of its own, and the look-ups that all
 * its passes share. Each function here is the twin of one in stance.h or guidance.h, and gives the same bits.
 */
#ifndef WEND_KERNELS_CROWD_VECTOR_BATCH_H
#define WEND_KERNELS_CROWD_VECTOR_BATCH_H

#include "kernels/common/vectors.h"
#include "kernels/crowd/step.h"

enum { BATCH = 256, BATCH_ROOM = BATCH + WIDTH };

typedef uint32_t batch_column[BATCH_ROOM];

enum {
    /* The words of an agent_row. */
    COURSE,
    TARGET,
    GOAL_SIDE,
    GOAL_CM,
    KEY,
    PACE_AND_FLAGS,
    FIELD,
    HANDOVER_AND_LEVEL,

    INDEX, /* In its party. */
    DUE_MS,
    KEPT_COLUMNS,

    /* Its next move: a course, and where it starts in that or NONE. */
    NEXT = KEPT_COLUMNS,
    FROM_CM,
    BATCH_COLUMNS
};

typedef struct {
    batch_column items;
    uint32_t count;
} word_list;

typedef struct {
    batch_column of[BATCH_COLUMNS];
    uint32_t count;
    GLOBAL const agent_row *agents; /* Of its party, or NULL if they are in the cache anyway. */
    word_list coming;               /* Those of them who are due, and have yet to be sorted. */
} agent_batch;

/* Before a loop over the columns of a list. */
#define UNROLLED _Pragma("GCC unroll 16")

/* A pass is large, and runs once for many agents. */
#ifdef __OPENCL_VERSION__
#define PASS INLINE
#else
#define PASS __attribute__((noinline, unused))
#endif

/* Asks memory for a quarter of one vector of those who are coming. Four passes that read little each do this,
 * since a processor drops such requests if they come faster than it can serve them. */
static INLINE void fetch_coming(const agent_batch *batch, uint32_t i, uint32_t quarter)
{
    if (batch->agents && i < batch->coming.count)
        UNROLLED for (uint32_t lane = 0; lane < WIDTH / 4; lane++)
            PREFETCH(batch->agents + batch->coming.items[i + quarter * (WIDTH / 4) + lane]);
}

static INLINE void list_lanes(word_list *list, vector words, uint32_t lanes)
{
    append_lanes(list->items, list->count, words, lanes);
    list->count += count_ones(lanes);
}

static INLINE void pad_columns(batch_column *columns, uint32_t column_count, uint32_t count)
{
    UNROLLED for (uint32_t column = 0; column < column_count; column++) pad_list(columns[column], count);
}

/* Moves some lanes of the vector at `first` down to `kept`, in every column. Returns where they end. */
static INLINE uint32_t keep_lanes(batch_column *columns, uint32_t column_count, uint32_t first, uint32_t lanes,
                                  uint32_t kept)
{
    UNROLLED for (uint32_t column = 0; column < column_count; column++)
        append_lanes(columns[column], kept, load_vector(columns[column] + first), lanes);
    return kept + count_ones(lanes);
}

/* What some fields hold for some junctions. */
typedef struct {
    batch_column entries;
    batch_column bits; /* The field's unit_bits, below its way_bits. */
} field_findings;

static INLINE vector fetch_entries(const world *town, vector pages, vector junctions)
{
#define ENTRY_OF_LANE(lane) (uint32_t) page_at(town, page.at[lane])->entries[slot.at[lane]]
    const lane_words page = words_of(pages), slot = words_of(junctions % (uint32_t)PAGE_JUNCTIONS);
    return VECTOR_OF(ENTRY_OF_LANE);
}

/* Each link of the chain of reads has its own loop, so that the processor waits for many at once. */
static PASS void look_up(const world *town, const uint32_t *fields, const uint32_t *wanted, uint32_t count,
                         field_findings *found)
{
    uint32_t *places = found->entries;
    batch_column junctions;
    EACH_VECTOR (i, count) {
        const vector_quad field = fetch_quads(town->fields, load_vector(fields + i) * WORDS_OF(field_row));
        vector junction = load_vector(wanted + i), is_of_base = -field.d;
        if (lanes_in(is_of_base) != 0)
            junction = pick(is_of_base, fetch_words(town->base_ids, junction), junction);
        vector chapter = junction / (uint32_t)CHAPTER_JUNCTIONS - low_half(field.b);
        store_vector(junctions + i, junction);
        store_vector(places + i, field.a + least_each(chapter, high_half(field.b)));
        store_vector(found->bits + i, field.c);
    }
    EACH_VECTOR (i, count) {
        const vector_pair chapter =
            fetch_pairs(town->chapters, load_vector(places + i) * WORDS_OF(chapter_row));
        vector bit =
            splat(1) << load_vector(junctions + i) / (uint32_t)PAGE_JUNCTIONS % (uint32_t)CHAPTER_PAGES;
        store_vector(places + i,
                     (chapter.a + ones_each(chapter.b & (bit - 1U))) & WHERE((chapter.b & bit) == bit));
    }
    EACH_VECTOR (i, count)
        store_vector(found->entries + i,
                     fetch_entries(town, load_vector(places + i), load_vector(junctions + i)));
}

static INLINE vector nearness_each(const field_findings *found, uint32_t i)
{
    return load_vector(found->entries + i) >> high_half(load_vector(found->bits + i));
}

static INLINE vector remembered_each(const field_findings *found, uint32_t i)
{
    return ((uint32_t)MOST_ENTRY - nearness_each(found, i)) << low_half(load_vector(found->bits + i));
}

static INLINE vector_pair fetch_legs(const world *town, const archetype_row *kind, vector targets,
                                     vector levels)
{
    return fetch_pairs(town->legs, (targets * kind->levels + levels) * WORDS_OF(leg_row));
}

static INLINE vector seeming_each(const world *town, const archetype_row *kind, vector flags, vector streets,
                                  vector effort_cm)
{
    vector is_trusted =
        has_any(fetch_words(town->known, streets / 32U) >> streets % 32U, 1) | has_any(flags, EXPLORING);
    return scaled_product(effort_cm, pick(is_trusted, splat(UNIT), splat(kind->unknown_factor)), UNIT_BITS,
                          FAR_CM - 1);
}

#endif
