/* feflow-flap. */
#include "support/tools.h"
#include "support/tunnels.h"

TEST(an_inviscid_ramp_has_the_oblique_shocks_pressure_and_its_files)
{
    EXITS(0, "feflow-flap --angle 15 --inviscid --json --out run");
    CLOSE(printed_number("flap_pressure_ratio"), oblique_shock_ratio(6.85, 15), 0.01);
    PYTHON("import meshio\nassert result()['separation'] is None and result()['reattachment'] is "
           "None\n"
           "flow = meshio.read('run/flow.vtu')\n"
           "assert abs(flow.cell_data['mach'][0][0] - 6.85) < 1e-6 and "
           "flow.cell_data['level'][0].max() == 3\n"
           "assert all(os.path.getsize('run/' + name) > 999 for name in ('wall.svg', 'wall.csv', "
           "'density.png', 'schlieren.png'))");
    EXITS(0, "feflow-flap --angle 10 --inviscid --mach 2 --refinement 0.5 --json");
    CLOSE(printed_number("flap_pressure_ratio"), oblique_shock_ratio(2, 10), 0.01);
}

TEST(a_strong_shock_settles_and_a_detached_one_at_the_side_is_warned_of)
{
    EXITS(0, "feflow-flap --angle 40 --inviscid --refinement 0.5 --json");
    CLOSE(printed_number("flap_pressure_ratio"), oblique_shock_ratio(6.85, 40), 0.01);
    assert_null(strstr(ran.err, "warning"));
    EXITS(0, "feflow-flap --angle 40 --inviscid --mach 1.2 --refinement 0.25");
    CONTAINS(ran.err, "detached shock");
}

TEST(a_steady_flow_that_is_resumed_iterates_on)
{
#define RAMP WITHOUT_GNUPLOT " feflow-flap --angle 20 --refinement 0.5 --transition fixed --json"
    EXITS(0, RAMP);
    const double separation = printed_number("separation");
    EXITS(1, RAMP " --steady-iterations 20 --out run");
    CONTAINS(ran.err, "Allow more steady iterations");
    EXITS(0, RAMP " --out run --resume");
    CLOSE(printed_number("separation"), separation, 0.01);
    PYTHON("assert [float(r['separation']) for r in rows('run/history.csv')] == "
           "[result()['separation']]");
}

TEST(a_fixed_transition_without_a_first_bubble_is_warned_of)
{
    EXITS(0, "feflow-flap --deploy 15 --refinement 0.25 --transition fixed");
    CONTAINS(ran.err, "the first flow has no bubble");
}

TEST(the_flow_separates_between_4_and_7_degrees_and_two_ranks_agree)
{
    EXITS(0, "feflow-flap --angle 4 --json");
    CONTAINS(ran.out, "\"separation\": null");
    EXITS(0, "feflow-flap --angle 7 --json");
    const double separation = printed_number("separation");
    assert_true(separation < 0.155 && printed_number("reattachment") > 0.155);
    EXITS(0, "mpiexec -n 2 feflow-flap --angle 7 --json");
    CLOSE(printed_number("separation"), separation, 1e-3);
}

TEST(transition_shortens_the_bubble_by_less_than_turbulence)
{
    static const char *const choices[] = {"laminar", "250000", "floating", "separation",
                                          "turbulent"};
    double earlier = 0;
    for (int k = 0; k < FF_COUNT(choices); k++) {
        EXITS(0, "feflow-flap --angle 20 --refinement 0.5 --transition %s --json", choices[k]);
        assert_true(printed_number("separation") > earlier);
        earlier = printed_number("separation");
    }
}

TEST(a_table_of_rates_raises_the_flap_and_the_run_resumes_on_other_ranks)
{
#define RISING                                                                                    \
    " feflow-flap --inviscid --mach 3 --refinement 0.25 --motion rates.csv --dt 1e-4 --frames 2 " \
    "--json"
    write_text("rates.csv", "t,alpha_rate\n0,0\n0.001,4000\n0.002,8000\n");
    EXITS(0, WITHOUT_GNUPLOT RISING " --end 0.001 --out run");
    CLOSE(printed_number("angle"), 2, 1e-6);
    EXITS(0, WITHOUT_GNUPLOT "\"$(command -p which mpiexec)\" -n 2" RISING
                             " --end 0.003 --out run --resume");
    CLOSE(printed_number("angle"), 8, 1e-6);
    CLOSE(printed_number("flap_pressure_ratio"), oblique_shock_ratio(3, 8), 0.02);
    PYTHON("assert len(rows('run/history.csv')) == 31");
    EXITS(0, WITHOUT_GNUPLOT RISING " --end 0.002 --out run --resume");
    CONTAINS(ran.err, "after the end at 0.002");
}

TEST(the_study_shares_its_cases_and_writes_a_report)
{
    EXITS(0, WITHOUT_GNUPLOT "\"$(command -p which mpiexec)\" -n 2 feflow-flap --study "
                             "--refinement 0.5 --steady-tol 1e-3 --json");
    PYTHON("cases, report = rows('flap-study/cases.csv'), open(result()['report']).read()\n"
           "assert len(cases) == 39 and all(case['status'] == 'converged' for case in cases)\n"
           "assert result()['status'] == 'converged' and 'did not converge' not in report\n"
           "assert 0 < result()['peak_lag_angle'] < 10 and '293 K' in report");
}

TEST(bad_flags_are_refused)
{
    REFUSES("from 0 to 60", "feflow-flap --angle -3");
    REFUSES("from 0 to 60", "feflow-flap --angle 40 --deploy 30");
    REFUSES("--mach must be", "feflow-flap --mach 0.5");
    REFUSES("not 'early'", "feflow-flap --transition early");
    REFUSES("cannot be used together", "feflow-flap --transition hinge --inviscid");
    REFUSES("--plate and --flap", "feflow-flap --flap 1e-4");
    REFUSES("has no steps", "feflow-flap --dt 1e-4");
    REFUSES("with --study", "feflow-flap --study --angle 5");
    write_text("shift.csv", "t,y\n0,0\n1,1\n");
    REFUSES("only turns", "feflow-flap --motion shift.csv");
}

RUN_TESTS(CASE(an_inviscid_ramp_has_the_oblique_shocks_pressure_and_its_files),
          CASE(a_strong_shock_settles_and_a_detached_one_at_the_side_is_warned_of),
          CASE(a_steady_flow_that_is_resumed_iterates_on),
          CASE(a_fixed_transition_without_a_first_bubble_is_warned_of),
          CASE(the_flow_separates_between_4_and_7_degrees_and_two_ranks_agree),
          CASE(transition_shortens_the_bubble_by_less_than_turbulence),
          CASE(a_table_of_rates_raises_the_flap_and_the_run_resumes_on_other_ranks),
          CASE(the_study_shares_its_cases_and_writes_a_report), CASE(bad_flags_are_refused))
