/* Lift and drag of the plate at 10 degrees, with its cylinder turning.
 *
 *     cc first_solve.c $(pkg-config --cflags --libs feflow) */
#include <feflow/feflow.h>

#include <stdio.h>

int main(void)
{
    feflow_context *context = NULL;
    feflow_case *plate = NULL;
    feflow_adapt *adapt = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_estimate lift = {0, 0};
    feflow_estimate drag = {0, 0};

    /* Each call returns 0 if it works, so the chain stops at the first failure. */
    const int failed =
        feflow_context_create(&context) || feflow_case_create(context, "plate", &plate) ||
        feflow_case_set(plate, "alpha", 10) || feflow_case_set(plate, "speed", 1) ||
        feflow_case_make_adapt(plate, &adapt) || feflow_adapt_set_tolerance(adapt, 5e-3, 1e-5) ||
        feflow_adapt_run(adapt, &reason) || reason != FEFLOW_CONVERGED ||
        feflow_adapt_get_estimate(adapt, FEFLOW_CL, &lift) ||
        feflow_adapt_get_estimate(adapt, FEFLOW_CD, &drag);
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));
    else
        printf("cl %.4f +- %.4f\ncd %.4f +- %.4f\n", lift.value, lift.error, drag.value,
               drag.error);

    feflow_adapt_destroy(adapt);
    feflow_case_destroy(plate);
    feflow_context_destroy(context);
    return failed;
}
