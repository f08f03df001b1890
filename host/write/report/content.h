/* What a report shows. */
#ifndef WEND_WRITE_REPORT_CONTENT_H
#define WEND_WRITE_REPORT_CONTENT_H

#include "tracks/points.h"
#include "write/answers/summary.h"

typedef struct {
    const run_summary *summary; /* It has the table of streets. */
    const char *shown;          /* The column that the map opens with. */
    const char *settings;
    const char *settings_before; /* NULL unless two runs are compared. */
    const validation *check;     /* NULL unless there are counts... */
    const char *fit_json;        /* ...and then this is the text of fit.json. */
    const hourly_flows *hours;
    track_list tracks;
} report_content;

/* Writes it as the JSON that the page's scripts read. */
bool write_report_data(FILE *stream, pool *scratch, const void *subject);

#endif
