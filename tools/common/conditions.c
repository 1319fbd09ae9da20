/* The fluid and the boundary conditions, from the flags. */
#include "common/setup.h"
#include "common/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const flag condition_flags[] = {
    {"--bc", "NAMES=KIND",
     "wall, slip, outflow, traction-free, velocity:UX,UY, parabolic:UMAX or rotate:OMEGA,XC,YC"},
    {"--body", "NAMES", "the boundaries whose forces are reported (all walls)"},
    {"--pivot", "X,Y",
     "the centre of moments, which --alpha turns a file's bodies about (quarter chord)"},
    {"--nu", "NU", "the kinematic viscosity, for a file; or give --re"},
    {"--rho", "RHO", "the density, for a file (1)"},
    {"--ref-length", "L", "the chord in the coefficients, for a file (1)"},
    {"--ref-speed", "U", "the speed in the coefficients, for a file (1)"},
    {0}};

/* Whether `kind` is this one; if so, reads its numbers. */
static bool is_kind(const char *kind, const char *name, size_t count, double *numbers)
{
    const size_t length = strlen(name);
    if (strncmp(kind, name, length) != 0 || kind[length] != (count > 0 ? ':' : '\0'))
        return false;
    parse_numbers(name, kind + length + 1, ',', count, numbers);
    return true;
}

static feflow_status apply_condition(feflow_problem *problem, const char *text)
{
    char names[1024];
    double n[3];
    const char *kind = parse_name(text, names, sizeof names);
    kind = kind ? kind : "";
    if (is_kind(kind, "wall", 0, n))
        return feflow_problem_set_wall(problem, names);
    if (is_kind(kind, "slip", 0, n))
        return feflow_problem_set_slip(problem, names);
    if (is_kind(kind, "outflow", 0, n))
        return feflow_problem_set_outflow(problem, names);
    if (is_kind(kind, "traction-free", 0, n))
        return feflow_problem_set_traction(problem, names, (feflow_vec2){0, 0});
    if (is_kind(kind, "velocity", 2, n))
        return feflow_problem_set_velocity(problem, names, (feflow_vec2){n[0], n[1]});
    if (is_kind(kind, "parabolic", 1, n))
        return feflow_problem_set_parabolic(problem, names, n[0]);
    if (is_kind(kind, "rotate", 3, n))
        return feflow_problem_set_rotation(problem, names, n[0], (feflow_vec2){n[1], n[2]});
    refuse("--bc %s: write NAME=KIND, where KIND is %s", text, condition_flags[0].help);
}

int apply_conditions(const feflow_case *flow_case, feflow_problem *problem, void *user)
{
    (void)flow_case, (void)user;
    for (int i = 0; flags_at(i); i++)
        if (strcmp(flags_at(i)->name, "--bc") == 0)
            check(apply_condition(problem, flags_at(i)->value));
    if (flag_text("--body"))
        check(feflow_problem_set_body(problem, flag_text("--body")));
    if (flag_text("--pivot")) {
        double pivot[2];
        parse_numbers("--pivot", flag_text("--pivot"), ',', 2, pivot);
        check(feflow_problem_set_moment_centre(problem, (feflow_vec2){pivot[0], pivot[1]}));
    }
    return 0;
}

/* A quarter of the way from the body's foremost point to its rearmost. */
static feflow_vec2 quarter_chord(const feflow_mesh *mesh)
{
    shapes walls = shapes_of(mesh, flag_text("--body"));
    feflow_vec2 front = {INFINITY, 0};
    feflow_vec2 rear = {-INFINITY, 0};
    for (int64_t i = 0; i < 3 * walls.edge_count; i++) {
        const feflow_vec2 point = walls.nodes[walls.edges[i]];
        if (!flag_text("--body") && !walls.on_hole[i / 3])
            continue;
        front = point.x < front.x ? point : front;
        rear = point.x > rear.x ? point : rear;
    }
    shapes_free(&walls);
    return isinf(front.x)
               ? (feflow_vec2){0, 0}
               : (feflow_vec2){0.75 * front.x + 0.25 * rear.x, 0.75 * front.y + 0.25 * rear.y};
}

feflow_problem *problem_for(const feflow_mesh *mesh)
{
    feflow_problem *problem = NULL;
    check(feflow_problem_create(context, &problem));
    check(feflow_problem_set_moment_centre(problem, quarter_chord(mesh)));
    apply_conditions(NULL, problem, NULL);
    check(feflow_problem_set_reference(problem, flag_number("--ref-length", 1),
                                       flag_number("--ref-speed", 1)));
    check(feflow_problem_set_fluid(problem, flag_number("--rho", 1), flag_number("--nu", 1)));

    /* A missing condition is the more useful thing to hear of first. */
    feflow_assembly *trial = NULL;
    check(feflow_assembly_create(mesh, problem, &trial));
    feflow_assembly_destroy(trial);
    flags_exclude("--nu", "--re");
    if (!flag_text("--nu") && !flag_text("--re"))
        refuse("a shape from a file needs --nu or --re");
    return problem;
}
