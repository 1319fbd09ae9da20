#include "stall/setting.h"
#include "common/ranks.h"
#include "common/setup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const flag grid_flags[] = {
    {"--airfoil", "FILE", "an aerofoil file, or digits (naca0012)"},
    {"--grid", "NIxNJ", "points round the C, and outwards (149x51)"},
    {"--far-field", "CHORDS", "from the wall to the outer boundary (10)"},
    {"--wall-spacing", "H", "of the first cells (1e-4, or 4e-3 if inviscid, times 50 / (NJ - 1))"},
    {0}};

const flag scheme_flags[] = {
    {"--constant-viscosity", NULL, "in place of Sutherland's law"},
    {"--temperature", "KELVIN", "of the stream, for that law (288.15)"},
    {"--boundary", "characteristic|paper",
     "the far field; the paper's fixes the stream (characteristic)"},
    {"--dt", "DT", "the time step (0.002 in 1 / M parts, and less on finer grids)"},
    {"--passes", "N", "of the implicit scheme in each; the paper takes 1 (2)"},
    {"--steady-tol", "R", "how little a steady flow's forces may still vary (1e-4)"},
    {"--steady-iterations", "N", "the most for that (100000)"},
    {"--splitting", "special|eigenvalue", "of the flux Jacobians (special)"},
    {0}};

wing make_grid(void)
{
    double size[2] = {149, 51};
    wing flow = {0};
    if (flag_text("--grid"))
        parse_numbers("--grid", flag_text("--grid"), 'x', 2, size);
    if (size[0] != floor(size[0]) || size[1] != floor(size[1]) ||
        fmax(fabs(size[0]), fabs(size[1])) > 1e9)
        refuse("--grid needs two whole numbers, as in 149x51, not '%s'", flag_text("--grid"));
    for (int i = 0, count = 0; flags_at(i); i++)
        if ((count += strcmp(flags_at(i)->name, "--airfoil") == 0) > 1)
            refuse("a C-grid goes round one --airfoil; feflow-unsteady takes several");
    feflow_airfoil *airfoil =
        open_airfoil(flag_text("--airfoil") ? flag_text("--airfoil") : "naca0012");
    const double spacing = (flag_text("--inviscid") ? 4e-3 : 1e-4) * 50 / (size[1] - 1);
    check(feflow_cgrid_create(airfoil, (int64_t)size[0], (int64_t)size[1],
                              flag_number("--far-field", 10),
                              flag_number("--wall-spacing", spacing), &flow.grid));
    snprintf(flow.title, sizeof flow.title, "%s", feflow_airfoil_title(airfoil));
    feflow_airfoil_destroy(airfoil);
    return flow;
}

void make_run(wing *flow, double mach, double reynolds)
{
    feflow_gas *gas = NULL;
    check(feflow_gas_create(context, &gas));
    flags_exclude("--constant-viscosity", "--temperature");
    if (flag_text("--constant-viscosity"))
        check(feflow_gas_set_constant_viscosity(gas, 1));
    check(feflow_stall_create(flow->grid, gas, mach, reynolds, &flow->run));
    feflow_gas_destroy(gas);
    feflow_stall *run = flow->run;
    if (flag_text("--temperature"))
        check(feflow_stall_set_temperature(run, flag_number("--temperature", 0)));
    if (flag_text("--dt"))
        check(feflow_stall_set_step(run, flag_number("--dt", 0)));
    check(feflow_stall_set_far_boundary(
        run, (feflow_far_boundary)flag_choice("--boundary", "characteristic", "paper")));
    check(feflow_stall_set_splitting(
        run, (feflow_splitting)flag_choice("--splitting", "special", "eigenvalue")));
    check(feflow_stall_set_passes(run, (int)fmin((double)flag_count("--passes", 2), 1e9)));
    check(feflow_stall_set_steady_tolerance(run, flag_number("--steady-tol", 1e-4),
                                            flag_count("--steady-iterations", 100000)));
}

feflow_motion *papers_motion(double reduced_frequency, feflow_vec2 pivot)
{
    feflow_motion *motion = NULL;
    check(feflow_motion_create(context, &motion));
    check(feflow_motion_set_pivot(motion, pivot));
    check(feflow_motion_set_drift(motion, FEFLOW_PITCH, 10, 0));
    check(feflow_motion_set_harmonic(motion, FEFLOW_PITCH, 10, reduced_frequency / M_PI, -90));
    return motion;
}

point_values values_of(const wing *flow, feflow_gas_quantity quantity)
{
    point_values field = {feflow_cgrid_ni(flow->grid), feflow_cgrid_nj(flow->grid),
                          feflow_cgrid_trailing_edge(flow->grid), NULL, NULL};
    field.points = allocate((size_t)(field.ni * field.nj), sizeof *field.points);
    field.values = allocate((size_t)(field.ni * field.nj), sizeof *field.values);
    check(feflow_stall_get_points(flow->run, field.points));
    check(feflow_stall_get_values(flow->run, quantity, field.values));
    return field;
}

int64_t triangle_count(const point_values *field)
{
    return 2 * (field->ni - 1) * (field->nj - 1);
}

void get_triangle(const point_values *field, int64_t index, feflow_vec2 corners[3],
                  double values[3])
{
    const int64_t first = index / 2 / (field->ni - 1) * field->ni + index / 2 % (field->ni - 1);
    const int64_t points[3] = {first, first + (index % 2 ? field->ni : 1), first + field->ni + 1};
    for (int k = 0; k < 3; k++) {
        corners[k] = field->points[points[k]];
        values[k] = field->values[points[k]];
    }
}

void write_outline(FILE *stream, const point_values *field)
{
    for (int64_t i = field->tail; i < field->ni - field->tail; i++)
        fprintf(stream, "%.7g %.7g\n", field->points[i].x, field->points[i].y);
}

void point_values_free(const point_values *field)
{
    free(field->points);
    free(field->values);
}
