/* The particle method against the literature and the finite elements, as a user runs it. */
#include "support/tools.h"

/* Read from Koumoutsakos and Leonard's figure by the authors of PetIBM; the times are Ut/R. */
TEST(the_started_cylinder_has_koumoutsakos_and_leonards_drag)
{
    EXITS(0, "feflow-vortex --case cylinder --re 550 --end 3 --frames 0 --out run");
    PYTHON("import numpy\nt, cd = ([float(row[key]) for row in rows('run/history.csv')] for key in "
           "('t', 'cd'))\n"
           "published = [(0.61327, 0.70691), (0.79399, 0.70274), (1.06549, 0.75258), (1.30433, "
           "0.82956), (1.55155, 0.92973), (1.79054, 1.02604), (2.01306, 1.11852), (2.21895, "
           "1.18394), (2.44943, 1.24159), (2.69616, 1.27599), (2.89343, 1.28727), (3.09883, "
           "1.28693), (3.31232, 1.27110), (3.60789, 1.24353), (3.95273, 1.21201), (4.33858, "
           "1.17269), (4.80663, 1.13710), (5.30756, 1.10532), (5.84133, 1.06962)]\n"
           "json.dump({'worst': max(abs(numpy.interp(time / 2, t, cd) / drag - 1) for time, drag "
           "in published)}, open('worst.json', 'w'), indent=2)");
    EXITS(0, "cat worst.json");
    print_message("the greatest difference is %.1f%%\n", 100 * printed_number("worst"));
    assert_true(printed_number("worst") < 0.05);
}

TEST(a_cylinder_in_still_fluid_has_duetschs_coefficients)
{
    EXITS(0, "feflow-vortex --re 100 --still --surge 0.7957747,0.2 --end 20 --json");
    compare_with("Morison's cd", -printed_number("cd_cosine") * 3 * M_PI / 8, 2.09, 0.05);
    compare_with("Morison's ci", printed_number("cd_sine") * 5 / (M_PI * M_PI), 1.45, 0.05);
}

TEST(a_pitching_aerofoil_has_the_finite_elements_lift_and_work)
{
#define PITCHING " --airfoil naca0012 --re 1000 --pitch 15,0.3,90 --end 2 --json"
    EXITS(0, "feflow-unsteady --start rest --far-field 40" PITCHING);
    const double lift = printed_number("cl");
    const double work = printed_number("power_integral");
    EXITS(0, "feflow-vortex" PITCHING);
    compare_with("last lift", printed_number("cl"), lift, 0.05);
    compare_with("work", printed_number("power_integral"), work, 0.05);
}

/* The command for feflow-unsteady is the first line of fluid.geo. Its fluxes are Gauss's sums of
 * probes. */
TEST(each_gap_of_the_cavity_has_the_finite_elements_flux)
{
    EXITS(0, "feflow-vortex --case cavity --stokes 13.87,3.381 --cycles 1 --frames 0 --out lid");
#define GAPS                                                                                   \
    "import numpy\nplaces, weights = numpy.polynomial.legendre.leggauss(8)\ngaps = (0, 0.2 * " \
    "3.381 / 13.87), (-1.2, 0.2)\n"
    PYTHON(
        GAPS
        "open('lid/run.sh', 'w').write(open('lid/fluid.geo').readline()[3:-1] + ''.join(f' --probe "
        "{left + width * (1 + x) / 2},-0.075' for left, width in gaps for x in places))");
    EXITS(0, "cd lid && $(cat run.sh) --frames 0 --out elements");
    PYTHON(GAPS "column = lambda folder, key: numpy.array([float(row[key]) for row in rows(folder "
                "+ '/history.csv')])\n"
                "worst = {}\nfor k, (left, width) in enumerate(gaps):\n"
                "    flux = sum(w * width / 2 * column('lid/elements', f'v{8 * k + i + 1}') for i, "
                "w in enumerate(weights))\n"
                "    theirs = numpy.interp(column('lid', 't'), column('lid/elements', 't'), flux)\n"
                "    worst[('small', 'large')[k]] = abs(column('lid', f'flux{2 * k + 1}') - "
                "theirs).max() / abs(theirs).max()\n"
                "json.dump(worst, open('worst.json', 'w'), indent=2)");
    EXITS(0, "cat worst.json");
    print_message("the greatest differences are %.1f%% and %.1f%% of the peaks\n",
                  100 * printed_number("small"), 100 * printed_number("large"));
    assert_true(printed_number("small") < 0.05 && printed_number("large") < 0.05);
}

RUN_TESTS(CASE(the_started_cylinder_has_koumoutsakos_and_leonards_drag),
          CASE(a_cylinder_in_still_fluid_has_duetschs_coefficients),
          CASE(a_pitching_aerofoil_has_the_finite_elements_lift_and_work),
          CASE(each_gap_of_the_cavity_has_the_finite_elements_flux))
