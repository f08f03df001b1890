/* Ctrl-C and SIGTERM. The library stops at its next report of progress. GDAL's parsers and OpenCL's compilers
 * make none for seconds on end, so a timer then ends the process, which is as safe for results as a kill. */
#include "cli/cli.h"

#include <signal.h>
#include <time.h>

static volatile sig_atomic_t caught_signal;
static timer_t deadline;
static bool has_deadline;

static void on_interrupt(int number)
{
    static const struct itimerspec GRACE = {.it_value.tv_nsec = 500000000};
    caught_signal = number;
    if (has_deadline)
        timer_settime(deadline, 0, &GRACE, NULL);
}

static void on_deadline(int number)
{
    (void)number;
    pass_on_interrupt();
}

/* A second Ctrl-C ends the process at once. */
void catch_interrupts(void)
{
    const struct sigaction once = {.sa_handler = on_interrupt, .sa_flags = (int)SA_RESETHAND};
    struct sigevent expiry = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
    sigaction(SIGRTMIN, &(struct sigaction){.sa_handler = on_deadline}, NULL);
    has_deadline = timer_create(CLOCK_MONOTONIC, &expiry, &deadline) == 0;
    sigaction(SIGINT, &once, NULL);
    sigaction(SIGTERM, &once, NULL);
    signal(SIGXFSZ, SIG_IGN); /* So that a quota is an error like a full disk. */
}

bool is_interrupted(void)
{
    return caught_signal != 0;
}

/* A shell stops a script only if the command died of the signal. */
void pass_on_interrupt(void)
{
    if (caught_signal) {
        signal(caught_signal, SIG_DFL);
        raise(caught_signal);
    }
}
