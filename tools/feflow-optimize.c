/* The best design at one angle. */
#include "common/json.h"
#include "common/results.h"
#include "timed/averaged.h"
#include "timed/stepping.h"

#include <string.h>

static const flag_group groups[] = {{"Design", aim_flags},
                                    {"Shape", shape_flags},
                                    {"Operating point", point_flags},
                                    {"Conditions", condition_flags},
                                    {"Accuracy", accuracy_flags},
                                    {"Results", result_flags},
                                    {"Motion, with --unsteady", motion_flags},
                                    {"Several motions", several_bodies_flags},
                                    {"Start and end", course_flags},
                                    {"Steps", stepping_flags},
                                    {0}};

static const usage tool = {"feflow-optimize",
                           "Finds the design that gives the most lift for the power spent.",
                           "feflow-optimize --alpha 10 --vary speed,gap", groups};

static int optimize_steady(setup *flow, const aims *wanted)
{
    feflow_design *design = NULL;
    setup_loop(flow);
    check(feflow_design_create(flow->flow_case, flow->adapt, &design));
    for (const range *own = wanted->ranges; own < wanted->ranges + wanted->range_count; own++)
        check(feflow_design_vary(design, own->name, own->low, own->high));
    for (const limit *own = wanted->limits; own < wanted->limits + wanted->limit_count; own++)
        check(feflow_design_constrain(design, own->quantity, own->low, own->high));
    check(feflow_design_set_objective(design, wanted->sense, wanted->quantity));
    check(feflow_design_set_scan(design, wanted->scan, wanted->starts));
    prepare_results(flow);

    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_table *history = NULL;
    feflow_bound bounds[MAX_RANGES];
    check(feflow_design_optimize(design, &reason));
    for (int i = 0; i < wanted->range_count; i++)
        check(feflow_design_get_bound(design, wanted->ranges[i].name, &bounds[i]));
    report_variables(flow->flow_case, wanted, bounds,
                     reason == FEFLOW_CONVERGED || reason == FEFLOW_BUDGET_SPENT);
    check(feflow_design_get_history(design, &history));
    json_number("evaluations", (double)feflow_table_row_count(history));
    if (tool_has_folder())
        check(feflow_output_write_csv(history, out_path("search.csv")));
    feflow_table_destroy(history);
    feflow_design_destroy(design);
    return report_results(flow, reason);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, true);
    check_kind_of_search();
    setup flow = setup_case(true);
    const aims wanted = read_aims(flow.flow_case);
    double speed = 1;
    for (int i = 0; i < wanted.range_count; i++) /* An attached flow is the easier start. */
        if (strcmp(wanted.ranges[i].name, "speed") == 0 && !flag_text("--speed") &&
            feflow_case_get(flow.flow_case, "speed", &speed) == FEFLOW_OK && speed == 0)
            check(feflow_case_set(flow.flow_case, "speed", 1));
    return flag_text("--unsteady") ? optimize_mean(&flow, &wanted)
                                   : optimize_steady(&flow, &wanted);
}
