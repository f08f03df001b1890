/* The inside of a wend_crowd: a run, and all that is kept beside it. */
#ifndef WEND_API_CROWD_HANDLE_H
#define WEND_API_CROWD_HANDLE_H

#include "api/preparation.h"
#include "crowd/run.h"
#include "crowd/state/positions.h"

struct wend_crowd {
    pool memory; /* It owns the handle, and the groundwork of the run's plan. */
    wend_map *map;
    preparation *prepared;
    overlay edit; /* These two are only for an edited map. */
    guidance fields;
    crowd_run *run;
    struct {
        const char *path; /* NULL if none are kept. */
        double every_s, due_s;
        uint64_t fingerprint; /* 0 until it is needed. */
    } checkpoints;
    bool is_resumed;
    position_table positions;
    account told;
    preparing_times seconds;
};

#endif
