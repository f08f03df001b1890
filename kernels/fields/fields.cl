/* The kernel that builds guidance fields, a bundle at a time. In the narrow shape a builder is one thread. In
 * the wide shape it is a work-group, whose work-items share out the junctions of one search. */
#include "kernels/fields/shelf.h"

#ifdef WIDE_SHAPE
#define LOCAL __local
#define FIRST_OF_SHARE ((uint32_t)get_local_id(0))
#define SHARERS ((uint32_t)get_local_size(0))
#define await_all() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#else
#define LOCAL
#define FIRST_OF_SHARE 0U
#define SHARERS 1U
#define await_all() ((void)0)
#endif

typedef struct {
    lane_search search;
    GLOBAL uint32_t *frontier; /* Only the wide shape has one. */
    GLOBAL uint32_t *covered;  /* For each chapter and lane: a bit for each page. Zero between bundles. */
    uint32_t junction_count;
    GLOBAL shelf_row *shelf;
    GLOBAL field_row *fields; /* For each junction. */
    GLOBAL chapter_row *chapters;
    GLOBAL page_row *pages;
} field_builder;

/* What the sharers of a bundle tell each other. */
typedef struct {
    uint32_t reached_count, frontier_end;
    uint32_t first_chapter, last_chapter;
    field_row fields[LANES];
} notice_board;

#ifdef WIDE_SHAPE

static INLINE void call_on_neighbours(const field_builder *own, LOCAL notice_board *board, uint32_t junction)
{
    const lane_search *search = &own->search;
    for (uint32_t w = search->first_way[junction]; w < search->first_way[junction + 1]; w++) {
        uint32_t to = search->passages[w].to, state = atomic_xchg(search->queued + to, FIRST_QUEUED);
        if (state == UNREACHED)
            search->reached[atomic_inc(&board->reached_count)] = to;
        if (state != FIRST_QUEUED)
            own->frontier[atomic_inc(&board->frontier_end) % own->junction_count] = to;
    }
}

/* Returns whether any lane of `best` is nearer than the junction has been so far. */
static INLINE bool ask_neighbours(const lane_search *search, uint32_t junction, nearness_row *best)
{
    bool improves = false;
    *best = search->nearness[junction];
    for (uint32_t w = search->first_way[junction]; w < search->first_way[junction + 1]; w++) {
        passage_row passage = search->passages[w];
        uint16_t length = length_in_units(passage.out_cm, search->unit_bits);
        EACH_LANE (lane) {
            uint16_t offered = nearness_after(search->nearness[passage.to].lanes[lane], length);
            improves |= offered > best->lanes[lane];
            best->lanes[lane] = nearer_of(offered, best->lanes[lane]);
        }
    }
    return improves;
}

/* Bellman and Ford's search. All read, and then all write. */
static INLINE void search_bundle(const field_builder *own, GLOBAL const bundle_row *bundle,
                                 LOCAL notice_board *board)
{
    const lane_search *search = &own->search;
    for (uint32_t lane = FIRST_OF_SHARE; lane < LANES && bundle->hubs[lane] != NONE; lane += SHARERS) {
        search->nearness[bundle->hubs[lane]].lanes[lane] = (uint16_t)bundle->nearness;
        search->queued[bundle->hubs[lane]] = RESTING;
        search->reached[atomic_inc(&board->reached_count)] = bundle->hubs[lane];
    }
    await_all();
    for (uint32_t lane = FIRST_OF_SHARE; lane < LANES && bundle->hubs[lane] != NONE; lane += SHARERS)
        call_on_neighbours(own, board, bundle->hubs[lane]);
    for (uint32_t first = 0, count = 1; count > 0; first += count) {
        await_all();
        count = least_of(board->frontier_end - first, SHARERS);
        uint32_t junction = NONE;
        nearness_row best;
        bool improves = false;
        if (FIRST_OF_SHARE < count) {
            junction = own->frontier[(first + FIRST_OF_SHARE) % own->junction_count];
            search->queued[junction] = RESTING;
            improves = ask_neighbours(search, junction, &best);
        }
        await_all();
        if (improves) {
            search->nearness[junction] = best;
            call_on_neighbours(own, board, junction);
        }
    }
}

