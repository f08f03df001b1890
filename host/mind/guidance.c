#include "mind/guidance.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "base/pool.h"
#include "kernels/crowd/guidance.h"

enum {
    /* What the fields of a junction usually take, with some to spare. Room that is not used costs nothing. */
    USUAL_PAGES = 64,
    USUAL_CHAPTERS = 64,
    JUNCTIONS_AN_ITEM = 4096
};

void return_room(guidance *made)
{
    guidance *lender = made->lender;
    if (!lender)
        return;
    memset(lender->pages.items + lender->pages.count, 0,
           (made->pages.count - lender->pages.count) * sizeof(page_row));
    memset(lender->chapters.items + lender->chapters.count, 0,
           (made->chapters.count - lender->chapters.count) * sizeof(chapter_row));
    lender->is_lent = false;
    made->lender = NULL;
}

/* Replaces tables that are another's by copies. */
static bool copy_tables(pool *memory, size_t wanted, guidance *made)
{
    guidance own = {0};
    if (!RESERVE(memory, own.pages, made->pages.count + wanted) ||
        !RESERVE(memory, own.chapters, made->chapters.count + wanted) ||
        !APPEND_LIST(memory, own.pages, made->pages) || !APPEND_LIST(memory, own.chapters, made->chapters))
        return false;
    return_room(made);
    made->pages = own.pages;
    made->chapters = own.chapters;
    return true;
}

static bool need_room(pool *memory, size_t wanted, guidance *made)
{
    bool has_it = made->pages.count + wanted <= made->pages.capacity &&
                  made->chapters.count + wanted <= made->chapters.capacity;
    if (made->lender && !has_it && !copy_tables(memory, wanted, made))
        return false;
    return RESERVE(memory, made->pages, wanted) && RESERVE(memory, made->chapters, wanted);
}

/* Has the back end build what the tables have room for, and makes more room until it has built all. */
static bool build_fields(pool *memory, const backend *engine, const guidance_job *job)
{
    field_plan *plan = job->current;
    guidance *made = job->made;
    field_row *fields = made->fields.items + plan->first_field;
    for (size_t wanted = job->map->junctions.count + (size_t)CHAPTER_PAGES; plan->bundles.count > 0;) {
        if (!need_room(memory, wanted, made))
            return false;
        shelf_row shelf = {0,
                           0,
                           made->pages.capacity - made->pages.count,
                           made->chapters.capacity - made->chapters.count,
                           made->pages.count,
                           made->chapters.count};
        const field_job work = {job->map->net.first_way,
                                plan->passages,
                                job->map->junctions.count,
                                plan->bundles.items,
                                plan->bundles.count,
                                &shelf,
                                fields,
                                made->chapters.items + made->chapters.count,
                                made->pages.items + made->pages.count,
                                job->chordal.rung_count > 0 ? &job->chordal : NULL};
        bool is_built = engine->ops->build_fields(engine, &work);
        made->pages.count += least_of(shelf.page_count, shelf.page_room);
        made->chapters.count += least_of(shelf.chapter_count, shelf.chapter_room);
        if (!is_built)
            return false;
        plan->bundles.count = 0;
        for (const bundle_row *bundle = work.bundles; bundle < work.bundles + work.bundle_count; bundle++)
            if (fields[bundle->hubs[0]].first_row == 0)
                plan->bundles.items[plan->bundles.count++] = *bundle;
        wanted *= plan->bundles.count == work.bundle_count ? 2 : 1;
    }
    return true;
}

/* By the triangle inequality, whoever is no farther from the coarse hub than the fine field has left of its
 * reach there is within the fine field. A coarser unit never makes a walk shorter. 0 if the coarse hub is out
 * of reach. */
