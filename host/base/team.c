#include "base/team.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Before it sleeps, a thread that waits offers its processor to others this often: for about 0.1 ms if there
 * are none, which covers the gap between two windows of a simulation. */
enum { YIELDS = 400 };

typedef struct {
    _Alignas(128) atomic_uint taken; /* Of the items that are this worker's own. */
    thread_team *team;
    pthread_t thread;
} member;

struct thread_team {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    _Atomic(const team_loop *) loop; /* NULL once helpers may no longer join it. */
    atomic_uint round;               /* Goes up with each loop, and at the end. */
    atomic_uint helping;
    _Atomic(const team_loop *) spare_loop; /* For helpers who have nothing else to do. */
    atomic_uint spare_taken, sparing;
    atomic_bool is_busy, is_going, is_ending;
    pid_t process; /* A forked child has none of the threads. */
    uint32_t size, started;
    member members[];
};

static void announce_change(thread_team *team)
{
    pthread_mutex_lock(&team->lock);
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
}

/* Waits until the counter equals `value`, or with `is_equal` false until it does not. */
static void wait_until(thread_team *team, const atomic_uint *counter, unsigned value, bool is_equal)
{
    for (int i = 0; i < YIELDS; i++) {
        if ((*counter == value) == is_equal)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&team->lock);
    while ((*counter == value) != is_equal)
        pthread_cond_wait(&team->changed, &team->lock);
    pthread_mutex_unlock(&team->lock);
}

static void take_items(thread_team *team, const team_loop *loop, uint32_t worker)
{
    for (uint32_t turn = 0; turn < team->size; turn++) {
        uint32_t owner = (worker + turn) % team->size;
        while (team->is_going) {
            uint64_t item = owner + (uint64_t)team->members[owner].taken++ * team->size;
            if (item >= loop->count)
                break;
            if (!loop->work(loop->job, worker, (uint32_t)item))
                team->is_going = false;
        }
    }
}

/* Returns whether there was an item. */
static bool take_spare_item(thread_team *team, uint32_t worker)
{
    team->sparing++;
    const team_loop *loop = team->spare_loop;
    uint32_t item = loop && team->spare_taken < loop->count ? team->spare_taken++ : UINT32_MAX;
    bool has_item = loop && item < loop->count;
    if (has_item)
        loop->work(loop->job, worker, item);
    if (--team->sparing == 0 && !team->spare_loop)
        announce_change(team);
    return has_item;
}

static void *help(void *argument)
{
    member *own = argument;
    thread_team *team = own->team;
    for (unsigned seen = 0;;) {
        while (team->round == seen && team->spare_loop &&
               take_spare_item(team, (uint32_t)(own - team->members)))
            continue;
        wait_until(team, &team->round, seen, false);
        seen = team->round;
        if (team->is_ending)
            return NULL;
        team->helping++;
        const team_loop *loop = team->loop;
        if (loop)
            take_items(team, loop, (uint32_t)(own - team->members));
        if (--team->helping == 0)
            announce_change(team);
    }
}

static thread_team *start_team(uint32_t size)
{
    thread_team *team = aligned_alloc(_Alignof(thread_team), sizeof *team + size * sizeof(member));
    if (!team)
        return NULL;
    *team =
        (thread_team){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .process = getpid(), .size = size};
    for (uint32_t i = 0; i < size; i++)
        team->members[i] = (member){.team = team};

    /* Signals are for the caller's own threads. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    for (member *next = team->members + 1; next < team->members + size; next++, team->started++)
        if (pthread_create(&next->thread, NULL, help, next) != 0)
            break;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return team;
}

void team_free(thread_team *team)
{
    if (team && team->process == getpid()) {
        team->is_ending = true;
        team->round++;
        announce_change(team);
        for (uint32_t i = 1; i <= team->started; i++)
            pthread_join(team->members[i].thread, NULL);
    }
    free(team);
}

double team_processor_s(const thread_team *team)
{
    double seconds = 0;
    for (uint32_t i = 0; i <= (team && team->process == getpid() ? team->started : 0); i++) {
        clockid_t clock = CLOCK_THREAD_CPUTIME_ID;
        struct timespec used;
        if ((i == 0 || pthread_getcpuclockid(team->members[i].thread, &clock) == 0) &&
            clock_gettime(clock, &used) == 0)
            seconds += (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
    }
    return seconds;
}

static bool work_together(thread_team *team, const team_loop *loop)
{
    for (uint32_t i = 0; i < team->size; i++)
        team->members[i].taken = 0;
    team->is_going = true;
    team->loop = loop;
    team->round++;
    announce_change(team);
    take_items(team, loop, 0);
    team->loop = NULL;
    wait_until(team, &team->helping, 0, true);
    bool is_done = team->is_going;
    team->is_busy = false;
    return is_done;
}

static thread_team *need_team(thread_team **team, uint32_t size)
{
    if (!*team || (*team)->process != getpid()) {
        team_free(*team);
        *team = start_team(size);
    }
    return *team;
}

bool start_spare_work(thread_team **team, uint32_t size, const team_loop *loop)
{
    if (size == 1 || !need_team(team, size) || (*team)->spare_loop)
        return false;
    (*team)->spare_taken = 0;
    (*team)->spare_loop = loop;
    (*team)->round++;
    announce_change(*team);
    return true;
}

uint32_t stop_spare_work(thread_team *team, const team_loop *loop)
{
    if (!team || team->process != getpid() || team->spare_loop != loop)
        return UINT32_MAX;
    team->spare_loop = NULL;
    wait_until(team, &team->sparing, 0, true);
    return team->spare_taken < loop->count ? team->spare_taken : loop->count;
}

bool share_out(thread_team **team, uint32_t size, team_loop loop)
{
    if (size > 1 && loop.count > 1 && need_team(team, size) && !atomic_exchange(&(*team)->is_busy, true))
        return work_together(*team, &loop);
    for (uint32_t item = 0; item < loop.count; item++)
        if (!loop.work(loop.job, 0, item))
            return false;
    return true;
}