static INLINE void note_pages(const field_builder *own, LOCAL notice_board *board, uint32_t junction)
{
    uint32_t chapter = junction / CHAPTER_JUNCTIONS;
    atomic_min(&board->first_chapter, chapter);
    atomic_max(&board->last_chapter, chapter);
    for (uint32_t lane = 0; lane < LANES; lane++)
        if (own->search.nearness[junction].lanes[lane] != 0)
            atomic_or(own->covered + (chapter * LANES + lane), page_bit(junction));
}

#else

static INLINE void search_bundle(const field_builder *own, GLOBAL const bundle_row *bundle, notice_board *board)
{
    search_queue queue;
    start_queue(&queue, bundle->nearness);
    for (uint32_t lane = 0; lane < LANES && bundle->hubs[lane] != NONE; lane++)
        start_lane(&own->search, &queue, lane, bundle->hubs[lane], (uint16_t)bundle->nearness);
    finish_search(&own->search, &queue);
    board->reached_count = queue.reached_count;
}

static INLINE void note_pages(const field_builder *own, notice_board *board, uint32_t junction)
{
    uint32_t chapter = junction / CHAPTER_JUNCTIONS, bit = page_bit(junction);
    GLOBAL uint32_t *covered = own->covered + (uint64_t)chapter * LANES;
    GLOBAL const nearness_row *here = own->search.nearness + junction;
    board->first_chapter = least_of(board->first_chapter, chapter);
    board->last_chapter = most_of(board->last_chapter, chapter);
    EACH_LANE (lane)
        covered[lane] |= bit & (0U - (here->lanes[lane] != 0));
}

#endif

static INLINE void find_entries(const lane_search *search, uint32_t way_bits, uint32_t junction,
                                uint16_t *entries)
{
    GLOBAL const nearness_row *here = search->nearness + junction;
    uint16_t factor = (uint16_t)(1U << way_bits);
    EACH_LANE (lane)
        entries[lane] = (uint16_t)(here->lanes[lane] * factor);
    uint32_t first = search->first_way[junction], count = search->first_way[junction + 1] - first;
    for (uint32_t place = 0; place < count && count <= way_bits; place++) {
        passage_row passage = search->passages[first + place];
        uint16_t bit = (uint16_t)((uint32_t)(passage.out_cm < FAR_CM) << place);
        EACH_LANE (lane)
            entries[lane] |= search->nearness[passage.to].lanes[lane] > here->lanes[lane] ? bit : 0;
    }
}

static INLINE void write_entries(const field_builder *own, LOCAL const notice_board *board, uint32_t way_bits,
                                 uint32_t pages_before, uint32_t chapters_before, uint32_t junction)
{
    uint16_t entries[LANES];
    find_entries(&own->search, way_bits, junction, entries);
    uint32_t lanes = 0, before = page_bit(junction) - 1;
    EACH_LANE (lane)
        lanes |= (uint32_t)(own->search.nearness[junction].lanes[lane] != 0) << lane;
    for (; lanes != 0; lanes &= lanes - 1) {
        uint32_t lane = trailing_zeros(lanes);
        chapter_row chapter = own->chapters[board->fields[lane].first_row - board->fields[lane].first_chapter +
                                            junction / CHAPTER_JUNCTIONS - chapters_before];
        own->pages[chapter.first_page + count_ones(chapter.pages & before) - pages_before]
            .entries[junction % PAGE_JUNCTIONS] = entries[lane];
    }
}

