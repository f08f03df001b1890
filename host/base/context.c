#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

const char *wend_version(void)
{
    return WEND_VERSION;
}

const char *wend_context_error(const wend_context *context)
{
    return context->message;
}

void forget_failure(wend_context *context)
{
    context->status = WEND_OK;
    context->message[0] = '\0';
}

void context_enter(wend_context *context)
{
    forget_failure(context);
    context->callers_locale = uselocale(context->plain_locale);
}

wend_status context_leave(wend_context *context, bool succeeded)
{
    uselocale(context->callers_locale);
    return succeeded ? WEND_OK : (wend_status)context->status;
}

void record_failure(wend_context *context, wend_status status, const char *format, ...)
{
    int none = WEND_OK;
    if (!atomic_compare_exchange_strong(&context->status, &none, (int)status))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->message, sizeof context->message, format, arguments);
    va_end(arguments);
    /* Messages quote their input, which must not break the line. Only a driver's build log has several. */
    for (char *c = context->message; *c; c++)
        if ((unsigned char)*c < ' ' && status != WEND_DEVICE_ERROR)
            *c = ' ';
}

void locate_failure(wend_context *context, wend_status status, const char *format, ...)
{
    char place[MESSAGE_SIZE], cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    memcpy(cause, context->message, sizeof cause);
    wend_status was = (wend_status)atomic_exchange(&context->status, WEND_OK);
    record_failure(context, was == WEND_BAD_ARGUMENT ? status : was, "%s: %s", place, cause);
}

bool warn(pool *memory, warning_list *kept, const char *format, ...)
{
    char warning[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);

    const wend_context_options *options = &memory->context->options;
    if (options->on_warning)
        options->on_warning(options->user, warning);
    return !kept || (append_chars(memory, kept, warning, strlen(warning)) && PUSH(memory, *kept, '\n'));
}

bool next_warning(const warning_list *kept, const char **line, size_t *length)
{
    size_t at = *line ? (size_t)(*line - kept->items) + *length + 1 : 0;
    if (at >= kept->count)
        return false;
    *line = kept->items + at;
    *length = (size_t)((const char *)memchr(*line, '\n', kept->count - at) - *line);
    return true;
}

bool report_progress(wend_context *context, const char *stage, const char *unit, double done, double total)
{
    const wend_progress progress = {stage, unit, done, total};
    if (context->options.on_progress && !context->options.on_progress(context->options.user, &progress))
        return fail(context, WEND_CANCELLED, "stopped while %s", stage);
    return true;
}

bool adopt_options(wend_context *context, void *options, const void *given)
{
    if (!given)
        return true;
    size_t ours = *(const size_t *)options, theirs = *(const size_t *)given;
    if (theirs <= sizeof theirs)
        return fail(context, WEND_BAD_ARGUMENT,
                    "the options have no size. Start them from their wend_default_...()");
    memcpy(options, given, ours < theirs ? ours : theirs);
    return true;
}

double clock_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
