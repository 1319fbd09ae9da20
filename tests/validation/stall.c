/* Compressible benchmarks from the literature, as a user runs them. */
#include "support/tools.h"

#define FINE " --grid 297x101 --threads 1"

TEST(the_laminar_aerofoil_has_swanson_and_langers_drag_and_separation)
{
    EXITS(0, "feflow-stall --mach 0.5 --re 5000 --far-field 50 --wall-spacing 2e-4 --json" FINE);
    compare_with("drag", printed_number("cd"), 0.05557, 0.02);
    compare_with("its pressure part", printed_number("cd_pressure"), 0.02279, 0.02);
    compare_with("separation", printed_number("separation"), 0.808, 0.02);
    EXITS(0,
          "feflow-stall --mach 0.8 --re 500 --alpha 10 --far-field 50 --wall-spacing 5e-4 --json");
    compare_with("lift at Mach 0.8", printed_number("cl"), 0.436, 0.03);
    compare_with("drag", printed_number("cd"), 0.275, 0.03);
}

TEST(the_transonic_aerofoil_has_vassberg_and_jamesons_forces)
{
    EXITS(0, "feflow-stall --mach 0.8 --inviscid --alpha 1.25 --far-field 150 --json" FINE);
    compare_with("lift", printed_number("cl"), 0.352, 0.03);
    compare_with("drag", printed_number("cd"), 0.02257, 0.03);
}

/* The shear is infinite at a sharp edge, which holds the friction below second order. */
TEST(both_parts_of_the_viscous_drag_converge)
{
    double parts[2][3];
    for (int k = 0; k < 3; k++) {
        EXITS(0,
              "feflow-stall --mach 0.5 --re 500 --far-field 100 --grid %dx%d --wall-spacing %g "
              "--steady-tol 1e-5 --threads 1 --json",
              1 + (72 << k), 1 + (24 << k), 2e-3 / (1 << k));
        parts[0][k] = printed_number("cd_pressure");
        parts[1][k] = printed_number("cd_friction");
    }
    for (int i = 0; i < 2; i++) {
        const double order = log2(fabs((parts[i][0] - parts[i][1]) / (parts[i][1] - parts[i][2])));
        print_message("%s: order %.2f\n", i ? "friction" : "pressure", order);
        assert_true(order > (i ? 1.5 : 2));
    }
}

TEST(the_heaving_aerofoil_has_the_workshops_integrals)
{
    write_workshop_heave();
    EXITS(0, "feflow-stall --mach 0.2 --re 1000 --constant-viscosity --far-field 100 "
             "--wall-spacing 2e-4 --motion heave.csv --json" FINE);
    compare_with("integral of Fy", printed_number("fy_integral"), -2.3692, 0.015);
    compare_with("work on the body", -printed_number("power_integral"), -1.6577, 0.015);
}

TEST(at_mach_0_1_a_pitching_cycle_has_the_incompressible_peak_lift)
{
    EXITS(0, "feflow-unsteady --airfoil naca0012 --re 1000 --alpha 10 --pitch 10,0.15915494,-90 "
             "--end 6.2831853 --json");
    const double incompressible = printed_number("cl_max");
    EXITS(0, "feflow-stall --mach 0.1 --re 1000 --reduced-frequency 0.5 --json");
    compare_with("peak lift", printed_number("cl_max"), incompressible, 0.05);
}

TEST(the_papers_vortex_forms_near_17_degrees_and_has_its_speed)
{
    EXITS(0, "feflow-stall --study --json");
    compare_with("angle at its birth", printed_number("vortex_alpha"), 17, 0.12);
    compare_with("mean speed", printed_number("convection_speed"), 0.348, 0.15);
}

RUN_TESTS(CASE(the_laminar_aerofoil_has_swanson_and_langers_drag_and_separation),
          CASE(the_transonic_aerofoil_has_vassberg_and_jamesons_forces),
          CASE(both_parts_of_the_viscous_drag_converge),
          CASE(the_heaving_aerofoil_has_the_workshops_integrals),
          CASE(at_mach_0_1_a_pitching_cycle_has_the_incompressible_peak_lift),
          CASE(the_papers_vortex_forms_near_17_degrees_and_has_its_speed))
