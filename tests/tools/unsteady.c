/* feflow-unsteady, and feflow-optimize --unsteady. */
#include "support/tools.h"

#include <signal.h>

#define SMALL " --case cylinder --re 40 --far-field 4 --eta 0.15"

TEST(a_run_leaves_its_history_a_series_and_pictures)
{
    write_text("lift.csv", "Time;Heave\r\n0;0\r\n0,5;0,05\r\n1;0,2\r\n");
    EXITS(0, "feflow-unsteady" SMALL " --motion lift.csv --frames 4 --probe 2,0 --json --out run");
    PYTHON("r = result(); h = rows('run/history.csv')\n"
           "assert r['status'] == 'converged' and r['t'] == 1 and float(h[0]['t']) == 0\n"
           "assert all(float(h[-1][key]) == r[key] for key in ('cl', 'cd', 'cm', 'cpower', 'u1'))\n"
           "assert r['cl'] < 0 and r['cpower'] > 0 and abs(float(h[-1]['y']) - 0.2) < 1e-12\n"
           "import meshio, xml.etree.ElementTree as tree\n"
           "series = tree.parse('run/flow.pvd').findall('.//DataSet')\n"
           "assert len(series) == 5 and float(series[-1].get('timestep')) == 1\n"
           "last = meshio.read('run/' + series[-1].get('file'))\n"
           "assert abs(min(math.hypot(x, y - 0.2) for x, y, z in last.points) - 0.5) < 1e-9\n"
           "assert open('run/animation.gif', 'rb').read(3) == b'GIF'\n"
           "assert all(os.path.getsize('run/' + name) > 999 for name in ('forces.svg', "
           "'loops.svg', 'vorticity.png'))");
    EXITS(0, WITHOUT_GNUPLOT "feflow-unsteady" SMALL
                             " --end 0.1 --frames 0 --out run && /bin/ls run/frames");
    assert_null(strstr(ran.out, ".vtu"));
}

TEST(a_forced_flow_is_followed_until_it_is_periodic)
{
    EXITS(0, "feflow-unsteady" SMALL " --speed 0.5 --pulse cylinder=1,0.5 --settle 1e-2 --json");
    PYTHON("r = result()\nassert r['regime'] == 'periodic' and r['strouhal'] == 0.5\n"
           "assert r['cl_min'] < r['cl_mean'] < r['cl_max'] and r['cl_mean'] > 0\n"
           "assert math.isclose(r['cl_amplitude'], math.hypot(r['cl_sine'], r['cl_cosine']), "
           "rel_tol=0.02)");
}

TEST(a_killed_run_resumes_to_the_same_history)
{
#define LONG "feflow-unsteady" SMALL " --heave 1,0.2 --end 8 --frames 8 --checkpoint 0.05"
    EXITS(0, WITHOUT_GNUPLOT LONG " --out whole");
    const pid_t child = shell_start("exec " LONG " --out killed");
    PYTHON(
        "import time\nfor _ in range(6000):\n"
        "    if os.path.exists('killed/frames') and len(os.listdir('killed/frames')) >= 9: break\n"
        "    time.sleep(0.01)");
    kill(child, SIGKILL);
    shell_wait(child);
    REFUSES("another motion", LONG " --out killed --resume --pitch 1,1");
    EXITS(0, WITHOUT_GNUPLOT LONG " --out killed");
    CONTAINS(ran.err, "going on with the unfinished run");
    EXITS(0, "cd whole && for file in history.csv result.json flow.pvd; do cmp $file "
             "../killed/$file || exit 1; done");
}

TEST(a_body_that_stops_dead_leaves_no_impulse_in_the_history)
{
    write_text("ramp.csv", "t,y\n0,0\n0.3,0.15\n");
    for (int fixed = 0; fixed < 2; fixed++) {
        EXITS(0, "feflow-unsteady" SMALL " --motion ramp.csv --after hold --end 0.6 --json %s",
              fixed ? "--dt 0.013" : "");
        CONTAINS(ran.err, "the conditions jump at t = 0.3");
        PYTHON("r = result()\nassert -50 < r['cl_min'] < 0 < r['cl_max'] < 50 and "
               "abs(r['cl_integral']) < 1");
    }
}

TEST(bad_motions_are_refused_with_their_time)
{
    write_text("back.csv", "t,x,y,alpha\n0,0,0,0\n0.4,0,0.1,0\n0.3,0,0.2,0\n1,0,0,0\n");
    write_text("short.csv", "t,y\n0,0\n1,0.1\n");
    REFUSES("t = 0.3", "feflow-unsteady" SMALL " --motion back.csv");
    REFUSES("t = 2", "feflow-unsteady" SMALL " --motion short.csv --end 2");
    REFUSES("collide at t = 3.49", "feflow-unsteady" SMALL " --translate 0,1 --end 5");
    REFUSES("collide at t = 3.49", "feflow-unsteady" SMALL " --translate 0,1");
    REFUSES("cannot follow a period", "feflow-unsteady" SMALL " --heave 0.1,1 --dt 0.5");
    REFUSES("needs a motion", "feflow-unsteady --move plate");
    REFUSES("given twice", "feflow-unsteady --pitch 1,1 --pitch 2,1");
    REFUSES("no run/checkpoint", "feflow-unsteady --resume --out run");
    REFUSES("no steady flow", "feflow-solve --case dfg-2d3");
    REFUSES("goes with --unsteady", "feflow-optimize --pitch 1,1");
}

TEST(optimize_finds_the_steady_optimum_of_a_stable_flow_from_its_means)
{
    EXITS(0, "feflow-optimize --case cylinder --re 10 --far-field 4 --rtol 1e-2 --json");
    const double speed = printed_number("speed");
    const double best = printed_number("objective");
    EXITS(0, "feflow-optimize --case cylinder --re 10 --far-field 4 --unsteady --eta 0.2 --max-dt "
             "0.5 --json");
    NEAR(printed_number("speed"), speed, 0.1);
    CLOSE(printed_number("objective"), best, 5e-3);
}

RUN_TESTS(CASE(a_run_leaves_its_history_a_series_and_pictures),
          CASE(a_forced_flow_is_followed_until_it_is_periodic),
          CASE(a_killed_run_resumes_to_the_same_history),
          CASE(a_body_that_stops_dead_leaves_no_impulse_in_the_history),
          CASE(bad_motions_are_refused_with_their_time),
          CASE(optimize_finds_the_steady_optimum_of_a_stable_flow_from_its_means))
