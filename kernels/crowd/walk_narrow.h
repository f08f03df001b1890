/* How a processor's thread takes a party of agents through a window.
 *
 * A decision is a chain of reads, each at a place that the one before names, with branches that no processor
 * can predict. So a thread takes a batch of agents through one link of the chain at a time, in a short loop
 * that asks memory for what the next loop reads. Where agents differ, a loop sorts them into lists and does not
 * branch. Agents do not affect each other within a window, so the order changes no result. Only the usual cases
 * are spread out like this; the rest go through step_agent(). */
#ifndef WEND_KERNELS_WALK_NARROW_H
#define WEND_KERNELS_WALK_NARROW_H

#include "kernels/crowd/step.h"

enum { BATCH = 128, STARTERS = 48, SCANNED_AT_ONCE = 32 };

typedef struct {
    uint32_t indices[BATCH + 2 * STARTERS + 1];
    uint32_t count;
} agent_list;

static INLINE void list_if(agent_list *list, uint32_t index, bool wanted)
{
    list->indices[list->count] = index;
    list->count += wanted;
}

/* Lists who is due from `first` on, while the list has room. Returns where it stopped. */
static INLINE uint32_t list_due(const party *group, uint32_t first, uint32_t end, uint32_t room,
                                agent_list *due)
{
    uint32_t before = due->count, count = before;
    for (; count + SCANNED_AT_ONCE <= room && first + SCANNED_AT_ONCE <= end; first += SCANNED_AT_ONCE) {
        GLOBAL const uint32_t *due_ms = group->due_ms + first;
        uint32_t bits = 0;
        AS_VECTORS for (uint32_t bit = 0; bit < SCANNED_AT_ONCE; bit++) bits |=
            (uint32_t)(due_ms[bit] < group->until_ms) << bit;
        for (; bits != 0; bits &= bits - 1)
            due->indices[count++] = first + trailing_zeros(bits);
    }
    for (due->count = count; due->count < room && first < end && first + SCANNED_AT_ONCE > end; first++)
        list_if(due, first, group->due_ms[first] < group->until_ms);
    for (uint32_t i = before; i < due->count; i++)
        PREFETCH(group->agents + due->indices[i]);
    return first;
}

static INLINE void prefetch_course(const world *town, const party *group, uint32_t course)
{
    PREFETCH(town->courses + course);
    PREFETCH(town->conditions + course);
    PREFETCH(group->tallies + course);
}

/* Sorts those who are due by what they do next. Those who arrive, and the unusual, are dealt with here. */
static INLINE void sort_due(const world *town, const cohort_row *cohort, const party *group, agent_list *due,
                            agent_list *deciders, agent_list *starters, step_counts *counts)
{
    agent_list walkers, arrivers, others;
    uint32_t starting = starters->count, walking = 0, arriving = 0, unusual = 0, deciding = deciders->count;
    for (uint32_t i = 0, count = due->count; i < count; i++) {
        uint32_t index = due->indices[i];
        uint32_t flags = group->agents[index].flags & (STARTED | ARRIVING | PARKED | BETWEEN_JUNCTIONS);
        starters->indices[starting] = walkers.indices[walking] = arrivers.indices[arriving] =
            others.indices[unusual] = index;
        starting += flags == 0;
        walking += flags == STARTED;
        arriving += flags == (STARTED | ARRIVING);
        unusual += flags >= PARKED;
        prefetch_course(town, group, group->agents[index].course & (0U - (flags & STARTED)));
    }
    for (uint32_t i = 0; i < walking; i++) {
        uint32_t index = walkers.indices[i];
        const agent_row agent = group->agents[index];
        GLOBAL const course_row *walked = town->courses + agent.course;
        bool is_usual = !(walked->flags & GOES_ON) & !town->conditions[agent.course].is_near_a_queue &
                        !gives_up(&cohort->archetype, &agent, walked->to);
        if (uses_fields(cohort->archetype.strategy))
            PREFETCH(town->fields + agent.plan.leg.field);
        else
            PREFETCH(group->trails + index);
        deciders->indices[deciding] = others.indices[unusual] = index;
        deciding += is_usual;
        unusual += !is_usual;
    }
    deciders->count = deciding;
    starters->count = starting;
    due->count = 0;
    for (uint32_t i = 0; i < arriving; i++) {
        const agent_row agent = group->agents[arrivers.indices[i]];
        end_trip(cohort, group, arrivers.indices[i], &agent, true, counts);
    }
    for (uint32_t i = 0; i < unusual; i++)
        list_if(due, others.indices[i], step_agent(town, cohort, group, others.indices[i], counts));
}

