#include "motion/samples.h"

#include "context/text.h"

#include <string.h>

static void clear_samples(void *self)
{
    ff_samples *samples = self;
    free(samples->path);
    free(samples->rows.items);
}

feflow_status ff_samples_create(feflow_context *context, const char *path, ff_samples **samples)
{
    FF_SCOPED ff_samples *self = NULL;
    FF_NEW(context, self, clear_samples);
    if (path)
        FF_DUPLICATE(context, self->path, path, strlen(path) + 1);
    *samples = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_samples_add(ff_samples *samples, ff_motion_sample row)
{
    const int count = samples->rows.count;
    if (count > 0 && row.time <= samples->rows.items[count - 1].time)
        return FF_REFUSE_SAMPLES(samples, row.line,
                                 "the times must rise, but t = %.12g follows t = %.12g", row.time,
                                 samples->rows.items[count - 1].time);
    FF_APPEND(samples, samples->rows, row);
    return FEFLOW_OK;
}

typedef struct remark {
    char text[1024];
} remark;

__attribute__((format(printf, 3, 0))) static remark compose(const ff_samples *samples, int line,
                                                            const char *format, va_list arguments)
{
    remark cause;
    remark said;
    const char *source = samples->path ? samples->path : "the motion's table";
    ff_vformat(cause.text, sizeof cause.text, format, arguments);
    if (line > 0)
        ff_format(said.text, sizeof said.text, "%s, line %d: %s", source, line, cause.text);
    else
        ff_format(said.text, sizeof said.text, "%s: %s", source, cause.text);
    return said;
}

void ff_samples_warn(const ff_samples *samples, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const remark said = compose(samples, line, format, arguments);
    va_end(arguments);
    ff_log(FF_CONTEXT(samples), FEFLOW_LOG_WARNING, "%s", said.text);
}

void ff_samples_explain(const ff_samples *samples, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const remark said = compose(samples, line, format, arguments);
    va_end(arguments);
    ff_set_message(FF_CONTEXT(samples), "%s", said.text);
}
