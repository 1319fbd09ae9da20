/* An optimisation driver with its own objective: the endurance cl^1.5 / (cd + cpower / efficiency),
 * for a drive that wastes part of its power. The design finds the derivatives by itself. */
#include <feflow/feflow.h>

#include <math.h>
#include <stdio.h>

static int endurance(const feflow_field *flow, const feflow_case *plate, double *value, void *user)
{
    (void)plate;
    const double efficiency = *(const double *)user;
    double cl = 0;
    double cd = 0;
    double cpower = 0;
    if (feflow_forces_get(flow, NULL, FEFLOW_CL, &cl) ||
        feflow_forces_get(flow, NULL, FEFLOW_CD, &cd) ||
        feflow_forces_get(flow, NULL, FEFLOW_CPOWER, &cpower))
        return 1;
    *value = cl * sqrt(fabs(cl)) / (cd + cpower / efficiency);
    return 0;
}

int main(void)
{
    feflow_context *context = NULL;
    feflow_case *plate = NULL;
    feflow_adapt *adapt = NULL;
    feflow_design *design = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_estimate best = {0, 0};
    double efficiency = 0.8;
    double speed = 1;

    const int failed =
        feflow_context_create(&context) || feflow_case_create(context, "plate", &plate) ||
        feflow_case_set(plate, "alpha", 12) || feflow_case_set(plate, "speed", speed) ||
        feflow_case_make_adapt(plate, &adapt) || feflow_design_create(plate, adapt, &design) ||
        feflow_design_vary(design, "speed", 0, 3) ||
        feflow_design_set_objective_function(design, FEFLOW_MAXIMISE, endurance, &efficiency) ||
        feflow_design_optimize(design, &reason) || reason != FEFLOW_CONVERGED ||
        feflow_design_get_objective(design, &best) || feflow_case_get(plate, "speed", &speed);
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));
    else
        printf("best speed %.3f, endurance %.4f +- %.4f\n", speed, best.value, best.error);

    feflow_design_destroy(design);
    feflow_adapt_destroy(adapt);
    feflow_case_destroy(plate);
    feflow_context_destroy(context);
    return failed;
}