static INLINE void build_bundle(field_builder *own, GLOBAL const bundle_row *bundle, LOCAL notice_board *board)
{
    own->search.unit_bits = bundle->unit_bits;
    if (FIRST_OF_SHARE == 0) {
        board->reached_count = board->frontier_end = board->last_chapter = 0;
        board->first_chapter = NONE;
    }
    await_all();
    search_bundle(own, bundle, board);
    uint32_t reached_count = board->reached_count, has_room = 1;
    for (uint32_t i = FIRST_OF_SHARE; i < reached_count; i += SHARERS)
        note_pages(own, board, own->search.reached[i]);
    await_all();
    const coverage covered = {own->covered, board->first_chapter, board->last_chapter};
    for (uint32_t lane = FIRST_OF_SHARE; lane < LANES && bundle->hubs[lane] != NONE; lane += SHARERS)
        board->fields[lane] = lay_out_field(own->shelf, own->chapters, bundle, covered, lane);
    await_all();
    for (uint32_t lane = 0; lane < LANES && bundle->hubs[lane] != NONE; lane++)
        has_room &= board->fields[lane].first_row != 0;
    uint32_t pages_before = own->shelf->pages_before, chapters_before = own->shelf->chapters_before;
    for (uint32_t i = FIRST_OF_SHARE; has_room && i < reached_count; i += SHARERS)
        write_entries(own, board, bundle->way_bits, pages_before, chapters_before, own->search.reached[i]);
    for (uint32_t lane = FIRST_OF_SHARE; has_room && lane < LANES && bundle->hubs[lane] != NONE;
         lane += SHARERS)
        own->fields[bundle->hubs[lane]] = board->fields[lane];
    await_all();
    for (uint32_t i = FIRST_OF_SHARE; i < reached_count; i += SHARERS)
        forget_junction(&own->search, own->search.reached[i]);
    for (uint32_t i = board->first_chapter * LANES + FIRST_OF_SHARE; i < (board->last_chapter + 1) * LANES;
         i += SHARERS)
        own->covered[i] = 0;
}

/* The tables of `all` are those of all builders. Its search's `queued` is the start of their lists. */
static INLINE field_builder for_builder(field_builder all, uint64_t builder)
{
    uint64_t rows = all.junction_count + 1U;
    GLOBAL uint32_t *lists = all.search.queued + builder * rows * FIELD_LISTS;
    all.search.nearness += builder * rows;
    all.search.queued = lists + LIST_QUEUED * rows;
    all.search.reached = lists + LIST_REACHED * rows;
    all.frontier = lists + LIST_FRONTIER * rows;
    all.covered += builder * chapters_for(all.junction_count) * LANES;
    return all;
}

#ifdef __OPENCL_VERSION__

/* Builds the bundles from `first` up to `end`. In the wide shape there is a work-group for each. */
__kernel void build_fields(GLOBAL const uint32_t *restrict first_way,
                           GLOBAL const passage_row *restrict passages,
                           GLOBAL const bundle_row *restrict bundles, GLOBAL nearness_row *nearness,
                           GLOBAL uint32_t *lists, GLOBAL uint32_t *covered, GLOBAL shelf_row *shelf,
                           GLOBAL field_row *fields, GLOBAL chapter_row *chapters, GLOBAL page_row *pages,
                           uint32_t junction_count, uint32_t first, uint32_t end)
{
    LOCAL notice_board board;
    const field_builder all = {{first_way, passages, nearness, lists, lists, 0},
                               lists,
                               covered,
                               junction_count,
                               shelf,
                               fields,
                               chapters,
                               pages};
    field_builder own = for_builder(all, get_group_id(0));
    uint32_t bundle = first + (uint32_t)get_group_id(0);
#ifdef WIDE_SHAPE
    build_bundle(&own, bundles + bundle, &board);
#else
    for (; bundle < end; bundle += (uint32_t)get_num_groups(0))
        build_bundle(&own, bundles + bundle, &board);
#endif
}

#endif
