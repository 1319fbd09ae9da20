/* Two parameters that the library does not know: a wall displacement, which stretches the cylinder
 * into an oval, and a boundary value, the shear of the oncoming stream. It prints the exact
 * derivatives of lift and drag by each. */
#include <feflow/feflow.h>

#include <stdio.h>

typedef struct extras {
    double stretch, shear;
} extras;

static int stretched(feflow_vec2 point, feflow_vec2 *displacement, void *user)
{
    *displacement = (feflow_vec2){((const extras *)user)->stretch * point.x, 0};
    return 0;
}

static int sheared(feflow_vec2 point, double time, feflow_vec2 *velocity, void *user)
{
    (void)time;
    *velocity = (feflow_vec2){1 + ((const extras *)user)->shear * point.y, 0};
    return 0;
}

static int draw(const feflow_case *oval, feflow_geometry *geometry, void *user)
{
    return feflow_case_get(oval, "stretch", &((extras *)user)->stretch) ||
           feflow_geometry_displace(geometry, "cylinder", stretched, user);
}

static int pose(const feflow_case *oval, feflow_problem *problem, void *user)
{
    return feflow_case_get(oval, "shear", &((extras *)user)->shear) ||
           feflow_problem_set_velocity_function(problem, "left,top,bottom", sheared, user);
}

int main(void)
{
    feflow_context *context = NULL;
    feflow_case *oval = NULL;
    feflow_adapt *adapt = NULL;
    feflow_design *design = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    extras values = {0, 0};

    int failed =
        feflow_context_create(&context) || feflow_case_create(context, "cylinder", &oval) ||
        feflow_case_add_parameter(oval, "stretch", FEFLOW_SHAPE_PARAMETER, 0.2, 1) ||
        feflow_case_add_parameter(oval, "shear", FEFLOW_FLOW_PARAMETER, 0.02, 0.1) ||
        feflow_case_set_functions(oval, draw, pose, &values) ||
        feflow_case_make_adapt(oval, &adapt) || feflow_adapt_set_tolerance(adapt, 1e-3, 1e-3) ||
        feflow_adapt_run(adapt, &reason) || reason != FEFLOW_CONVERGED ||
        feflow_design_create(oval, adapt, &design);

    static const char *const parameters[] = {"stretch", "shear"};
    for (int i = 0; i < 2 && !failed; i++) {
        double lift = 0;
        double drag = 0;
        failed = feflow_design_differentiate(design, FEFLOW_CL, parameters[i], &lift) ||
                 feflow_design_differentiate(design, FEFLOW_CD, parameters[i], &drag);
        if (!failed)
            printf("by %-8s cl %+.4f, cd %+.4f\n", parameters[i], lift, drag);
    }
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));

    feflow_design_destroy(design);
    feflow_adapt_destroy(adapt);
    feflow_case_destroy(oval);
    feflow_context_destroy(context);
    return failed;
}
