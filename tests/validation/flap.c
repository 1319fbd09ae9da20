/* Hypersonic ramps, as a user runs them. */
#include "support/tools.h"

TEST(holdens_ramp_has_its_peak_pressure)
{
    for (int k = 0; k < 2; k++) {
        EXITS(0,
              "feflow-flap --gas air --mach 14.1 --pressure 9.995 --temperature 72.22 "
              "--wall-temperature 297.2 "
              "--plate 0.4389 --flap 0.4389 --angle 18 --preset %s --json",
              k ? "fine" : "coarse");
        compare_with("peak cp", printed_number("peak_cp"), 0.367, 0.1);
        print_message("at %.2f; separation %.2f; peak Stanton number %.4f at %.2f\n",
                      printed_number("peak_cp_s") / 0.4389, printed_number("separation") / 0.4389,
                      printed_number("peak_stanton"), printed_number("peak_stanton_s") / 0.4389);
    }
}

TEST(the_papers_flap_separates_near_5_degrees_and_lags_alike_with_half_the_step)
{
    EXITS(0, "feflow-flap --study --json");
    NEAR(printed_number("incipient_angle"), 5, 1);
    CONTAINS(ran.out, "\"transitional_between\": true");
    compare_with("peak lag with half the step", printed_number("peak_half_step_lag_angle"),
                 printed_number("peak_lag_angle"), 0.1);
    assert_true(printed_number("half_step_difference") < 0.002);
}

RUN_TESTS(CASE(holdens_ramp_has_its_peak_pressure),
          CASE(the_papers_flap_separates_near_5_degrees_and_lags_alike_with_half_the_step))
