/* Writes summary.json: the totals, warnings and timings of a result folder. */
#ifndef WEND_WRITE_ANSWERS_SUMMARY_H
#define WEND_WRITE_ANSWERS_SUMMARY_H

#include "graph/flaws.h"
#include "write/answers/findings.h"
#include "write/folder.h"
#include "write/tables/street_table.h"

#include <jansson.h>

/* The seconds that were spent on a map. Building includes Recast and prominence. */
typedef struct {
    double read, build, recast, prominence, betweenness;
} stage_times;

/* The seconds that were spent on a crowd before it walked. The first includes the others. */
typedef struct {
    double all, demand, fields, pilot, plan;
} preparing_times;

enum { SUMMARY_ACCOUNTS = 4 };

/* Every pointer but the first two may be NULL. */
typedef struct {
    const street_table *streets;
    const flaw_list *flaws;
    uint32_t samples; /* The sources that betweenness was estimated from, or 0. */
    const backend *engine;
    const run_outcome *run;
    const wend_comparison *comparison;
    const time_savings *savings;
    const reach_survey *reach;
    const link_set *links;
    const account *accounts[SUMMARY_ACCOUNTS];
    stage_times seconds;
    preparing_times preparing;
    double writing_began_s; /* By clock_s(). */
} run_summary;

result_file summary_json(const run_summary *facts);

/* All of it but the timings. NULL on failure. */
json_t *summarise(const run_summary *facts);

#endif
