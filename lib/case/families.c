/* The built-in cases; docs/cases.md describes them. */
#include "case/case.h"

#define FAR_FIELD                        \
    {                                    \
        "far_field", 10, 1, 1e5, 0, true \
    }
#define END                   \
    {                         \
        "", 0, 0, 0, 0, false \
    }

static const vec2 origin = {0, 0};
static const vec2 quarter_chord = {0.25, 0};

/* A body of unit chord in a uniform stream. */

static feflow_status draw_far_field(const feflow_case *self, feflow_geometry *geometry)
{
    const double reach = ff_case_value(self, "far_field");
    return feflow_geometry_add_box(geometry, (vec2){-reach, -reach}, (vec2){2 * reach, reach});
}

static feflow_status pose_stream(const feflow_case *self, feflow_problem *problem)
{
    FF_TRY(feflow_problem_set_fluid(problem, 1, 1 / ff_case_value(self, "re")));
    FF_TRY(feflow_problem_set_velocity(problem, "left,top,bottom", (vec2){1, 0}));
    return feflow_problem_set_traction(problem, "right", (vec2){0, 0});
}

/* The plate with a cylinder for its nose. */

static feflow_status draw_plate(const feflow_case *self, feflow_geometry *geometry)
{
    FF_TRY(feflow_geometry_add_plate(geometry, ff_case_value(self, "diameter"),
                                     ff_case_value(self, "gap"),
                                     ff_case_value(self, "wedge_start")));
    FF_TRY(feflow_geometry_rotate(geometry, quarter_chord, -ff_case_value(self, "alpha")));
    return draw_far_field(self, geometry);
}

static feflow_status pose_plate(const feflow_case *self, feflow_problem *problem)
{
    FF_TRY(pose_stream(self, problem));
    FF_TRY(feflow_problem_set_moment_centre(problem, quarter_chord));
    FF_TRY(feflow_problem_set_wall(problem, "plate"));
    const double radius = ff_case_value(self, "diameter") / 2;
    return feflow_problem_set_rotation(problem, "cylinder", -ff_case_value(self, "speed") / radius,
                                       ff_at_incidence(self, quarter_chord, (vec2){radius, 0}));
}

/* Aerofoils. */

static feflow_status draw_airfoils(const feflow_case *self, feflow_geometry *geometry)
{
    FF_TRY(ff_draw_sections(self, geometry));
    FF_TRY(feflow_geometry_rotate(geometry, quarter_chord, -ff_case_value(self, "alpha")));
    return draw_far_field(self, geometry);
}

static feflow_status pose_airfoils(const feflow_case *self, feflow_problem *problem)
{
    FF_TRY(pose_stream(self, problem));
    FF_TRY(feflow_problem_set_moment_centre(problem, quarter_chord));
    return ff_pose_sections(self, quarter_chord, problem);
}

/* A cylinder of unit diameter. */

static feflow_status draw_cylinder(const feflow_case *self, feflow_geometry *geometry)
{
    FF_TRY(feflow_geometry_add_circle(geometry, "cylinder", origin, 0.5));
    return draw_far_field(self, geometry);
}

static feflow_status pose_cylinder(const feflow_case *self, feflow_problem *problem)
{
    FF_TRY(pose_stream(self, problem));
    return feflow_problem_set_rotation(problem, "cylinder", -ff_case_value(self, "speed") / 0.5,
                                       origin);
}

/* The unit cavity, whose lid moves to the right. */

static feflow_status draw_cavity(const feflow_case *self, feflow_geometry *geometry)
{
    (void)self;
    return feflow_geometry_add_box(geometry, origin, (vec2){1, 1});
}

static feflow_status pose_cavity(const feflow_case *self, feflow_problem *problem)
{
    FF_TRY(feflow_problem_set_fluid(problem, 1, 1 / ff_case_value(self, "re")));
    FF_TRY(feflow_problem_set_wall(problem, "left,bottom,right"));
    FF_TRY(feflow_problem_set_body(problem, "left,bottom,right,top"));
    return feflow_problem_set_velocity(problem, "top", (vec2){1, 0});
}

