/* The context that every stage is given: it records the first failure of a call, and passes progress on to the
 * caller. Internal functions return false after calling fail(). Public ones wrap them in context_enter() and
 * context_leave(). */
#ifndef WEND_BASE_CONTEXT_H
#define WEND_BASE_CONTEXT_H

#include "base/containers.h"
#include "base/instruction_sets.h"
#include "base/machine.h"
#include "base/team.h"

#include <locale.h>
#include <stdatomic.h>
#include <stdio.h>

enum { MESSAGE_SIZE = 4096, MOST_THREADS = 1024 };

/* A file as it was when it was read. */
typedef struct {
    uint64_t device, inode, changed_ns;
} file_mark;

struct wend_context {
    pool memory;
    pool answers;                 /* What the latest call that hands out figures has made. */
    wend_context_options options; /* With `threads` resolved. */
    wend_cluster cluster;
    machine host;
    instruction_set vectors;
    thread_team *team; /* NULL until a loop needs it. */
    atomic_int status; /* The first failure of the current call. */
    char message[MESSAGE_SIZE];
    locale_t plain_locale; /* "C": numbers in files have a decimal point wherever the user lives. */
    locale_t callers_locale;
    struct backend *backend;
    struct device_list *devices;
    struct preparation *preparation; /* The latest, which is kept while there are any maps. */
    uint32_t map_count;
    struct lent_input *lent; /* The newest. */
    LIST(file_mark) inputs;  /* The user's own files, which no result may replace. */
};

void context_enter(wend_context *context);
wend_status context_leave(wend_context *context, bool succeeded);

/* Records a failure unless there already is one. Safe on any thread. */
__attribute__((format(printf, 3, 4))) void record_failure(wend_context *context, wend_status status,
                                                          const char *format, ...);
#define fail(...) (record_failure(__VA_ARGS__), false)

/* Puts "place: " before the recorded message, and makes the failure one of `status` if it was a bad
 * argument. */
__attribute__((format(printf, 3, 4))) void locate_failure(wend_context *context, wend_status status,
                                                          const char *format, ...);
void forget_failure(wend_context *context);

/* Reports progress from the calling thread. False once the caller has cancelled. */
bool report_progress(wend_context *context, const char *stage, const char *unit, double done, double total);

void pass_on_warning(wend_context *context, const char *warning);

/* Copies a caller's option struct, which may be older and shorter or NULL, over the defaults in `options`. */
bool adopt_options(wend_context *context, void *options, const void *given);

/* Seconds on a clock that never goes back. */
double clock_s(void);

#endif
