/* feflow-solve, feflow-optimize and feflow-mesh. */
#include "support/tools.h"

#define CYLINDER " --case cylinder --rtol 0.05 --atol 1e-2"
#define FORCES "('cl', 'cd', 'cm', 'cpower', 'objective', 'fx', 'fy', 'torque')"

static const double couette_torque = -16 * M_PI / 3;

static void check_force_keys(void)
{
    PYTHON("r = result()\nassert r['triangles'] > 0\n"
           "assert all(math.isfinite(r[key]) and r[key + '_error'] >= 0 for key in " FORCES ")");
}

static void check_no_files(void)
{
    EXITS(0, "ls");
    assert_string_equal(ran.out, "");
}

TEST(solve_prints_one_object_with_every_key_even_under_a_monitor)
{
    EXITS(0, "feflow-solve" CYLINDER " --speed 1 --json -feflow_snes_monitor");
    CONTAINS(ran.err, "SNES Function norm");
    check_force_keys();
    PYTHON("r = result()\nassert r['status'] == 'converged' and r['cl'] > 0\n"
           "assert math.isclose(r['objective'], r['cl'] / (r['cd'] + r['cpower']))");
    check_no_files();
}

TEST(under_mpiexec_the_ranks_solve_one_flow_and_only_the_first_speaks)
{
    EXITS(0, "feflow-solve" CYLINDER " --speed 1 --json");
    const double lift = printed_number("cl");
    EXITS(0, "mpiexec -n 2 feflow-solve" CYLINDER " --speed 1 --json --out flow");
    PYTHON("assert result() == json.load(open('flow/result.json')) and rows('flow/forces.csv')");
    CLOSE(printed_number("cl"), lift, 1e-4);
    EXITS(0, "mpiexec -n 2 feflow-solve" CYLINDER " --no-adapt -feflow_mat_view ::ascii_info");
    CONTAINS(ran.out, "2 MPI processes");
    EXITS(2, "mpiexec -n 2 feflow-optimize --re -1");
    assert_int_equal(count_of(ran.err, "feflow-optimize:"), 1);
}

TEST(optimize_gives_each_varied_parameter_and_says_when_it_is_on_a_bound)
{
    EXITS(0, "feflow-optimize" CYLINDER " --json");
    check_force_keys();
    PYTHON("assert 0 < result()['speed'] < 4 and not result()['on_bound']");
    const double best = printed_number("objective");
    EXITS(0, "feflow-optimize" CYLINDER " --json --vary speed=0:0.5");
    PYTHON("assert result()['speed'] == 0.5 and result()['speed_bound'] == 'upper'");
    assert_true(printed_number("objective") < best);
    check_no_files();
}

TEST(mesh_gives_the_areas_and_the_boundaries)
{
    EXITS(0, "feflow-mesh --case dfg-2d1 --json");
    CLOSE(printed_number("body_area"), M_PI * 0.05 * 0.05, 1e-3);
    CLOSE(printed_number("fluid_area") + printed_number("body_area"), 2.2 * 0.41, 1e-12);
    PYTHON("assert result()['triangles'] > 0 and 'cylinder' in result()['boundaries']");
    check_no_files();
}

TEST(a_spent_budget_gives_status_1_with_a_result)
{
    EXITS(1, "feflow-solve --case cylinder --rtol 1e-8 --atol 1e-9 --max-triangles 500 --json");
    CONTAINS(ran.err, "budget");
    check_force_keys();
    PYTHON("assert result()['status'] == 'budget_spent' and result()['triangles'] <= 500");
}

TEST(a_failed_solve_shows_no_force)
{
    EXITS(1, "feflow-solve" CYLINDER " -feflow_snes_max_it 1");
    assert_string_equal(ran.out, "");
    CONTAINS(ran.err, "no steady flow");
    EXITS(1, "feflow-solve" CYLINDER " -feflow_snes_max_it 1 --json --out flow");
    PYTHON("r = result()\nassert r['status'] == 'diverged'\n"
           "assert all(r[key] is None for key in " FORCES ")\n"
           "assert os.listdir('flow') == ['result.json']");
    EXITS(1, "feflow-optimize" CYLINDER " -feflow_snes_max_it 1 --json");
    PYTHON("assert result()['status'] == 'diverged' and result()['cl'] is None");
}

TEST(a_geo_and_its_mesh_give_couettes_torque_by_name_and_by_number)
{
    write_text("ring.geo", ANNULUS_GEO);
    EXITS(0,
          "feflow-solve --geo ring.geo --nu 1 --bc inner=rotate:1,0,0 --bc 8=wall --goals torque "
          "--rtol 1e-4 --json");
    CLOSE(printed_number("torque"), couette_torque, 1e-4);
    EXITS(0, WITHOUT_GNUPLOT "feflow-mesh --geo ring.geo --out ring");
    EXITS(0,
          "feflow-solve --mesh ring/mesh.msh --nu 0.5 --rho 2 --bc 7=rotate:1,0,0 --bc outer=wall "
          "--goals torque --rtol 1e-4 --json");
    CLOSE(printed_number("torque"), couette_torque, 1e-4);
}

TEST(a_missing_condition_or_a_wrong_name_lists_the_groups)
{
    write_text("ring.geo", ANNULUS_GEO);
    REFUSES("'inner' (7), 'outer' (8)", "feflow-solve --geo ring.geo --nu 1 --bc inner=wall");
    REFUSES("'inner' (7), 'outer' (8)", "feflow-solve --geo ring.geo --nu 1 --bc 7,8,9=wall");
    REFUSES("--nu", "feflow-solve --geo ring.geo --bc 7,8=wall");
}