static uint16_t find_handover(const guidance_job *job, const world *town, uint32_t coarse_hub,
                              uint32_t fine_hub)
{
    const field_plan *plan = job->current;
    const bundle_row *coarse = &plan->notes->shapes[plan->notes->hubs.own_level[coarse_hub]];
    field_row fine = job->made->fields.items[plan->first_field + fine_hub];
    uint32_t left = nearness_at(town, fine, coarse_hub);
    if (coarse_hub == fine_hub || left == 0)
        return left > 0;
    return (uint16_t)(coarse->nearness -
                      least_of((left - 1) << fine.unit_bits >> coarse->unit_bits, coarse->nearness - 1));
}

static void note_changed_level(const guidance_job *job, uint32_t j, const leg_row *legs)
{
    const field_plan *plan = job->current;
    const order_notes *earlier = plan->earlier;
    uint32_t base_j = job->edit->base_ids[j], base_count = job->map->base->junctions.count, level = 0;
    if (base_j == NONE || earlier->useful_level != plan->order->useful_level)
        return;
    const leg_row *had = job->earlier->legs.items + earlier->first_leg + (size_t)base_j * earlier->hubs.levels;
    while (level + 1 < least_of(earlier->hubs.levels, plan->order->levels) &&
           job->made->fields.items[legs[level].field].is_of_base &&
           job->edit->base_ids[legs[level].field - plan->first_field] == had[level].field % base_count &&
           legs[level].handover == had[level].handover)
        level++;
    plan->notes->changed_levels[base_j] = (uint16_t)level;
}

static bool plan_legs(void *shared, uint32_t worker, uint32_t item)
{
    const guidance_job *job = shared;
    const field_plan *plan = job->current;
    const world town = {.chapters = job->made->chapters.items,
                        .pages = job->made->pages.items,
                        .base_ids = job->edit ? job->edit->base_ids : NULL};
    uint32_t levels = plan->notes->hubs.levels, count = job->map->junctions.count;
    bool is_sound = true;
    (void)worker;
    for (uint32_t j = item * JUNCTIONS_AN_ITEM; j < least_of((item + 1) * JUNCTIONS_AN_ITEM, count); j++) {
        leg_row *legs = job->made->legs.items + plan->order->first_leg + (size_t)j * levels;
        for (uint32_t level = 0, finer = j; level < levels; level++) {
            uint32_t hub = plan->notes->hubs.nearest[(size_t)level * count + j];
            legs[level] =
                (leg_row){plan->first_field + hub, find_handover(job, &town, hub, finer), (uint16_t)level};
            is_sound &= legs[level].handover > 0;
            finer = hub;
        }
        is_sound &= nearness_at(&town, job->made->fields.items[legs[levels - 1].field], j) > 0;
        if (job->edit && plan->earlier)
            note_changed_level(job, j, legs);
    }
    return is_sound || fail(job->map->memory.context, WEND_BAD_INPUT,
                            "the map has a shortest path of over 20,000 streets, which is the limit");
}

static bool start_tables(pool *memory, const guidance_job *job)
{
    guidance *made = job->made, *earlier = job->earlier;
    uint32_t count = job->map->junctions.count;
    size_t field_count = (size_t)job->order_count * count;
    if (!earlier) {
        bool has_room =
            RESERVE(memory, made->pages, field_count * USUAL_PAGES) &&
            RESERVE(memory, made->chapters,
                    field_count * least_of(chapters_for(count) + 1, USUAL_CHAPTERS) + 2 * (size_t)count);
        made->pages.count = made->chapters.count = 1;
        return has_room;
    }
    made->pages = earlier->pages;
    made->chapters = earlier->chapters;
    if (earlier->is_lent)
        return copy_tables(memory, field_count * USUAL_PAGES, made);
    made->lender = earlier;
    earlier->is_lent = true;
    return true;
}

