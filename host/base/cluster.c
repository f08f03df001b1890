#include "base/cluster.h"

uint32_t own_share(const wend_context *context, uint32_t count, uint32_t *first)
{
    uint64_t rank = context->cluster.rank, ranks = context->cluster.ranks;
    *first = (uint32_t)(count * rank / ranks);
    return (uint32_t)(count * (rank + 1) / ranks) - *first;
}

bool sum_over_ranks(wend_context *context, void *numbers, size_t count, size_t size)
{
    const wend_cluster *cluster = &context->cluster;
    return cluster->ranks == 1 || cluster->sum(cluster->user, numbers, count, size) ||
           fail(context, WEND_DEVICE_ERROR, "the ranks could not exchange their counts");
}

bool check_ranks_agree(wend_context *context, uint64_t fingerprint, const char *what)
{
    uint64_t sum = fingerprint;
    return sum_over_ranks(context, &sum, 1, sizeof sum) &&
           (sum == fingerprint * context->cluster.ranks ||
            fail(context, WEND_BAD_INPUT,
                 "the ranks differ in their %s. Give each the same files, flags and version of wend", what));
}
