/* feflow-stall. */
#include "support/tools.h"

#define COARSE " --grid 61x21 --wall-spacing 2e-3"

TEST(the_default_grid_gives_swanson_and_langers_drag_and_separation)
{
    EXITS(0, "feflow-stall --mach 0.5 --re 5000 --json --out run");
    CLOSE(printed_number("cd"), 0.05557, 0.02);
    NEAR(printed_number("separation"), 0.808, 0.02);
    PYTHON(
        "import meshio\nwall = rows('run/wall.csv'); flow = meshio.read('run/flow.vtu')\n"
        "assert abs(max(float(row['cp']) for row in wall) - 1.064) < 0.05\n"
        "assert len(flow.points) == 149 * 51 and abs(flow.point_data['mach'][-75] - 0.5) < 0.01\n"
        "assert all(os.path.getsize('run/' + name) > 999 for name in ('wall.svg', 'mesh.png', "
        "'density.png'))");
}

TEST(a_pitching_run_has_the_papers_motion_and_resumes_to_a_later_end)
{
#define PITCHING    \
    WITHOUT_GNUPLOT \
    "feflow-stall --mach 0.5 --re 1000 --reduced-frequency 2 --frames 2 --json" COARSE
    EXITS(0, PITCHING " --end 1 --out whole");
    const double lift = printed_number("cl");
    PYTHON("assert all(abs(float(row['alpha']) - 10 * (1 - math.cos(4 * float(row['t'])))) < 1e-9 "
           "for row in rows('whole/history.csv'))");
    EXITS(0, PITCHING " --end 0.5 --out part && " PITCHING
                      " --end 1 --out part --resume > later.json");
    EXITS(0, "/bin/cat later.json");
    CLOSE(printed_number("cl"), lift, 1e-9);
}

TEST(the_study_shares_its_cases_and_writes_a_report)
{
    EXITS(0, WITHOUT_GNUPLOT "\"$(command -p which mpiexec)\" -n 2 feflow-stall --study --grid "
                             "49x17 --wall-spacing 2e-3 --dt 0.004 --json");
    PYTHON(
        "cases = rows('stall-study/cases.csv')\n"
        "assert len(cases) == 8 and all(case['status'] == 'converged' for case in cases)\n"
        "assert len(result()['trends']) == 13 and 'Table III' in open(result()['report']).read()");
}

TEST(bad_flags_are_refused)
{
    REFUSES("give --mach", "feflow-stall --re 1000");
    REFUSES("Mach number must be", "feflow-stall --mach 0 --re 1000");
    REFUSES("cannot be used together", "feflow-stall --mach 0.3 --re 1000 --inviscid");
    REFUSES("two whole numbers", "feflow-stall --mach 0.3 --re 1000 --grid 100.5x30");
    REFUSES("with another", "feflow-stall --mach 0.3 --re 1000 --reduced-frequency 1 --heave 1,1");
    REFUSES("give --end", "feflow-stall --mach 0.3 --re 1000 --translate 0,0.1");
    REFUSES("with --study", "feflow-stall --study --mach 0.3");
}

RUN_TESTS(CASE(the_default_grid_gives_swanson_and_langers_drag_and_separation),
          CASE(a_pitching_run_has_the_papers_motion_and_resumes_to_a_later_end),
          CASE(the_study_shares_its_cases_and_writes_a_report), CASE(bad_flags_are_refused))
