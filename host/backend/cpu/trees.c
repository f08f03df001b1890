/* Dial's algorithm: a ring has a bucket for each cost, so no node is ever compared with another. */
#include "backend/cpu/trees.h"

#include "base/context.h"
#include "kernels/syntax/tree.h"

/* What a search knows of a node. */
typedef struct {
    uint64_t key; /* Its cost above its length, or all ones if it is not reached. */
    entrance_row way_in;
} branch;

typedef struct {
    uint32_t node, next;
} bucket_entry;

typedef struct {
    OWN_CACHE_LINES branch *branches; /* These two have a spare row. */
    uint32_t *shares;
    uint32_t *order;
    uint32_t *heads;       /* For each bucket: its latest entry, or 0. */
    uint64_t *filled;      /* A bit for each bucket. */
    bucket_entry *entries; /* A node that has since been reached more cheaply leaves a stale one. */
    uint64_t *loads;
} grower;

typedef struct {
    const choice_job *job;
    uint32_t buckets; /* A power of two, and more than any arc costs. */
    grower *growers;
} forest;

/* The next cost from this one on whose bucket has entries. There must be one. */
static INLINE uint32_t next_filled(const uint64_t *filled, uint32_t buckets, uint32_t cost)
{
    uint64_t bits = filled[(cost & (buckets - 1)) / 64] >> cost % 64;
    while (bits == 0) {
        cost += 64 - cost % 64;
        bits = filled[(cost & (buckets - 1)) / 64];
    }
    return cost + (uint32_t)__builtin_ctzll(bits);
}

/* Offers a node's arcs to their ends. It has no branch that a processor must guess, but for the loop's. */
static INLINE uint32_t offer_arcs(const choice_job *job, const grower *own, uint32_t buckets, uint32_t source,
                                  uint32_t node, uint32_t entry_count)
{
    const uint64_t here = own->branches[node].key;
    const uint32_t radius_cm = job->row.radius_cm, spare = job->row.node_count;
    for (uint32_t a = job->first_arc[node], end = job->first_arc[node + 1]; a < end; a++) {
        const arc_row arc = job->arcs[a];
        const branch offered = {here + ((uint64_t)arc.cost << 32) + arc.length_cm, {node, a}};
        uint64_t known = own->branches[arc.to].key;
        uint32_t is_better = (offered.key < known) & ((uint32_t)offered.key <= radius_cm);
        if (__builtin_expect(offered.key == known, false))
            is_better = key_of_tie(job->lucks, source, offered.way_in) <
                        key_of_tie(job->lucks, source, own->branches[arc.to].way_in);
        uint32_t cost = (uint32_t)(offered.key >> 32), bucket = cost & (buckets - 1);
        uint32_t joins = is_better & (cost != (uint32_t)(known >> 32)), head = own->heads[bucket];
        own->branches[spare ^ ((spare ^ arc.to) & (0U - is_better))] = offered;
        own->entries[entry_count] = (bucket_entry){arc.to, head};
        own->heads[bucket] = head ^ ((head ^ entry_count) & (0U - joins));
        own->filled[bucket / 64] |= (uint64_t)joins << bucket % 64;
        entry_count += joins;
    }
    return entry_count;
}

/* Returns how many nodes it has listed in `order`, cheapest first. */
static uint32_t search_tree(const choice_job *shared_job, const grower *shared, uint32_t buckets,
                            uint32_t source)
{
    const choice_job job = *shared_job;
    const grower own = *shared;
    uint32_t count = 0, entry_count = 1;
    for (uint32_t side = 0; side < 2; side++)
        own.branches[source ^ side] = (branch){0, {job.row.node_count, job.row.arc_count}};
    for (uint32_t side = 0; side < 2; side++) {
        own.order[count++] = source ^ side;
        entry_count = offer_arcs(&job, &own, buckets, source, source ^ side, entry_count);
    }
    for (uint32_t cost = 0, taken = 1; taken < entry_count; taken++) {
        cost = next_filled(own.filled, buckets, cost);
        uint32_t bucket = cost & (buckets - 1);
        const bucket_entry entry = own.entries[own.heads[bucket]];
        own.heads[bucket] = entry.next;
        own.filled[bucket / 64] ^= (uint64_t)(entry.next == 0) << bucket % 64;
        if (own.branches[entry.node].key >> 32 != cost)
            continue;
        own.order[count++] = entry.node;
        entry_count = offer_arcs(&job, &own, buckets, source, entry.node, entry_count);
    }
    return count;
}

static bool grow_tree(void *shared, uint32_t worker, uint32_t item)
{
    const forest *all = shared;
    const choice_job *job = all->job;
    const grower own = all->growers[worker];
    const source_row source = job->sources[item];
    uint32_t count = search_tree(job, &own, all->buckets, source.junction);
    for (uint32_t i = count; i-- > 2;) {
        uint32_t node = own.order[i];
        const branch here = own.branches[node];
        uint32_t shares = own.shares[node] + share_of_target(job->weights[node], (uint32_t)(here.key >> 32) + 1,
                                                             (uint32_t)(own.branches[node ^ 1].key >> 32) + 1,
                                                             (uint32_t)here.key);
        own.shares[here.way_in.from] += shares;
        own.loads[here.way_in.arc] +=
            load_of_branch(source.weight, (uint32_t)own.branches[here.way_in.from].key, shares);
    }
    for (uint32_t i = 0; i < count; i++) {
        own.branches[own.order[i]].key = UINT64_MAX;
        own.shares[own.order[i]] = 0;
    }
    return true;
}

static bool make_grower(pool *scratch, const choice_row *row, uint32_t buckets, grower *own)
{
    size_t nodes = (size_t)row->node_count + 1;
    if (!ALLOCATE(scratch, own->branches, nodes))
        return false;
    memset(own->branches, 0xff, nodes * sizeof *own->branches);
    return ALLOCATE(scratch, own->shares, nodes) && ALLOCATE(scratch, own->order, nodes) &&
           ALLOCATE(scratch, own->heads, buckets) && ALLOCATE(scratch, own->filled, buckets / 64) &&
           ALLOCATE(scratch, own->entries, (size_t)row->arc_count + 2) &&
           ALLOCATE(scratch, own->loads, row->arc_count);
}

bool grow_trees(wend_context *context, const choice_job *job)
{
    pool scratch = new_pool(context);
    forest all = {job, 64, NULL};
    for (const arc_row *arc = job->arcs; arc < job->arcs + job->row.arc_count; arc++)
        while (arc->length_cm <= job->row.radius_cm && arc->cost >= all.buckets)
            all.buckets *= 2;
    bool grown = ALLOCATE(&scratch, all.growers, context->options.threads);
    for (uint32_t worker = 0; grown && worker < context->options.threads; worker++)
        grown = make_grower(&scratch, &job->row, all.buckets, &all.growers[worker]);
    grown = grown && run_in_parallel(context, (parallel_loop){"ranking streets", "sources",
                                                              job->row.source_count, grow_tree, &all});
    for (uint32_t worker = 0; grown && worker < context->options.threads; worker++)
        add_slices(job->loads, all.growers[worker].loads, job->row.arc_count, 1);
    pool_free(&scratch);
    return grown;
}