/* The cylinder in a channel of Schaefer and Turek (1996). */

static const vec2 dfg_centre = {0.2, 0.2};
static const double dfg_diameter = 0.1;

static feflow_status draw_dfg(const feflow_case *self, feflow_geometry *geometry)
{
    (void)self;
    FF_TRY(feflow_geometry_add_circle(geometry, "cylinder", dfg_centre, dfg_diameter / 2));
    return feflow_geometry_add_box(geometry, origin, (vec2){2.2, 0.41});
}

static feflow_status pose_dfg(const feflow_case *self, feflow_problem *problem)
{
    const double mean_speed = self->family->dfg_speed;
    FF_TRY(feflow_problem_set_fluid(problem, 1,
                                    mean_speed * dfg_diameter / ff_case_value(self, "re")));
    FF_TRY(feflow_problem_set_reference(problem, dfg_diameter, mean_speed));
    FF_TRY(feflow_problem_set_moment_centre(problem, dfg_centre));
    FF_TRY(feflow_problem_set_body(problem, "cylinder"));
    FF_TRY(feflow_problem_set_parabolic(problem, "left", 1.5 * mean_speed));
    FF_TRY(feflow_problem_set_wall(problem, "bottom,top"));
    FF_TRY(feflow_problem_set_outflow(problem, "right"));
    const double rate = -ff_case_value(self, "speed") * mean_speed / (dfg_diameter / 2);
    return feflow_problem_set_rotation(problem, "cylinder", rate, dfg_centre);
}

/* In their third case the inflow rises from rest and falls again. */

static const double dfg_duration = 8;

static int dfg_inflow(double time, double *factor, void *user)
{
    (void)user;
    *factor = sin(M_PI * time / dfg_duration);
    return 0;
}

static feflow_status drive_dfg(feflow_unsteady *unsteady)
{
    FF_TRY(feflow_unsteady_set_modulation(unsteady, "left", dfg_inflow, NULL, 0));
    return feflow_unsteady_set_end(unsteady, dfg_duration);
}

static const ff_parameter plate_parameters[] = {FF_REYNOLDS(1000),
                                                FF_ALPHA,
                                                FF_SPEED,
                                                {"gap", 0.01, 0, 1, 0, true},
                                                {"diameter", 0.1, 0, 1, 0, true},
                                                {"wedge_start", 0.7, 0, 1, 0, true},
                                                FAR_FIELD,
                                                END};
static const ff_parameter airfoil_parameters[] = {FF_REYNOLDS(1000), FF_ALPHA, FAR_FIELD, END};
static const ff_parameter cylinder_parameters[] = {FF_REYNOLDS(40), FF_SPEED, FAR_FIELD, END};
static const ff_parameter cavity_parameters[] = {FF_REYNOLDS(1000), END};
static const ff_parameter dfg_parameters[] = {FF_REYNOLDS(20), FF_SPEED, END};
static const ff_parameter fast_dfg_parameters[] = {FF_REYNOLDS(100), FF_SPEED, END};
static const ff_parameter no_parameters[] = {END};

const ff_family ff_families[] = {
    {"plate", plate_parameters, draw_plate, pose_plate},
    {"airfoil", airfoil_parameters, draw_airfoils, pose_airfoils},
    {"cylinder", cylinder_parameters, draw_cylinder, pose_cylinder},
    {"cavity", cavity_parameters, draw_cavity, pose_cavity},
    {"dfg-2d1", dfg_parameters, draw_dfg, pose_dfg, NULL, 0.2},
    {"dfg-2d2", fast_dfg_parameters, draw_dfg, pose_dfg, NULL, 1},
    {"dfg-2d3", fast_dfg_parameters, draw_dfg, pose_dfg, drive_dfg, 1},
    {"custom", no_parameters, NULL, NULL},
    {0},
};
