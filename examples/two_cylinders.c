/* A NACA 0018 with one cylinder for its nose and one in its upper surface: the most lift that a
 * budget of power buys, by the two speeds and the place of the second cylinder. */
#include <feflow/feflow.h>

#include <math.h>
#include <stdio.h>

static int build_wing(feflow_context *context, feflow_case **wing)
{
    feflow_airfoil *section = NULL;
    const int failed = feflow_airfoil_create_naca(context, "0018", &section) ||
                       feflow_case_create(context, "airfoil", wing) ||
                       feflow_case_add_airfoil(*wing, section) ||
                       feflow_case_add_cylinder(*wing, 0, 0.08, 0.008) ||
                       feflow_case_add_cylinder(*wing, 0.35, 0.08, 0.008) ||
                       feflow_case_set(*wing, "re", 500) || feflow_case_set(*wing, "alpha", 12) ||
                       feflow_case_set(*wing, "speed", 1) || feflow_case_set(*wing, "speed2", 0.5);
    feflow_airfoil_destroy(section);
    return failed;
}

static void print_design(const feflow_case *wing, const feflow_adapt *adapt)
{
    static const char *const names[] = {"speed", "speed2", "position2"};
    for (int i = 0; i < 3; i++) {
        double value = NAN;
        feflow_case_get(wing, names[i], &value);
        printf("%-10s %.3f\n", names[i], value);
    }
    for (feflow_quantity q = FEFLOW_CL; q <= FEFLOW_CPOWER; q++) {
        feflow_estimate estimate = {NAN, NAN};
        feflow_adapt_get_estimate(adapt, q, &estimate);
        printf("%-10s %.4f +- %.4f\n", feflow_quantity_name(q), estimate.value, estimate.error);
    }
}

int main(void)
{
    feflow_context *context = NULL;
    feflow_case *wing = NULL;
    feflow_adapt *adapt = NULL;
    feflow_design *design = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;

    const int failed =
        feflow_context_create(&context) || build_wing(context, &wing) ||
        feflow_case_make_adapt(wing, &adapt) || feflow_adapt_set_tolerance(adapt, 3e-3, 1e-5) ||
        feflow_design_create(wing, adapt, &design) || feflow_design_vary(design, "speed", 0, 3) ||
        feflow_design_vary(design, "speed2", 0, 3) ||
        feflow_design_vary(design, "position2", 0.2, 0.5) ||
        feflow_design_set_objective(design, FEFLOW_MAXIMISE, FEFLOW_CL) ||
        feflow_design_constrain(design, FEFLOW_CPOWER, -INFINITY, 0.15) ||
        feflow_design_optimize(design, &reason) || reason != FEFLOW_CONVERGED;
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));
    else
        print_design(wing, adapt);

    feflow_design_destroy(design);
    feflow_adapt_destroy(adapt);
    feflow_case_destroy(wing);
    feflow_context_destroy(context);
    return failed;
}
