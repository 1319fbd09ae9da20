#include "common/aims.h"
#include "common/json.h"

#include <math.h>
#include <string.h>

const flag aim_flags[] = {
    {"--vary", "NAME[=LOW:HIGH],...",
     "what may change (speed=0:4); the other flags give the start"},
    {"--maximize", "KEY", "the quantity to make greatest (objective)"},
    {"--minimize", "KEY", "or least"},
    {"--constrain", "KEY=LOW:HIGH", "keep a quantity in a range, as in cl=0.5: or cpower=:0.03"},
    {"--scan", "N", "first try N points across the ranges, in case there are several peaks"},
    {"--starts", "K", "and search from the best K of them (1)"},
    {"--unsteady", NULL, "of the means of the flow in time, as feflow-unsteady finds them"},
    {0}};

static feflow_quantity quantity_named(const char *name)
{
    char known[200] = "";
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        if (strcmp(name, feflow_quantity_name(q)) == 0)
            return q;
        snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", q ? ", " : "",
                 feflow_quantity_name(q));
    }
    refuse("there is no quantity '%s'; the quantities are %s", name, known);
}

static limit read_limit(const char *text)
{
    char name[64];
    char first[64];
    double limits[2] = {-INFINITY, INFINITY};
    const char *rest = parse_name(text, name, sizeof name);
    const char *colon = rest ? strchr(rest, ':') : NULL;
    if (!colon || strcmp(rest, ":") == 0)
        refuse("--constrain needs KEY=LOW:HIGH, where either limit may be left out, not '%s'",
               text);
    snprintf(first, sizeof first, "%.*s", (int)(colon - rest), rest);
    if (first[0])
        parse_numbers("--constrain", first, ',', 1, &limits[0]);
    if (colon[1])
        parse_numbers("--constrain", colon + 1, ',', 1, &limits[1]);
    return (limit){quantity_named(name), limits[0], limits[1]};
}

aims read_aims(const feflow_case *flow_case)
{
    flags_exclude("--maximize", "--minimize");
    const char *key = flag_text(flag_text("--minimize") ? "--minimize" : "--maximize");
    aims wanted = {.sense = flag_text("--minimize") ? FEFLOW_MINIMISE : FEFLOW_MAXIMISE,
                   .quantity = key ? quantity_named(key) : FEFLOW_OBJECTIVE,
                   .starts = flag_count("--starts", 1)};
    wanted.scan = flag_count("--scan", wanted.starts > 1 ? 2 * wanted.starts : 0);
    wanted.range_count = read_ranges(flow_case, wanted.ranges);
    for (int i = 0; flags_at(i); i++) {
        if (strcmp(flags_at(i)->name, "--constrain") != 0)
            continue;
        if (wanted.limit_count == MAX_RANGES)
            refuse("--constrain may be given at most %d times", MAX_RANGES);
        wanted.limits[wanted.limit_count++] = read_limit(flags_at(i)->value);
    }
    return wanted;
}

void report_variables(const feflow_case *flow_case, const aims *wanted, const feflow_bound *bounds,
                      bool found)
{
    const range *ranges = wanted->ranges;
    bool on_bound = false;
    say(found ? "Best design:" : "No best design was found. The search stopped at:");
    for (int i = 0; i < wanted->range_count; i++) {
        const feflow_bound bound = bounds[i];
        double value = 0;
        char key[80];
        check(feflow_case_get(flow_case, ranges[i].name, &value));
        snprintf(key, sizeof key, "%.63s_bound", ranges[i].name);
        json_text(key, feflow_bound_name(bound));
        say("  %-10s %13.4g%s", ranges[i].name, value,
            bound == FEFLOW_INTERIOR      ? ""
            : bound == FEFLOW_LOWER_BOUND ? " (on its lower bound)"
                                          : " (on its upper bound)");
        on_bound = on_bound || bound != FEFLOW_INTERIOR;
    }
    json_flag("on_bound", on_bound);
}
