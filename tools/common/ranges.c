#include "common/ranges.h"

#include <math.h>
#include <string.h>

static bool is_kind(const range *varied, const char *kind)
{
    const size_t length = strcspn(varied->name, "23456789");
    return strlen(kind) == length && strncmp(varied->name, kind, length) == 0;
}

static void set_usual_range(const feflow_case *flow_case, range *varied)
{
    double value = 0;
    check(feflow_case_get(flow_case, varied->name, &value));
    if (is_kind(varied, "speed") || is_kind(varied, "alpha")) {
        varied->low = 0;
        varied->high = is_kind(varied, "speed") ? 4 : 20;
    } else if (is_kind(varied, "gap") || is_kind(varied, "diameter")) {
        const double factor = is_kind(varied, "gap") ? 5 : 2;
        varied->low = value / factor;
        varied->high = value * factor;
    } else if (is_kind(varied, "position") && value > 0) {
        varied->low = fmax(value - 0.1, value / 2);
        varied->high = fmin(value + 0.1, (1 + value) / 2);
    } else {
        refuse("--vary %s needs a range, as in %s=LOW:HIGH", varied->name, varied->name);
    }
}

static void read_range(const feflow_case *flow_case, const char *item, range *varied)
{
    const char *limits = parse_name(item, varied->name, sizeof varied->name);
    if (!limits) {
        set_usual_range(flow_case, varied);
        return;
    }
    double numbers[2];
    parse_numbers("--vary", limits, ':', 2, numbers);
    varied->low = numbers[0];
    varied->high = numbers[1];
}

static int read_list(const feflow_case *flow_case, const char *list, range *ranges, int count)
{
    for (const char *at = list;; at++) {
        char item[256];
        const int length = (int)strcspn(at, ",");
        if (count == MAX_RANGES || length >= (int)sizeof item)
            refuse("--vary is too long");
        snprintf(item, sizeof item, "%.*s", length, at);
        read_range(flow_case, item, &ranges[count]);
        for (int i = 0; i < count; i++)
            if (strcmp(ranges[i].name, ranges[count].name) == 0)
                refuse("--vary names %s twice", ranges[i].name);
        count++;
        at += length;
        if (!*at)
            return count;
    }
}

int read_ranges(const feflow_case *flow_case, range ranges[MAX_RANGES])
{
    int count = 0;
    for (int i = 0; flags_at(i); i++)
        if (strcmp(flags_at(i)->name, "--vary") == 0)
            count = read_list(flow_case, flags_at(i)->value, ranges, count);
    return count > 0 ? count : read_list(flow_case, "speed", ranges, 0);
}
