/* Shares work with the other processes of a cluster, which are called ranks, as under MPI. With only one
 * process, each of these functions does next to nothing. */
#ifndef WEND_BASE_CLUSTER_H
#define WEND_BASE_CLUSTER_H

#include "base/context.h"

static inline bool is_first_rank(const wend_context *context)
{
    return context->cluster.rank == 0;
}

/* This rank's run of `count` things: returns how many, and sets the first. */
uint32_t own_share(const wend_context *context, uint32_t count, uint32_t *first);

/* Replaces unsigned numbers of `size` bytes by their sums over all ranks. */
bool sum_over_ranks(wend_context *context, void *numbers, size_t count, size_t size);

/* Replaces numbers by the most that any rank has. */
bool max_over_ranks(wend_context *context, uint32_t *numbers, size_t count);

/* Calls `visit` on every rank with each rank's rows in turn, a part at a time. A row is whole 4-byte words. */
typedef bool row_visitor(void *user, const void *rows, uint32_t count);
bool visit_rows_of_ranks(wend_context *context, const void *rows, uint32_t count, size_t row_size,
                         row_visitor *visit, void *user);

/* Fails unless every rank has the same `fingerprint` of `what`. */
bool check_ranks_agree(wend_context *context, uint64_t fingerprint, const char *what);

#endif
