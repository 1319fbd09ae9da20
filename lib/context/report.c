/* Formatted messages. They use only the public context, so the companion libraries share them. */
#include "context/text.h"

#define FORMAT_ARGUMENTS(text, format)                 \
    char text[FF_MESSAGE_SIZE];                        \
    va_list arguments;                                 \
    va_start(arguments, format);                       \
    ff_vformat(text, sizeof(text), format, arguments); \
    va_end(arguments)

void ff_set_message(feflow_context *context, const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    feflow_context_set_message(context, text);
}

void ff_log(feflow_context *context, feflow_log_level level, const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    feflow_context_log(context, level, text);
}

void ff_progress(feflow_context *context, double fraction, const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    feflow_context_report_progress(context, text, fraction);
}

bool ff_cancelled(const feflow_context *context)
{
    return feflow_context_is_cancelled(context);
}
