/* feflow-vortex. */
#include "support/tools.h"

/* Koumoutsakos and Leonard's drag at Ut/R = 1.065, 1.552 and 2.013, as digitised for PetIBM. */
TEST(the_started_cylinder_has_its_published_drag_and_its_files)
{
    EXITS(0, "feflow-vortex --case cylinder --re 550 --end 1.01 --frames 3 --threads 1 --json "
             "--out run");
    PYTHON("import meshio, numpy\nhistory = rows('run/history.csv')\n"
           "t, cd = ([float(row[key]) for row in history] for key in ('t', 'cd'))\n"
           "for time, drag in (1.06549, 0.75258), (1.55155, 0.92973), (2.01306, 1.11852):\n"
           "    assert abs(numpy.interp(time / 2, t, cd) / drag - 1) < 0.05\n"
           "flow = meshio.read('run/flow.vtu'); wall = rows('run/wall.csv')\n"
           "assert len(flow.points) == result()['particles'] and "
           "abs(flow.point_data['circulation'].sum()) < 1e-12\n"
           "assert abs(float(max(wall, key=lambda row: float(row['cp']))['x']) + 0.5) < 1e-3\n"
           "assert all(os.path.getsize('run/' + name) > 999 for name in ('forces.svg', "
           "'vorticity.png', 'animation.gif'))");
}

TEST(the_three_stages_run_and_the_gaps_pass_what_the_lid_displaces)
{
#define LID                                                                                       \
    WITHOUT_GNUPLOT "feflow-vortex --stokes 4,2.4 --spacing 0.03 --amplitude 0.02 --cutoff 1e-3 " \
                    "--frames 0 --threads 1 --json"
    EXITS(0, LID " --case cavity --cycles 2 --out lid");
    PYTHON("assert all(abs(float(row['flux1']) + float(row['flux3']) - 0.04 * math.pi * math.sin(2 "
           "* math.pi * float(row['t']))) < 0.004 for row in rows('lid/history.csv'))\n"
           "assert result()['large_gap_flux'] > result()['small_gap_flux'] > 0.1 and "
           "result()['type'] in ('I', 'II', 'neither')");
    EXITS(0, "feflow-mesh --geo lid/fluid.geo --size 5 --json");
    CLOSE(printed_number("body_area"), 0.15 + 2.32 * 0.75 - 1.32 * 0.65, 1e-9);
    EXITS(0, LID " --case plate --cycles 0.5");
    NEAR(printed_number("cd"), 0, 1e-2 * fabs(printed_number("cl")));
    const double free_lift = printed_number("cl");
    EXITS(0, LID " --case corner --cycles 0.5");
    assert_true(fabs(printed_number("cl_lid")) > fabs(free_lift));
}

TEST(a_file_of_two_bodies_moves_one_and_a_spent_budget_keeps_its_history)
{
    write_text("two.geo",
               "SetFactory(\"OpenCASCADE\"); Circle(1)={0,0,0,0.5}; Circle(2)={1.25,0,0,0.25}; "
               "Circle(3)={0,0,0,9};\n"
               "Curve Loop(1)={3}; Curve Loop(2)={1}; Curve Loop(3)={2}; Plane Surface(1)={1:3};\n"
               "Physical Curve(\"disk\")={1}; Physical Curve(\"bar\")={2}; Physical "
               "Curve(\"far\")={3};\n");
#define TWO                                                                                  \
    WITHOUT_GNUPLOT "feflow-vortex --geo two.geo --re 50 --spacing 0.05 --move bar --about " \
                    "1.25,0.1 --pitch 20,0.5 --end 0.5 --frames 0 --out run --json"
    EXITS(1, TWO " --max-particles 1500");
    CONTAINS(ran.out, "budget_spent");
    PYTHON("assert 0 < float(rows('run/history.csv')[-1]['t']) < 0.5");
    EXITS(0, TWO " --resume");
    CLOSE(printed_number("cd_disk") + printed_number("cd_bar"), printed_number("cd"), 1e-12);
    NEAR(printed_number("circulation"), 0, 1e-13);
}

TEST(the_study_shares_its_cases_and_writes_a_report)
{
    EXITS(
        0, WITHOUT_GNUPLOT
        "\"$(command -p which mpiexec)\" -n 2 feflow-vortex --study --large-gap 1 --thickness 0.3 "
        "--spacing 0.055 --amplitude 0.01 --cycles 2 --cutoff 0.03 --json");
    PYTHON("cases = rows('vortex-study/cases.csv')\n"
           "assert len(cases) == 7 and all(case['status'] == 'converged' for case in cases)\n"
           "assert result()['agreements'] == sum(case['type'] == case['papers_type'] for case in "
           "cases)\n"
           "assert 'our choice' in open(result()['report']).read()");
}

TEST(bad_flags_are_refused)
{
    REFUSES("give --end", "feflow-vortex --case cylinder --re 100");
    REFUSES("not 'dfg'", "feflow-vortex --case dfg --end 1");
    REFUSES("--stokes", "feflow-vortex --case cavity --stokes 2,5");
    REFUSES("out of its gaps", "feflow-vortex --case cavity --amplitude 0.2");
    REFUSES("--re", "feflow-vortex --case cavity --re 100");
    REFUSES("unless a body moves", "feflow-vortex --still --end 1");
    REFUSES("two spacings", "feflow-vortex --case corner --spacing 0.04");
    REFUSES("with --study", "feflow-vortex --study --case plate");
    EXITS(1, "feflow-vortex --re 100 --end 1 --dt 0.1");
    CONTAINS(ran.err, "is unstable");
}

RUN_TESTS(CASE(the_started_cylinder_has_its_published_drag_and_its_files),
          CASE(the_three_stages_run_and_the_gaps_pass_what_the_lid_displaces),
          CASE(a_file_of_two_bodies_moves_one_and_a_spent_budget_keeps_its_history),
          CASE(the_study_shares_its_cases_and_writes_a_report), CASE(bad_flags_are_refused))
