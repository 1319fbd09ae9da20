#include "flap/setting.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const flag tunnel_flags[] = {
    {"--mach", "M", "of the stream (6.85)"},
    {"--pressure", "PASCALS", "of the stream (153)"},
    {"--temperature", "KELVIN", "of the stream (58.74)"},
    {"--gas", "nitrogen|air", "the paper's stream is of nitrogen (nitrogen)"},
    {"--inviscid", NULL, "solve Euler's equations"},
    {"--wall-temperature", "KELVIN", "(293)"},
    {"--adiabatic", NULL, "let no heat into the wall instead"},
    {"--plate", "METRES", "from the leading edge to the hinge (0.155)"},
    {"--flap", "METRES", "(0.051)"},
    {"--preset", "coarse|fine", "the fine grid has half the spacings (coarse)"},
    {"--refinement", "F", "or divide the coarse grid's spacings by this"},
    {"--steady-tol", "R", "the change in 20 iterations at which a flow is steady (1e-4)"},
    {"--steady-iterations", "N", "the most for that (4000)"},
    {"--max-cells", "N", "the budget (2000000)"},
    {0}};

/* The coarse grid: its base cells along the model; their least number along the plate or the flap,
 * and across the layer at the hinge; and how much taller each row is than the last. */
static const double cells_along = 100;
static const double cells_on_part = 20;
static const double cells_across = 24;
static const double stretching = 0.1;

enum {
    MOST_ROWS = 4096,
    TABLE_ROWS = 201
};

transition parse_transition(const char *text)
{
    static const char *const names[] = {"laminar", "turbulent", "separation",
                                        "fixed",   "floating",  "hinge"};
    transition onset = {FEFLOW_OVER_REYNOLDS_LENGTH, 0};
    for (int i = 0; i < COUNT(names); i++)
        if (strcmp(text, names[i]) == 0)
            return i + 1 < COUNT(names)
                       ? (transition){(feflow_transition)i, 0}
                       : (transition){FEFLOW_TURBULENT_FROM, flag_positive("--plate", 0.155)};
    if (!(text[0] >= '0' && text[0] <= '9'))
        refuse("--transition is laminar, turbulent, hinge, separation, fixed, floating or a "
               "Reynolds number, not '%s'",
               text);
    parse_numbers("--transition", text, ',', 1, &onset.value);
    return onset;
}

static double refinement(void)
{
    flags_exclude("--preset", "--refinement");
    const double factor =
        flag_positive("--refinement", 1 + flag_choice("--preset", "coarse", "fine"));
    if (factor < 0.2 || factor > 16)
        refuse("--refinement must be from 0.2 to 16, not %g", factor);
    return factor;
}

/* The paper's stream has the gas constant of nitrogen, and its viscosity sets the scale of the law.
 */
static feflow_gas *make_gas(double *gas_constant)
{
    feflow_gas *gas = NULL;
    const bool air = flag_choice("--gas", "nitrogen", "air");
    *gas_constant = air ? 287.05 : 296.8;
    check(feflow_gas_create(context, &gas));
    check(feflow_gas_set_constants(gas, 1.4, *gas_constant));
    if (!air)
        check(feflow_gas_set_sutherland(gas, 3.83e-6, 58.74, 107));
    return gas;
}

/* Of a laminar layer at the hinge, by Blasius's solution at Eckert's reference temperature. */
static double layer_thickness(const feflow_gas *gas, const ramp *model, double mach,
                              double temperature, double wall)
{
    const double recovery = temperature * (1 + 0.17 * mach * mach);
    const double reference =
        0.28 * temperature + 0.5 * (wall > 0 ? wall : recovery) + 0.22 * recovery;
    return 5 * sqrt(model->plate / model->reynolds * reference / temperature *
                    feflow_gas_viscosity(gas, reference) / feflow_gas_viscosity(gas, temperature));
}

/* Rows grow from the wall until they are `tallest`. Returns their number. */
static int lay_rows(double first, double tallest, double top, double *lines)
{
    int rows = 0;
    lines[0] = 0;
    for (; lines[rows] < top && rows < MOST_ROWS; rows++)
        lines[rows + 1] =
            lines[rows] + fmin(first + stretching / refinement() * lines[rows], tallest);
    return rows;
}

static void set_walls_and_sides(const ramp *model, double wall, transition onset)
{
    feflow_cartesian *run = model->run;
    flags_exclude("--wall-temperature", "--adiabatic");
    flags_exclude("--wall-temperature", "--inviscid");
    check(feflow_cartesian_set_side(run, FEFLOW_BOTTOM, FEFLOW_SLIP_SIDE));
    check(feflow_cartesian_set_side(run, FEFLOW_RIGHT, FEFLOW_OUTFLOW_SIDE));
    if (!flag_text("--inviscid"))
        check(feflow_cartesian_set_viscous(run, wall));
    check(feflow_cartesian_set_transition(run, onset.kind, onset.value));
    check(feflow_cartesian_set_reference(run, model->plate + model->flap,
                                         (feflow_vec2){model->plate, 0}));
    if (flag_count("--steady-iterations", 1) < 1 || flag_count("--max-cells", 1) < 1 ||
        flag_count("--max-cells", 1) > 100000000)
        refuse("--steady-iterations must be at least 1, and --max-cells from 1 to 100000000");
    check(feflow_cartesian_set_steady_tolerance(run, flag_number("--steady-tol", 1e-4),
                                                flag_count("--steady-iterations", 4000)));
    check(feflow_cartesian_set_max_cells(run, flag_count("--max-cells", 2000000)));
}

