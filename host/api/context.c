/* Creates and frees a context. */
#include "base/context.h"
#include "api/devices.h"
#include "base/pool.h"
#include "files/lent.h"

const char *wend_version(void)
{
    return WEND_VERSION;
}

const char *wend_context_error(const wend_context *context)
{
    return context->message;
}

wend_context *wend_context_create(const wend_context_options *options)
{
    wend_context first = {0}; /* Takes the failure, if the real one cannot be had. */
    wend_context *context = allocate_owner(&first, sizeof *context);
    if (!context)
        return NULL;
    context->memory.context = context->answers.context = context;
    context->options = wend_default_context_options();
    context->cluster = wend_default_cluster();
    bool is_adopted = adopt_options(context, &context->options, options) &&
                      adopt_options(context, &context->cluster, context->options.cluster);
    context->options.backend =
        copy_text(&context->memory, context->options.backend ? context->options.backend : "auto");
    context->host = survey_machine();
    context->vectors = choose_instruction_set();
    /* Ranks that were not bound to cores of their own must share them out. */
    if (context->options.threads == 0)
        context->options.threads =
            least_of(context->host.usable_threads,
                     most_of(context->host.processors / most_of(context->cluster.local_ranks, 1), 1));
    context->options.threads = least_of(context->options.threads, MOST_THREADS);
    context->plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!is_adopted || !context->options.backend || !context->plain_locale) {
        wend_context_free(context);
        return NULL;
    }
    return context;
}

void wend_context_free(wend_context *context)
{
    if (!context)
        return;
    close_backends(context);
    free_lent_inputs(context);
    team_free(context->team);
    if (context->plain_locale)
        freelocale(context->plain_locale);
    pool_free(&context->answers);
    pool_free(&context->memory);
}
