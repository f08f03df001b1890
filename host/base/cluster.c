#include "base/cluster.h"

#include "base/pool.h"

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

/* All that ranks can do is sum. So while one gives its rows, the others give zeros. */
static bool visit_rows_of_rank(pool *scratch, bool is_own, const char *rows, uint32_t count, size_t row_size,
                               row_visitor *visit, void *user)
{
    enum { PART = 1 << 14 };
    char *part = NULL;
    count *= is_own;
    if (!sum_over_ranks(scratch->context, &count, 1, sizeof count) ||
        !ALLOCATE(scratch, part, least_of(count, PART) * row_size))
        return false;
    for (uint32_t first = 0; first < count; first += PART) {
        uint32_t some = least_of(count - first, PART);
        if (is_own)
            memcpy(part, rows + first * row_size, some * row_size);
        else
            memset(part, 0, some * row_size);
        if (!sum_over_ranks(scratch->context, part, some * row_size / sizeof(uint32_t), sizeof(uint32_t)) ||
            !visit(user, part, some))
            return false;
    }
    return true;
}

bool visit_rows_of_ranks(wend_context *context, const void *rows, uint32_t count, size_t row_size,
                         row_visitor *visit, void *user)
{
    if (context->cluster.ranks == 1)
        return count == 0 || visit(user, rows, count);
    pool scratch = new_pool(context);
    bool going = true;
    for (uint32_t rank = 0; going && rank < context->cluster.ranks; rank++) {
        going = visit_rows_of_rank(&scratch, rank == context->cluster.rank, rows, count, row_size, visit, user);
        pool_free(&scratch);
    }
    return going;
}

bool max_over_ranks(wend_context *context, uint32_t *numbers, size_t count)
{
    pool scratch = new_pool(context);
    uint32_t *given = NULL;
    bool going = context->cluster.ranks == 1 || ALLOCATE(&scratch, given, count);
    for (uint32_t rank = 0; going && given && rank < context->cluster.ranks; rank++) {
        for (size_t i = 0; i < count; i++)
            given[i] = rank == context->cluster.rank ? numbers[i] : 0;
        going = sum_over_ranks(context, given, count, sizeof *given);
        for (size_t i = 0; i < count; i++)
            numbers[i] = most_of(numbers[i], given[i]);
    }
    pool_free(&scratch);
    return going;
}

bool check_ranks_agree(wend_context *context, uint64_t fingerprint, const char *what)
{
    uint64_t sum = fingerprint;
    return sum_over_ranks(context, &sum, 1, sizeof sum) &&
           (sum == fingerprint * context->cluster.ranks ||
            fail(context, WEND_BAD_INPUT,
                 "the ranks differ in their %s. Give each the same files, flags and version of wend", what));
}