ramp make_ramp(double degrees, const feflow_motion *motion, double steepest, transition onset)
{
    const double mach = flag_number("--mach", 6.85);
    const double wall = flag_text("--adiabatic") ? 0 : flag_positive("--wall-temperature", 293);
    const bool inviscid = flag_text("--inviscid");
    feflow_gas_state stream = {
        flag_positive("--pressure", 153), flag_positive("--temperature", 58.74), {0, 0}};
    ramp model = {.plate = flag_positive("--plate", 0.155), .flap = flag_positive("--flap", 0.051)};
    double gas_constant = 0;
    if (!(mach >= 1.2 && mach <= 30))
        refuse("--mach must be from 1.2 to 30, not %g", mach);
    if (!(degrees >= 0 && steepest <= 60))
        refuse("the flap's angle must be from 0 to 60 degrees, not %g",
               degrees < 0 ? degrees : steepest);
    if (fmax(model.plate / model.flap, model.flap / model.plate) > 25)
        refuse("--plate and --flap may differ by a factor of 25 at most, but are %g and %g metres",
               model.plate, model.flap);
    feflow_gas *gas = make_gas(&gas_constant);
    stream.velocity.x = mach * feflow_gas_sound_speed(gas, stream.temperature);
    model.density = stream.pressure / (gas_constant * stream.temperature);
    model.reynolds =
        model.density * stream.velocity.x / feflow_gas_viscosity(gas, stream.temperature);

    /* The hinge is on a line. The top is above the shocks, or else lets them out. */
    const double length = model.plate + model.flap;
    const double coarse = fmin(length / cells_along, fmin(model.plate, model.flap) / cells_on_part);
    const double width = model.plate / ceil(refinement() * model.plate / coarse - 1e-9);
    /* The layer on the flap is thinner by about the root of its pressure, here that behind a strong
     * shock. */
    const double compression = 1 + 1.68 * pow(mach * sin(steepest * M_PI / 180), 2);
    const double across = fmax(cells_across, 12 * sqrt(compression));
    const double first = inviscid
                             ? width
                             : fmin(layer_thickness(gas, &model, mach, stream.temperature, wall) /
                                        (across * refinement()),
                                    width);
    const int ahead = (int)ceil(0.015 * length / width);
    const int columns = ahead + (int)ceil(1.03 * length / width);
    double *x = allocate((size_t)columns + MOST_ROWS + 2, sizeof *x);
    double *y = x + columns + 1;
    for (int i = 0; i <= columns; i++)
        x[i] = (i - ahead) * width;
    const int rows = lay_rows(
        first, width,
        model.flap * sin(steepest * M_PI / 180) + length * (0.05 + 0.6 / sqrt(mach * mach - 1)), y);
    model.frame = (window){x[0], x[columns], 0, y[rows]};
    check(feflow_cartesian_create(gas, stream, columns, x, rows, y, &model.run));
    check(feflow_cartesian_add_flap(model.run, model.plate, model.flap, degrees, motion));
    set_walls_and_sides(&model, wall, onset);
    check(feflow_cartesian_refine_walls(model.run, inviscid ? 3 : 5,
                                        inviscid ? width / 6 : 1.05 * first, 0.25 / refinement()));
    check(feflow_cartesian_refine_flow(model.run, inviscid ? 3 : 1,
                                       (inviscid ? 0.1 : 0.25) / refinement()));
    free(x);
    feflow_gas_destroy(gas);
    return model;
}

/* As in the paper, the angle is the integral of a table of rates. */
feflow_motion *deployment(double degrees, double rate)
{
    feflow_table *rates = NULL;
    feflow_motion *motion = NULL;
    const double duration = M_PI / 2 * degrees / rate;
    check(feflow_table_create(context, &rates));
    for (int row = 0; row < TABLE_ROWS; row++) {
        check(feflow_table_set_number(rates, row, "t", duration * row / (TABLE_ROWS - 1)));
        check(feflow_table_set_number(rates, row, "alpha_rate",
                                      rate * sin(M_PI * row / (TABLE_ROWS - 1))));
    }
    check(feflow_motion_create(context, &motion));
    check(feflow_motion_set_table(motion, rates));
    check(feflow_motion_set_extension(motion, FEFLOW_HOLD));
    feflow_table_destroy(rates);
    return motion;
}

double deployment_step(double rate)
{
    return 0.25 / (rate * refinement());
}
