/* The best design at one angle. */
#include "common/json.h"
#include "common/ranges.h"
#include "common/results.h"

#include <math.h>
#include <string.h>

static const flag design_flags[] = {
    {"--vary", "NAME[=LOW:HIGH],...",
     "what may change (speed=0:4); the other flags give the start"},
    {"--maximize", "KEY", "the quantity to make greatest (objective)"},
    {"--minimize", "KEY", "or least"},
    {"--constrain", "KEY=LOW:HIGH", "keep a quantity in a range, as in cl=0.5: or cpower=:0.03"},
    {"--scan", "N", "first try N points across the ranges, in case there are several peaks"},
    {"--starts", "K", "and search from the best K of them (1)"},
    {0}};

static const flag_group groups[] = {{"Design", design_flags},
                                    {"Shape", shape_flags},
                                    {"Operating point", point_flags},
                                    {"Conditions", condition_flags},
                                    {"Accuracy", accuracy_flags},
                                    {"Results", result_flags},
                                    {0}};

static const usage tool = {"feflow-optimize",
                           "Finds the design that gives the most lift for the power spent.",
                           "feflow-optimize --alpha 10 --vary speed,gap", groups};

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

static void add_constraint(feflow_design *design, const char *text)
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
    check(feflow_design_constrain(design, quantity_named(name), limits[0], limits[1]));
}

static void set_aims(feflow_design *design)
{
    flags_exclude("--maximize", "--minimize");
    if (flag_text("--maximize"))
        check(feflow_design_set_objective(design, FEFLOW_MAXIMISE,
                                          quantity_named(flag_text("--maximize"))));
    if (flag_text("--minimize"))
        check(feflow_design_set_objective(design, FEFLOW_MINIMISE,
                                          quantity_named(flag_text("--minimize"))));
    for (int i = 0; flags_at(i); i++)
        if (strcmp(flags_at(i)->name, "--constrain") == 0)
            add_constraint(design, flags_at(i)->value);
    const long starts = flag_count("--starts", 1);
    check(
        feflow_design_set_scan(design, flag_count("--scan", starts > 1 ? 2 * starts : 0), starts));
}

static void report_variables(const setup *flow, const feflow_design *design, const range *ranges,
                             int count, bool found)
{
    bool on_bound = false;
    say(found ? "Best design:" : "No best design was found. The search stopped at:");
    for (int i = 0; i < count; i++) {
        feflow_bound bound = FEFLOW_INTERIOR;
        double value = 0;
        char key[80];
        check(feflow_design_get_bound(design, ranges[i].name, &bound));
        check(feflow_case_get(flow->flow_case, ranges[i].name, &value));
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

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, true);
    setup flow = setup_case(true);
    range ranges[MAX_RANGES];
    const int count = read_ranges(flow.flow_case, ranges);
    double speed = 1;
    for (int i = 0; i < count; i++) /* An attached flow is the easier start. */
        if (strcmp(ranges[i].name, "speed") == 0 && !flag_text("--speed") &&
            feflow_case_get(flow.flow_case, "speed", &speed) == FEFLOW_OK && speed == 0)
            check(feflow_case_set(flow.flow_case, "speed", 1));
    setup_loop(&flow);

    feflow_design *design = NULL;
    check(feflow_design_create(flow.flow_case, flow.adapt, &design));
    for (int i = 0; i < count; i++)
        check(feflow_design_vary(design, ranges[i].name, ranges[i].low, ranges[i].high));
    set_aims(design);
    prepare_results(&flow);

    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_table *history = NULL;
    check(feflow_design_optimize(design, &reason));
    report_variables(&flow, design, ranges, count,
                     reason == FEFLOW_CONVERGED || reason == FEFLOW_BUDGET_SPENT);
    check(feflow_design_get_history(design, &history));
    json_number("evaluations", (double)feflow_table_row_count(history));
    if (tool_has_folder())
        check(feflow_output_write_csv(history, out_path("search.csv")));
    feflow_table_destroy(history);
    feflow_design_destroy(design);
    return report_results(&flow, reason);
}
