#include "airfoil/trace.h"
#include "context/text.h"

#include <string.h>

static void clear_trace(void *self)
{
    ff_trace *trace = self;
    free(trace->points.items);
}

feflow_status ff_trace_create(feflow_context *context, const char *path, ff_trace **trace)
{
    FF_NEW(context, *trace, clear_trace);
    (*trace)->path = path;
    return FEFLOW_OK;
}

typedef struct remark {
    char text[1024];
} remark;

__attribute__((format(printf, 3, 0))) static remark compose(const ff_trace *trace, int line,
                                                            const char *format, va_list arguments)
{
    remark result;
    ff_format(result.text, sizeof result.text / 2, "%s", trace->path ? trace->path : "aerofoil");
    if (line > 0)
        ff_append_item(result.text, sizeof result.text, trace->path ? "line %d" : "point %d", line);
    char cause[sizeof result.text / 2];
    ff_vformat(cause, sizeof cause, format, arguments);
    const size_t used = strlen(result.text);
    ff_format(result.text + used, sizeof result.text - used, ": %s", cause);
    return result;
}

void ff_trace_warn(const ff_trace *trace, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const remark said = compose(trace, line, format, arguments);
    va_end(arguments);
    ff_log(FF_CONTEXT(trace), FEFLOW_LOG_WARNING, "%s", said.text);
}

void ff_trace_explain(const ff_trace *trace, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const remark said = compose(trace, line, format, arguments);
    va_end(arguments);
    ff_set_message(FF_CONTEXT(trace), "%s", said.text);
}

ff_box ff_trace_box(const ff_trace *trace, int first, int last)
{
    ff_box box = FF_EMPTY_BOX;
    for (int i = first; i <= last; i++)
        box = ff_box_include(box, trace->points.items[i].at);
    return box;
}

void ff_trace_reverse(ff_trace *trace, int first, int last)
{
    ff_station *points = trace->points.items;
    for (; first < last; first++, last--) {
        const ff_station held = points[first];
        points[first] = points[last];
        points[last] = held;
    }
}

void ff_trace_keep(ff_trace *trace, int first, int last)
{
    trace->points.count = last - first + 1;
    memmove(trace->points.items, trace->points.items + first,
            (size_t)trace->points.count * sizeof(ff_station));
}

vec2 ff_trace_tail(const ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    return vec2_blend(points[0].at, points[trace->points.count - 1].at, 0.5);
}

int ff_trace_nose(const ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    const vec2 tail = ff_trace_tail(trace);
    int nose = 0;
    for (int i = 1; i < trace->points.count; i++)
        if (vec2_distance(points[i].at, tail) > vec2_distance(points[nose].at, tail))
            nose = i;
    return nose;
}

vec2 ff_trace_chord(const ff_trace *trace)
{
    return vec2_sub(ff_trace_tail(trace), trace->points.items[ff_trace_nose(trace)].at);
}

double ff_trace_step(const ff_trace *trace, int index)
{
    return vec2_distance(trace->points.items[index].at, trace->points.items[index + 1].at);
}

double ff_trace_turn(const ff_trace *trace, int index)
{
    if (index <= 0 || index >= trace->points.count - 1)
        return 0;
    const ff_station *point = &trace->points.items[index];
    return vec2_angle(vec2_sub(point->at, point[-1].at), vec2_sub(point[1].at, point->at));
}
