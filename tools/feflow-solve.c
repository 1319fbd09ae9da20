/* One steady flow. */
#include "common/results.h"

static const flag_group groups[] = {
    {"Shape", shape_flags},       {"Operating point", point_flags}, {"Conditions", condition_flags},
    {"Accuracy", accuracy_flags}, {"Results", result_flags},        {0}};

static const usage tool = {"feflow-solve",
                           "Solves one steady flow, and gives its forces with error bars.",
                           "feflow-solve --alpha 10 --speed 1 --out flow", groups};

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, true);
    setup flow = setup_case(true);
    setup_loop(&flow);
    prepare_results(&flow);
    feflow_reason reason = FEFLOW_UNFINISHED;
    check(feflow_adapt_run(flow.adapt, &reason));
    return report_results(&flow, reason);
}
