#include "support/tools.h"

#include <glob.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define POLAR "feflow-study --airfoil naca0012 --far-field 3 --no-adapt"

TEST(a_failing_point_is_marked_and_the_report_holds_the_rest)
{
    EXITS(1, "feflow-study --case cylinder --speed 0,1,1000 --no-adapt --no-stability --json");
    PYTHON("assert result()['status'] == 'diverged'\n"
           "sweep, (best,) = rows('study/sweep.csv'), rows('study/optimum.csv')\n"
           "assert [r['status'] for r in sweep] == ['converged', 'converged', 'diverged']\n"
           "assert sweep[2]['cl'] == '' and sweep[2]['message']\n"
           "for key in 'alpha speed cl cd cpower objective status'.split():\n"
           "    assert best[key] and sweep[1][key]\n"
           "assert float(best['objective']) > float(sweep[1]['objective'])\n"
           "page = open('study/report.html').read()\n"
           "assert page.count('<figure>') == page.count('src=\"data:') == page.count('src=') >= 8\n"
           "assert page.count('class=\"bad\"') == 1");
}

TEST(without_gnuplot_or_mpiexec_an_aerofoils_polar_still_has_its_numbers)
{
    EXITS(0, WITHOUT_GNUPLOT POLAR " --re 50 --alpha -5,5 --jobs 2");
    assert_int_equal(count_of(ran.err, "gnuplot"), 1);
    CONTAINS(ran.err, "no mpiexec");
    PYTHON("down, up = (float(r['cl']) for r in rows('study/sweep.csv'))\n"
           "assert up > 0.1 and math.isclose(up, -down, rel_tol=0.02)\n"
           "assert rows('study/optimum.csv') == [] and os.path.getsize('study/figures/lift.dat')\n"
           "assert 'gnuplot is not installed' in open('study/report.html').read()");
}

TEST(a_chart_with_nothing_to_show_is_left_out)
{
    EXITS(0, "feflow-study --case cavity --re 10 --no-adapt");
    assert_int_equal(count_of(ran.err, "gnuplot"), 0);
    PYTHON("assert 'figure is missing' not in open('study/report.html').read()");
}

TEST(a_polar_turns_the_body_of_a_geo_file)
{
    write_text(
        "oval.geo",
        "SetFactory(\"OpenCASCADE\"); Rectangle(1)={-3,-3,0,9,6}; Disk(2)={0.5,0,0,0.5,0.1};\n"
        "BooleanDifference(3)={Surface{1}; Delete;}{Surface{2}; Delete;};\n"
        "body()=Curve In BoundingBox{-1,-1,-1,2,1,1}; far()=Curve{:}; far()-=body();\n"
        "Physical Curve(\"oval\")=body(); Physical Curve(\"far\")=far();\n");
    EXITS(0, WITHOUT_GNUPLOT
          "feflow-study --geo oval.geo --re 50 --bc far=velocity:1,0 --bc oval=wall "
          "--alpha -8:8:8 --no-adapt --jobs 1");
    PYTHON("down, level, up = (float(r['cl']) for r in rows('study/sweep.csv'))\n"
           "assert up > 0.1 and math.isclose(up, -down, rel_tol=0.02) and abs(level) < 0.02 * up");
}

TEST(ranks_that_share_each_flow_give_the_polar_of_one_rank)
{
    EXITS(0, WITHOUT_GNUPLOT POLAR " --re 50 --alpha 5 --jobs 1 --out alone");
    EXITS(0, POLAR " --re 50 --alpha 5 --jobs 2 --ranks-per-case 2");
    PYTHON("(alone,), (shared,) = rows('alone/sweep.csv'), rows('study/sweep.csv')\n"
           "assert math.isclose(float(alone['cl']), float(shared['cl']), rel_tol=1e-6)");
    EXITS(2, POLAR " --jobs 3 --ranks-per-case 2");
    CONTAINS(ran.err, "must divide");
}

