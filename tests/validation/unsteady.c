/* Time-dependent benchmarks from the literature, as a user runs them, at the default accuracy. */
#include "support/tools.h"

TEST(dfg_2d2_has_its_peaks_and_its_strouhal_number)
{
    EXITS(0, "feflow-unsteady --case dfg-2d2 --json");
    compare_with("peak drag", printed_number("cd_max"), 3.2274, 3e-3);
    compare_with("peak lift", printed_number("cl_max"), 0.9866, 1e-2);
    compare_with("Strouhal number", printed_number("strouhal"), 0.30184, 3e-3);
}

TEST(dfg_2d3_has_its_peaks_and_its_last_pressure_difference)
{
    EXITS(0, "feflow-unsteady --case dfg-2d3 --probe 0.15,0.2 --probe 0.25,0.2 --json");
    compare_with("peak drag", printed_number("cd_max"), 2.950921575, 1e-3);
    compare_with("its time", printed_number("cd_max_time"), 3.93625, 1e-3);
    compare_with("peak lift", printed_number("cl_max"), 0.47795, 2e-2);
    compare_with("its time", printed_number("cl_max_time"), 5.693125, 1e-3);
    compare_with("pressure difference", printed_number("p1") - printed_number("p2"), -0.1116, 3e-2);
}

/* With x = A sin(w t), Morison's force has the first harmonic -8 cd / (3 pi) cos + pi^2 ci / KC
 * sin. */
TEST(a_cylinder_in_still_fluid_has_duetschs_coefficients)
{
    EXITS(0, "feflow-unsteady --case cylinder --re 100 --bc left,top,bottom=velocity:0,0 --surge "
             "0.7957747,0.2 --end 40 --json");
    compare_with("Morison's cd", -printed_number("cd_cosine") * 3 * M_PI / 8, 2.09, 2e-2);
    compare_with("Morison's ci", printed_number("cd_sine") * 5 / (M_PI * M_PI), 1.45, 2e-2);
}

TEST(the_heaving_aerofoil_has_the_workshops_integrals)
{
    write_workshop_heave();
    EXITS(0, "feflow-unsteady --airfoil naca0012 --re 1000 --far-field 100 --motion heave.csv "
             "--end 2 --json");
    compare_with("integral of Fy", printed_number("fy_integral"), -2.268, 2e-2);
    compare_with("work on the body", -printed_number("power_integral"), -1.590, 2e-2);
}

RUN_TESTS(CASE(dfg_2d2_has_its_peaks_and_its_strouhal_number),
          CASE(dfg_2d3_has_its_peaks_and_its_last_pressure_difference),
          CASE(a_cylinder_in_still_fluid_has_duetschs_coefficients),
          CASE(the_heaving_aerofoil_has_the_workshops_integrals))