static bool build_all(pool *memory, const backend *engine, guidance_job *job)
{
    guidance *made = job->made;
    uint32_t count = job->map->junctions.count;
    size_t leg_count = 0;
    for (uint32_t i = 0; i < job->order_count; i++)
        leg_count += (size_t)count * job->plans[i].order->levels;
    if (!RESERVE(memory, made->legs, leg_count) || !start_tables(memory, job))
        return false;
    for (job->current = job->plans; job->current < job->plans + job->order_count; job->current++) {
        field_plan *plan = job->current;
        plan->notes->first_leg = plan->order->first_leg = made->legs.count;
        plan->notes->useful_level = plan->order->useful_level;
        made->legs.count += count * plan->order->levels;
        if ((plan->earlier &&
             !ALLOCATE(memory, plan->notes->changed_levels, (size_t)job->map->base->junctions.count)) ||
            !build_fields(memory, engine, job) ||
            !run_in_parallel(
                memory->context,
                (parallel_loop){.count = divide_up(count, JUNCTIONS_AN_ITEM), .work = plan_legs, .job = job}))
            return false;
        pool_free(&plan->memory);
    }
    return true;
}

/* Hubs are spaced as if a one-way street were as long as the way round it, which any edit may change. */
static bool mark_changes(pool *scratch, const field_order *orders, guidance_job *job)
{
    const street_map *map = job->map;
    if (!ALLOCATE(scratch, job->is_changed, map->junctions.count))
        return false;
    for (const uint32_t *j = job->edit->touched.items; j < job->edit->touched.items + job->edit->touched.count;
         j++)
        if (job->edit->junction_of[*j] != NONE)
            job->is_changed[job->edit->junction_of[*j]] = true;
    for (const field_order *order = orders; order < orders + job->order_count; order++)
        for (uint32_t id = 0; id < map->streets.count; id++)
            if (order->map->barred_side[id] != NONE)
                job->is_changed[map->streets.items[id].from] = job->is_changed[map->streets.items[id].to] =
                    true;
    return true;
}

static bool start_plans(pool *memory, pool *scratch, field_order *orders, guidance_job *job)
{
    const street_map *map = job->map;
    guidance *made = job->made;
    overlay *edit = NULL;
    if (map->base && !job->earlier &&
        (!ALLOCATE(scratch, edit, 1) || !make_overlay(scratch, map, edit) ||
         !(job->base_candidates = order_candidates(scratch, map->base))))
        return false;
    job->edit = edit ? edit : job->edit;
    job->candidates = order_candidates(scratch, map);
    if (!job->candidates || (map->base && !mark_changes(scratch, orders, job)) ||
        !ALLOCATE(memory, made->notes, job->order_count) ||
        !RESERVE(memory, made->fields, (size_t)job->order_count * map->junctions.count) ||
        !ALLOCATE(scratch, job->plans, job->order_count))
        return false;
    for (uint32_t i = 0; i < job->order_count; i++) {
        job->plans[i] = (field_plan){.memory = new_pool(memory->context),
                                     .kept_memory = new_pool(memory->context),
                                     .order = &orders[i],
                                     .notes = &made->notes[i],
                                     .earlier = job->earlier ? &job->earlier->notes[i] : NULL,
                                     .first_field = made->fields.count};
        made->fields.count += map->junctions.count;
    }
    return true;
}

bool make_guidance(pool *memory, const backend *engine, const street_map *map, field_order *orders,
                   uint32_t order_count, earlier_guidance earlier, guidance *made)
{
    wend_context *context = memory->context;
    pool scratch = new_pool(context);
    *made = (guidance){.order_count = order_count};
    guidance_job job = {.map = map,
                        .edit = earlier.edit,
                        .earlier = earlier.fields,
                        .order_count = order_count,
                        .chordal_memory = new_pool(context),
                        .made = made};
    bool built =
        start_plans(memory, &scratch, orders, &job) &&
        run_in_parallel(context, (parallel_loop){"choosing hubs", "mental maps",
                                                 order_count + engine->sweeps_fields, plan_fields, &job}) &&
        build_all(memory, engine, &job);
    for (uint32_t i = 0; job.plans && i < order_count; i++) {
        pool_free(&job.plans[i].memory);
        pool_merge(memory, &job.plans[i].kept_memory);
    }
    if (!built)
        return_room(made);
    pool_free(&job.chordal_memory);
    pool_free(&scratch);
    return built;
}