static size_t count_points(void)
{
    glob_t found = {0};
    const size_t count =
        glob(scratch("study/points/*.point"), 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static bool a_process_is_in_our_folder(void)
{
    struct stat ours;
    struct stat theirs;
    glob_t found = {0};
    bool any = false;
    EXPECT(stat(scratch(""), &ours) == 0 && glob("/proc/[0-9]*/cwd", 0, NULL, &found) == 0,
           "cannot list the processes");
    for (size_t i = 0; i < found.gl_pathc && !any; i++)
        any = stat(found.gl_pathv[i], &theirs) == 0 && theirs.st_dev == ours.st_dev &&
              theirs.st_ino == ours.st_ino;
    globfree(&found);
    return any;
}

/* The study has 801 points. A rank that was left behind would go on to finish them. */
static void stop_a_long_study(int jobs, int signal_number)
{
    const pid_t study =
        shell_start(jobs == 1 ? "exec " POLAR " --re 50 --alpha 0:16:0.02 --json --jobs 1"
                              : "exec " POLAR " --re 50 --alpha 0:16:0.02 --json --jobs 2");
    for (siginfo_t ended = {0}; count_points() < 3 && ended.si_pid == 0; usleep(10000))
        waitid(P_PID, (id_t)study, &ended, WEXITED | WNOHANG | WNOWAIT);
    kill(study, signal_number);
    shell_wait(study);
    while (a_process_is_in_our_folder())
        usleep(10000);
    EXPECT(count_points() >= 3 && count_points() < 700, "%zu points were done:\n%s", count_points(),
           ran.err);
    assert_int_not_equal(ran.status, 0);
    /* mpiexec gives its ranks only a second to say why they stop. */
    if (signal_number == SIGKILL || jobs > 1)
        return;
    EXPECT(ran.status == 1, "the status is %d:\n%s", ran.status, ran.err);
    CONTAINS(ran.err, "run the same command to go on");
    PYTHON("assert result()['status'] == 'cancelled' and not os.path.exists('study/sweep.csv')");
}

static void check_resuming(void)
{
    EXITS(0, WITHOUT_GNUPLOT POLAR " --re 50 --alpha 0:0.08:0.02 --jobs 1");
    assert_true(count_of(ran.err, "from an earlier run") >= 3);
    PYTHON("assert [r['status'] for r in rows('study/sweep.csv')] == ['converged'] * 5");
}

TEST(an_interrupted_study_resumes_and_never_mixes_in_other_parameters)
{
    stop_a_long_study(1, SIGINT);
    check_resuming();
    EXITS(0, "cp study/sweep.csv resumed.csv");
    EXITS(0, WITHOUT_GNUPLOT POLAR " --re 50 --alpha 0:0.08:0.02 --jobs 1 --out unbroken");
    EXITS(0, WITHOUT_GNUPLOT POLAR " --re 25 --alpha 0");
    assert_int_equal(count_of(ran.err, "from an earlier run"), 0);
    PYTHON("drags = lambda path: [float(r['cd']) for r in rows(path)]\n"
           "assert drags('resumed.csv') == drags('unbroken/sweep.csv')\n"
           "(viscous,) = drags('study/sweep.csv')\n"
           "assert viscous > 1.2 * drags('resumed.csv')[0]");
}

TEST(a_killed_study_resumes)
{
    stop_a_long_study(1, SIGKILL);
    check_resuming();
}

TEST(an_interrupted_study_on_two_ranks_leaves_none_behind_and_resumes)
{
    stop_a_long_study(2, SIGINT);
    check_resuming();
}

TEST(a_killed_study_on_two_ranks_leaves_none_behind_and_resumes)
{
    stop_a_long_study(2, SIGKILL);
    check_resuming();
}

TEST(two_ranks_write_the_table_of_one_and_print_one_object)
{
    EXITS(0, POLAR " --re 50 --alpha 0,4,8 --jobs 2 --json --out two -feflow_snes_monitor");
    PYTHON("assert result()['status'] == 'converged' and result()['points'] == 3");
    EXITS(0,
          WITHOUT_GNUPLOT POLAR " --re 50 --alpha 0,4,8 --jobs 1 --out one -feflow_snes_monitor");
    EXITS(0, "diff one/sweep.csv two/sweep.csv");
}

RUN_TESTS(CASE(a_failing_point_is_marked_and_the_report_holds_the_rest),
          CASE(without_gnuplot_or_mpiexec_an_aerofoils_polar_still_has_its_numbers),
          CASE(a_chart_with_nothing_to_show_is_left_out),
          CASE(a_polar_turns_the_body_of_a_geo_file),
          CASE(ranks_that_share_each_flow_give_the_polar_of_one_rank),
          CASE(an_interrupted_study_resumes_and_never_mixes_in_other_parameters),
          CASE(a_killed_study_resumes),
          CASE(an_interrupted_study_on_two_ranks_leaves_none_behind_and_resumes),
          CASE(a_killed_study_on_two_ranks_leaves_none_behind_and_resumes),
          CASE(two_ranks_write_the_table_of_one_and_print_one_object))
