#include "support/tools.h"

#include <feflow/context.h>

static const char *const tools[] = {"feflow-solve", "feflow-optimize", "feflow-mesh",
                                    "feflow-study"};

TEST(every_tool_has_help_and_a_version)
{
    for (int t = 0; t < FF_COUNT(tools); t++) {
        EXITS(0, "%s --help", tools[t]);
        CONTAINS(ran.out, tools[t]);
        CONTAINS(ran.out, "--json");
        assert_string_equal(ran.err, "");
        EXITS(0, "%s --version", tools[t]);
        CONTAINS(ran.out, feflow_version());
    }
}

TEST(every_tool_refuses_bad_input_in_one_line_and_writes_nothing)
{
    static const char *const faults[][2] = {{"--frobnicate", "--frobnicate"},
                                            {"--re -5", "-5"},
                                            {"--gap 0", "gap"},
                                            {"--alpha nan", "nan"},
                                            {"--out .out/folder", ".out/folder"}};
    for (int t = 0; t < FF_COUNT(tools); t++)
        for (int f = 0; f < FF_COUNT(faults); f++)
            REFUSES(faults[f][1], "%s %s%s", tools[t], faults[f][0],
                    strcmp(tools[t], "feflow-study") == 0 ? " --jobs 2" : "");
    EXITS(0, "ls");
    assert_string_equal(ran.out, "");
}

TEST(each_fault_is_named)
{
    static const char *const faults[][2] = {
        {"solve --re", "needs a value"},
        {"solve --re 1e999", "finite"},
        {"solve --re 10x", "10x"},
        {"solve --case sphere", "cylinder"},
        {"solve --case cavity --gap 0.1", "gap"},
        {"solve --case plate --airfoil naca0012", "together"},
        {"solve --airfoil none.dat", "none.dat"},
        {"solve --diameter 2", "diameter"},
        {"solve --rtol -1", "-1"},
        {"solve --max-triangles 0.5", "whole number"},
        {"solve --bc top=sticky", "traction-free"},
        {"solve --case cylinder --probe 1000,0", "1000"},
        {"solve --case cylinder -feflow_pc_type nonsense", "nonsense"},
        {"optimize --vary colour", "colour"},
        {"optimize --vary speed=3:1", "speed"},
        {"optimize --maximize beauty", "objective"},
        {"mesh --size 0", "above zero"},
        {"study --alpha 0:10:0", "step"},
        {"study --speed 1,1", "twice"},
        {"study --jobs 0", "--jobs"}};
    for (int f = 0; f < FF_COUNT(faults); f++)
        REFUSES(faults[f][1], "feflow-%s", faults[f][0]);
}

TEST(a_fault_that_all_ranks_meet_is_told_once)
{
    REFUSES("nonsense",
            "feflow-study --airfoil naca0012 --alpha 0,1 --jobs 2 -feflow_pc_type nonsense");
}

TEST(with_json_a_refusal_is_an_object_too)
{
    EXITS(2, "feflow-solve --frobnicate --json");
    PYTHON("assert result()['status'] == 'error' and 'frobnicate' in result()['message']");
    EXITS(2, "feflow-solve --json --re -1");
    PYTHON("assert result()['status'] == 'error'");
}

TEST(a_result_that_cannot_be_written_is_an_error)
{
    REFUSES("standard output", "feflow-mesh --case cavity --json > /dev/full");
    REFUSES("standard output", "feflow-mesh --case cavity > /dev/full");
    EXITS(2, "ulimit -f 8; feflow-mesh --case cylinder --out small");
    CONTAINS(ran.err, "too large");
    EXITS(0, "rmdir small");
}

RUN_TESTS(CASE(every_tool_has_help_and_a_version),
          CASE(every_tool_refuses_bad_input_in_one_line_and_writes_nothing),
          CASE(each_fault_is_named), CASE(a_fault_that_all_ranks_meet_is_told_once),
          CASE(with_json_a_refusal_is_an_object_too),
          CASE(a_result_that_cannot_be_written_is_an_error))