/* A guided agent at a junction. */
typedef struct {
    GLOBAL const uint16_t *entry;
    uint32_t index, junction;
    uint32_t chapter, way;
} decider;

static INLINE void look_up_entries(const world *town, const party *group, const agent_list *deciders,
                                   decider *all)
{
    uint32_t count = deciders->count;
    for (uint32_t i = 0; i < count; i++) {
        GLOBAL const agent_row *agent = group->agents + deciders->indices[i];
        uint32_t junction = all[i].junction = town->courses[agent->course].to;
        all[i].index = deciders->indices[i];
        all[i].chapter = chapter_index(town->fields[agent->plan.leg.field], junction);
        PREFETCH(town->chapters + all[i].chapter);
        PREFETCH(town->first_way + junction);
    }
    for (uint32_t i = 0; i < count; i++) {
        all[i].entry = entry_in(town, town->chapters[all[i].chapter], all[i].junction);
        all[i].way = town->first_way[all[i].junction];
        PREFETCH(all[i].entry);
        PREFETCH(town->ways + all[i].way);
    }
}

/* For those who have several ways that come nearer, by the bits of their entries. */
static INLINE void weigh_ways(const world *town, const archetype_row *kind, const party *group, decider *all,
                              const uint32_t *torn, uint32_t torn_count)
{
    struct {
        GLOBAL const uint16_t *entry;
        uint32_t who, place;
    } options[WAY_BITS * BATCH + WAY_BITS];
    uint64_t least[BATCH];
    uint32_t count = 0;
    for (uint32_t who = 0; who < torn_count; who++) {
        uint32_t entry = *all[torn[who]].entry;
        least[who] = ~(uint64_t)0;
        for (uint32_t place = 0; place < WAY_BITS; place++) {
            options[count].who = who;
            options[count].place = place;
            count += entry >> place & 1;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const decider *one = all + torn[options[i].who];
        options[i].entry = field_entry(town, town->fields[group->agents[one->index].plan.leg.field],
                                       town->ways[one->way + options[i].place].to);
        PREFETCH(options[i].entry);
        PREFETCH(town->costs + one->way + options[i].place);
        PREFETCH(town->conditions + one->way + options[i].place);
    }
    for (uint32_t i = 0; i < count; i++) {
        const decider *one = all + torn[options[i].who];
        const agent_row agent = group->agents[one->index];
        course_row walked = town->courses[agent.course];
        const stance at = {one->junction, one->way, 0, walked.side ^ 1, walked.arriving};
        least[options[i].who] = least_key(
            least[options[i].who], guided_key(town, kind, &agent, town->fields[agent.plan.leg.field], at,
                                              options[i].place, (uint32_t)*options[i].entry >> WAY_BITS));
    }
    for (uint32_t who = 0; who < torn_count; who++)
        all[torn[who]].way += (uint32_t)least[who] % MOST_WAYS_OUT;
}

/* Those who must first change to a finer leg stay among the deciders. */
static INLINE void decide_by_fields(const world *town, const cohort_row *cohort, const party *group,
                                    agent_list *deciders, agent_list *due, step_counts *counts)
{
    const archetype_row *kind = &cohort->archetype;
    decider all[BATCH];
    uint32_t leaving[BATCH], torn[BATCH], others[BATCH];
    uint32_t refining = 0, leaving_count = 0, torn_count = 0, other_count = 0;
    look_up_entries(town, group, deciders, all);
    for (uint32_t i = 0, count = deciders->count; i < count; i++) {
        GLOBAL const agent_row *agent = group->agents + all[i].index;
        field_row field = town->fields[agent->plan.leg.field];
        uint32_t entry = *all[i].entry, nearer = nearer_ways(field, entry), choices = count_ones(nearer);
        uint32_t refines = can_refine(agent->plan.leg, entry >> field.way_bits);
        uint32_t is_usual = (choices > 0) & (all[i].junction != agent->target);
        all[i].way += count_ones(nearer - 1) & (0U - (choices == 1));
        deciders->indices[refining] = all[i].index;
        leaving[leaving_count] = torn[torn_count] = others[other_count] = i;
        refining += refines;
        leaving_count += refines ^ 1;
        torn_count += (refines ^ 1) & is_usual & (choices > 1);
        other_count += (refines | is_usual) ^ 1;
    }
    deciders->count = refining;
    for (uint32_t i = 0; i < refining; i++) {
        GLOBAL const agent_row *agent = group->agents + deciders->indices[i];
        PREFETCH(leg_at(town, kind, agent->target, agent->plan.leg.level - 1U));
    }
    weigh_ways(town, kind, group, all, torn, torn_count);
    for (uint32_t i = 0; i < other_count; i++) {
        const agent_row agent = group->agents[all[others[i]].index];
        all[others[i]].way =
            decide(town, kind, &agent, group->trails, stance_after(town, town->courses[agent.course]));
    }
    for (uint32_t i = 0; i < refining; i++) {
        GLOBAL agent_row *agent = group->agents + deciders->indices[i];
        agent->plan.leg = *leg_at(town, kind, agent->target, agent->plan.leg.level - 1U);
        PREFETCH(town->fields + agent->plan.leg.field);
    }
    for (uint32_t i = 0; i < leaving_count; i++)
        prefetch_course(town, group, all[leaving[i]].way);
    uint32_t due_count = due->count;

    for (uint32_t i = 0; i < leaving_count; i++) {
        uint32_t index = due->indices[due_count] = all[leaving[i]].index;
        agent_row agent = group->agents[index];
        due_count += send_on(town, cohort, group, index, &agent, all[leaving[i]].way, NONE, counts);
    }
    due->count = due_count;
    counts->decisions += leaving_count * is_of_crowd(cohort);
}

static INLINE void decide_one_by_one(const world *town, const cohort_row *cohort, const party *group,
                                     agent_list *deciders, agent_list *due, step_counts *counts)
{
    for (uint32_t i = 0; i < deciders->count; i++) {
        uint32_t index = deciders->indices[i];
        agent_row agent = group->agents[index];
        uint32_t way = decide(town, &cohort->archetype, &agent, group->trails + index,
                              stance_after(town, town->courses[agent.course]));
        list_if(due, index, send_on(town, cohort, group, index, &agent, way, NONE, counts));
    }
    counts->decisions += deciders->count * is_of_crowd(cohort);
    deciders->count = 0;
}

/* Asks memory for the streets at both ends of some trips that have yet to start. */
static INLINE void prefetch_ends(const world *town, const agent_row *agents, uint32_t count)
{
    uint32_t ends[2 * STARTERS];
    for (uint32_t i = 0; i < 2 * count; i++) {
        ends[i] = i % 2 ? agents[i / 2].goal_side : agents[i / 2].course;
        PREFETCH(town->spots + ends[i]);
    }
    for (uint32_t i = 0; i < 2 * count; i++) {
        ends[i] = town->spots[ends[i]].street;
        PREFETCH(town->way_of_side + 2 * ends[i]);
    }
    for (uint32_t i = 0; i < 2 * count; i++)
        for (uint32_t side = 0; side < 2; side++) {
            PREFETCH(town->ways + way_along(town, ends[i], side));
            PREFETCH(town->costs + way_along(town, ends[i], side));
        }
    for (uint32_t i = 0; i < 2 * count; i++)
        for (uint32_t side = 0; side < 2; side++)
            PREFETCH(town->junctions + end_of(town, ends[i], side));
}

/* covering_leg() for many agents, a level at a time. */
static INLINE void take_first_legs(const world *town, const archetype_row *kind, agent_row *agents,
                                   const doorway *doors, uint32_t count)
{
    uint32_t uncovered[STARTERS], ahead[STARTERS], behind[STARTERS];
    for (uint32_t i = 0; i < count; i++) {
        ahead[i] = end_of(town, doors[i].street, 0);
        behind[i] = end_of(town, doors[i].street, 1);
        agents[i].plan.leg.level = (uint16_t)likely_level(town, kind, agents[i].target, ahead[i]);
        PREFETCH(leg_at(town, kind, agents[i].target, agents[i].plan.leg.level));
        uncovered[i] = i;
    }
    while (count > 0) {
        GLOBAL const uint16_t *entries[STARTERS][2];
        for (uint32_t k = 0; k < count; k++) {
            agent_row *agent = &agents[uncovered[k]];
            agent->plan.leg = *leg_at(town, kind, agent->target, agent->plan.leg.level);
            PREFETCH(town->fields + agent->plan.leg.field);
        }
        for (uint32_t k = 0; k < count; k++)
            PREFETCH(town->chapters +
                     chapter_index(town->fields[agents[uncovered[k]].plan.leg.field], ahead[uncovered[k]]));
        for (uint32_t k = 0; k < count; k++) {
            field_row field = town->fields[agents[uncovered[k]].plan.leg.field];
            entries[k][0] = field_entry(town, field, ahead[uncovered[k]]);
            entries[k][1] = field_entry(town, field, behind[uncovered[k]]);
            PREFETCH(entries[k][0]);
            PREFETCH(entries[k][1]);
        }
        uint32_t kept = 0;
        for (uint32_t k = 0; k < count; k++) {
            leg_row *leg = &agents[uncovered[kept] = uncovered[k]].plan.leg;
            uint16_t goes_up =
                ((*entries[k][0] == 0) | (*entries[k][1] == 0)) & (leg->level + 1U < kind->levels);
            leg->level += goes_up;
            kept += goes_up;
        }
        count = kept;
    }
}

/* Starts the trips of the last few of the starters. */
static INLINE void start_trips(const world *town, const cohort_row *cohort, const party *group,
                               agent_list *starters, agent_list *due, step_counts *counts)
{
    const archetype_row *kind = &cohort->archetype;
    uint32_t count = least_of(starters->count, STARTERS);
    const uint32_t *indices = starters->indices + (starters->count -= count);
    agent_row agents[STARTERS];
    doorway doors[STARTERS];
    for (uint32_t i = 0; i < count; i++)
        agents[i] = group->agents[indices[i]];
    prefetch_ends(town, agents, count);
    for (uint32_t i = 0; i < count; i++)
        doors[i] = open_door(town, kind, &agents[i], trail_of(cohort, group, indices[i]));
    if (uses_fields(kind->strategy))
        take_first_legs(town, kind, agents, doors, count);
    for (uint32_t i = 0; i < count; i++) {
        leave_door(town, cohort, group, indices[i], &agents[i], doors[i], counts);
        prefetch_course(town, group, agents[i].course);
    }
    for (uint32_t i = 0; i < count; i++)
        list_if(
            due, indices[i],
            send_on(town, cohort, group, indices[i], &agents[i], agents[i].course, doors[i].along_cm, counts));
}

/* `strategy` is a constant wherever this is called, so each is compiled with only its own code. The lists
 * `due` and `deciders` never hold more than a batch between them. */
static INLINE void walk_party_as(uint32_t strategy, const world *town, cohort_row cohort, const party *group,
                                 uint32_t first, uint32_t end, GLOBAL worker_totals *totals)
{
    agent_list due, deciders, starters;
    step_counts counts = {0, 0, 0, 0};
    due.count = deciders.count = starters.count = 0;
    cohort.archetype.strategy = strategy;
    while (first < end || due.count + deciders.count + starters.count > 0) {
        bool has_room = due.count + deciders.count + STARTERS <= BATCH;
        if (has_room && (starters.count >= STARTERS || (first == end && due.count + deciders.count == 0))) {
            start_trips(town, &cohort, group, &starters, &due, &counts);
            continue;
        }
        if (starters.count < STARTERS)
            first = list_due(group, first, end, BATCH - deciders.count, &due);
        sort_due(town, &cohort, group, &due, &deciders, &starters, &counts);
        if (uses_fields(strategy))
            decide_by_fields(town, &cohort, group, &deciders, &due, &counts);
        else
            decide_one_by_one(town, &cohort, group, &deciders, &due, &counts);
    }
    add_counts(totals, counts);
}

#endif