TEST(a_restart_gives_the_same_forces_and_can_move_to_another_flow)
{
    EXITS(0, WITHOUT_GNUPLOT "feflow-solve" CYLINDER " --speed 1 --json --out flow");
    const double lift = printed_number("cl");
    const double triangles = printed_number("triangles");
    assert_int_equal(count_of(ran.err, "gnuplot"), 1);
    PYTHON("assert result() == json.load(open('flow/result.json'))\n"
           "assert float(rows('flow/forces.csv')[0]['cl']) == result()['cl']");
    EXITS(0, "feflow-solve --restart flow/flow.restart --no-adapt --json");
    CLOSE(printed_number("cl"), lift, 1e-4); /* It iterates again, to a loose tolerance. */
    NEAR(printed_number("triangles"), triangles, 0);
    EXITS(0, "feflow-solve --restart flow/flow.restart --speed -1 --no-adapt --json");
    CLOSE(printed_number("cl"), -lift, 0.02);
    REFUSES("damaged", "head -c 5000 flow/flow.restart > cut; feflow-solve --restart cut");
}

TEST(a_restart_keeps_its_angle_of_attack_and_its_cylinder_follows_a_new_one)
{
    EXITS(0,
          WITHOUT_GNUPLOT "feflow-solve --re 50 --alpha 10 --speed 1 --no-adapt --json --out flow");
    const double lift = printed_number("cl");
    EXITS(0, "feflow-solve --restart flow/flow.restart --no-adapt --json");
    NEAR(printed_number("alpha"), 10, 0);
    EXITS(0, "feflow-solve --restart flow/flow.restart --alpha 10 --no-adapt --json");
    CLOSE(printed_number("cl"), lift, 1e-4);
    EXITS(0, "feflow-solve --restart flow/flow.restart --alpha -10 --speed -1 --no-adapt --json");
    CLOSE(printed_number("cl"), -lift, 0.01);
    EXITS(0, "feflow-solve --restart flow/flow.restart --bc cylinder=wall --no-adapt --json");
    PYTHON("assert 'speed' not in result() and result()['cpower'] == 0");
}

TEST(drag_is_along_the_inflow_and_doubtful_scales_are_questioned)
{
    write_text("disc.geo",
               "SetFactory(\"OpenCASCADE\"); Circle(1)={0,0,0,0.1}; Circle(2)={0,0,0,1};\n"
               "Curve Loop(1)={2}; Curve Loop(2)={1}; Plane Surface(1)={1,2};\n"
               "Physical Curve(\"disc\")={1}; Physical Curve(\"far\")={2};\n");
    static const char disc[] =
        "feflow-solve --geo disc.geo --nu 0.1 --bc disc=wall --no-adapt --json";
    EXITS(0, "%s --bc far=velocity:2,0 --ref-speed 2 --ref-length 0.2", disc);
    const double drag = printed_number("drag");
    assert_string_equal(ran.err, "");
    EXITS(0, "%s --bc far=velocity:-1.2,1.6", disc);
    CLOSE(printed_number("drag"), drag, 0.01);
    NEAR(printed_number("lift"), 0, 0.01 * drag);
    CONTAINS(ran.err, "126.87 degrees");
    CONTAINS(ran.err, "--ref-speed");
    CONTAINS(ran.err, "--ref-length");
    EXITS(0, "%s --bc far=velocity:2,0 --stream-angle 90", disc);
    CLOSE(printed_number("lift"), -drag, 0.01);
    EXITS(0,
          "feflow-solve --case cylinder --bc left,top,bottom=velocity:0.96,0.28 --no-adapt --json");
    NEAR(printed_number("cl"), 0, 0.05 * printed_number("cd"));
    EXITS(0, "feflow-solve --case cylinder --bc cylinder=velocity:0,0.1 --no-adapt --json");
    NEAR(printed_number("drag"), printed_number("fx"), 0);
}

TEST(flags_that_would_cancel_a_reported_parameter_are_refused)
{
    REFUSES("override", "feflow-solve --speed 1 --bc cylinder=wall");
    REFUSES("override", "feflow-solve --case cylinder --bc cylinder=rotate:2,0,0");
    REFUSES("override", "feflow-study --alpha 10 --bc plate,cylinder=wall");
    REFUSES("competes", "feflow-solve --alpha 5 --set alpha=7");
    REFUSES("competes", "feflow-study --set speed=2");
}

TEST(stability_is_judged_or_said_to_be_absent)
{
    static const char command[] = "feflow-solve --case cylinder --re 80 --no-adapt --stability";
#ifdef FF_HAVE_SLEPC
    EXITS(0, "%s --json", command);
    PYTHON("assert result()['stability'] == 'unstable' and result()['growth_rate'] > 0");
#else
    REFUSES("absent", "%s", command);
#endif
}

RUN_TESTS(CASE(solve_prints_one_object_with_every_key_even_under_a_monitor),
          CASE(under_mpiexec_the_ranks_solve_one_flow_and_only_the_first_speaks),
          CASE(optimize_gives_each_varied_parameter_and_says_when_it_is_on_a_bound),
          CASE(mesh_gives_the_areas_and_the_boundaries),
          CASE(a_spent_budget_gives_status_1_with_a_result), CASE(a_failed_solve_shows_no_force),
          CASE(a_geo_and_its_mesh_give_couettes_torque_by_name_and_by_number),
          CASE(a_missing_condition_or_a_wrong_name_lists_the_groups),
          CASE(a_restart_gives_the_same_forces_and_can_move_to_another_flow),
          CASE(a_restart_keeps_its_angle_of_attack_and_its_cylinder_follows_a_new_one),
          CASE(drag_is_along_the_inflow_and_doubtful_scales_are_questioned),
          CASE(flags_that_would_cancel_a_reported_parameter_are_refused),
          CASE(stability_is_judged_or_said_to_be_absent))
