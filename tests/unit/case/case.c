#include "support/flows.h"

TEST(names_and_values_that_a_case_cannot_have_are_refused)
{
    FF_SCOPED feflow_case *unknown = NULL;
    FF_SCOPED feflow_case *plate = case_with("plate", "");
    REFUSED(feflow_case_create(context, "wing", &unknown), FEFLOW_ERR_NOT_FOUND,
            "plate, airfoil, cylinder");
    REFUSED(feflow_case_set(plate, "mach", 1), FEFLOW_ERR_NOT_FOUND, "it has re, alpha, speed");
    REFUSED(feflow_case_set(plate, "re", -1), FEFLOW_ERR_ARGUMENT, "re must be above 0");
    REFUSED(feflow_case_set(plate, "gap", 0), FEFLOW_ERR_ARGUMENT, "gap must be above 0");
    REFUSED(feflow_case_set(plate, "alpha", NAN), FEFLOW_ERR_ARGUMENT, "finite");
    REFUSED(feflow_case_add_parameter(plate, "gap", FEFLOW_FLOW_PARAMETER, 0, 1),
            FEFLOW_ERR_ARGUMENT, "already");
    REFUSED(feflow_case_add_cylinder(plate, 0, 0.1, 0.01), FEFLOW_ERR_STATE, "aerofoil");
    assert_true(parameter_of(plate, "re") == 1000 && parameter_of(plate, "gap") == 0.01);
}

TEST(a_cylinder_that_does_not_fit_leaves_the_case_as_it_was)
{
    FF_SCOPED feflow_case *wing = naca_case("0012", "");
    double value = 0;
    assert_int_equal(feflow_case_add_cylinder(wing, 0.5, 0.3, 0.01), FEFLOW_ERR_GEOMETRY);
    REFUSED(feflow_case_get(wing, "speed", &value), FEFLOW_ERR_NOT_FOUND, "no parameter");
    OK(feflow_case_add_cylinder(wing, 0.3, 0.05, 0.005));
    assert_true(parameter_of(wing, "diameter") == 0.05);
}

TEST(a_given_shape_turned_by_alpha_matches_the_built_in_one)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "re 100 speed 1");
    FF_SCOPED feflow_case *given = NULL;
    POSED flow = {NULL, NULL};
    OK(feflow_case_make_geometry(plate, &flow.geometry));
    OK(feflow_case_make_problem(plate, &flow.problem));
    OK(feflow_case_create_from_geometry(flow.geometry, flow.problem, &given));
    NEAR(parameter_of(given, "speed"), 1, 1e-12);
    set_parameters(plate, "alpha 12 speed 1.5 re 150");
    set_parameters(given, "alpha 12 speed 1.5 re 150");
    FF_SCOPED feflow_adapt *a = adapt_case(plate, 1e-2, 0);
    FF_SCOPED feflow_adapt *b = adapt_case(given, 1e-2, 0);
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++)
        NEAR(estimate_of(b, q).value, estimate_of(a, q).value, estimate_of(a, q).error);
}

static int lift_off(vec2 point, vec2 *displacement, void *user)
{
    (void)user;
    *displacement = (vec2){0, 0.1 * point.x};
    return 0;
}

TEST(a_displacement_may_not_tear_the_outline)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){1, 1}, 1);
    FF_SCOPED feflow_mesh *mesh = NULL;
    REFUSED(feflow_geometry_displace(flow.geometry, "top", lift_off, NULL), FEFLOW_ERR_GEOMETRY,
            "tears");
    OK(feflow_geometry_displace(flow.geometry, "top,right,bottom", lift_off, NULL));
    OK(feflow_mesh_generate(flow.geometry, 0.3, &mesh));
    NEAR(feflow_mesh_fluid_area(mesh), 1, 1e-12);
}

RUN_TESTS(CASE(names_and_values_that_a_case_cannot_have_are_refused),
          CASE(a_cylinder_that_does_not_fit_leaves_the_case_as_it_was),
          CASE(a_given_shape_turned_by_alpha_matches_the_built_in_one),
          CASE(a_displacement_may_not_tear_the_outline))
