/* A context's own threads, which help the calling thread through a loop.
 *
 * The caller never waits for a helper to arrive, only for an item that one has begun. So when other work has
 * taken a helper's processor, the loop goes on without it. OpenMP's barriers wait for every thread, and how
 * they wait cannot be set from inside a library. */
#ifndef WEND_BASE_TEAM_H
#define WEND_BASE_TEAM_H

#include <stdbool.h>
#include <stdint.h>

typedef struct thread_team thread_team;

typedef struct {
    uint32_t count;
    /* Does one item, and returns false to stop the loop. The calling thread is worker 0. */
    bool (*work)(void *job, uint32_t worker, uint32_t item);
    void *job;
} team_loop;

/* Starts `*team` with `size` workers if need be. Each takes every size-th item, so that it meets the same data
 * loop after loop, and then what the others have left. If no thread can be started, or the team is busy with a
 * loop around this one, the caller does it all. Returns whether every item was done. */
bool share_out(thread_team **team, uint32_t size, team_loop loop);

/* The processor time of the calling thread and the team's helpers. Takes NULL. */
double team_processor_s(const thread_team *team);

/* Ends the threads. Takes NULL. */
void team_free(thread_team *team);

/* Has the helpers work on a loop, which cannot fail, whenever they have no other. False if there are none, or
 * if they have such a loop already. It must outlive the work. */
bool start_spare_work(thread_team **team, uint32_t size, const team_loop *loop);

/* Returns how many of its first items are done, or UINT32_MAX if the process has forked since, and lost its
 * helpers. */
uint32_t stop_spare_work(thread_team *team, const team_loop *loop);

#endif
