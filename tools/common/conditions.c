/* The fluid and the boundary conditions, from the flags. */
#include "common/scales.h"
#include "common/setup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const flag condition_flags[] = {
    {"--bc", "NAMES=KIND",
     "wall, slip, outflow, traction-free, velocity:UX,UY, parabolic:UMAX or rotate:OMEGA,XC,YC"},
    {"--body", "NAMES", "the boundaries whose forces are reported (all walls)"},
    {"--pivot", "X,Y",
     "the centre of moments, which --alpha turns a file's bodies about (quarter chord)"},
    {"--stream-angle", "DEGREES",
     "the direction of drag, anticlockwise from x (that of the inflow)"},
    {"--nu", "NU", "the kinematic viscosity, for a file; or give --re"},
    {"--rho", "RHO", "the density, for a file (1)"},
    {"--ref-length", "L", "the chord in the coefficients, for a file (1)"},
    {"--ref-speed", "U", "the speed in the coefficients, for a file (1)"},
    {0}};

condition parse_condition(const char *text)
{
    static const struct {
        const char *name;
        size_t count;
    } kinds[] = {{"wall", 0},     {"slip", 0},      {"outflow", 0}, {"traction-free", 0},
                 {"velocity", 2}, {"parabolic", 1}, {"rotate", 3}};
    condition given = {"", "", {0, 0, 0}};
    const char *rest = parse_name(text, given.names, sizeof given.names);
    for (int k = 0; rest && k < COUNT(kinds); k++) {
        const size_t length = strlen(kinds[k].name);
        if (strncmp(rest, kinds[k].name, length) != 0 ||
            rest[length] != (kinds[k].count > 0 ? ':' : '\0'))
            continue;
        given.kind = kinds[k].name;
        parse_numbers(given.kind, rest + length + 1, ',', kinds[k].count, given.numbers);
        return given;
    }
    refuse("--bc %s: write NAME=KIND, where KIND is %s", text, condition_flags[0].help);
}

static feflow_status apply_condition(feflow_problem *problem, const char *text)
{
    const condition given = parse_condition(text);
    const double *n = given.numbers;
    if (strcmp(given.kind, "wall") == 0)
        return feflow_problem_set_wall(problem, given.names);
    if (strcmp(given.kind, "slip") == 0)
        return feflow_problem_set_slip(problem, given.names);
    if (strcmp(given.kind, "outflow") == 0)
        return feflow_problem_set_outflow(problem, given.names);
    if (strcmp(given.kind, "traction-free") == 0)
        return feflow_problem_set_traction(problem, given.names, (feflow_vec2){0, 0});
    if (strcmp(given.kind, "velocity") == 0)
        return feflow_problem_set_velocity(problem, given.names, (feflow_vec2){n[0], n[1]});
    if (strcmp(given.kind, "parabolic") == 0)
        return feflow_problem_set_parabolic(problem, given.names, n[0]);
    return feflow_problem_set_rotation(problem, given.names, n[0], (feflow_vec2){n[1], n[2]});
}

/* NaN leaves the problem's own. */
static void set_stream(feflow_problem *problem, double degrees)
{
    if (!isnan(degrees))
        check(feflow_problem_set_stream_angle(problem, degrees));
}

static void apply_conditions(feflow_problem *problem)
{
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
}

/* A condition on a case's cylinder would cancel the speed that is reported for it. */
static void protect_speeds(const feflow_case *flow_case, const char *text)
{
    static const char cylinder[] = "cylinder";
    condition given = parse_condition(text);
    for (const char *name = strtok(given.names, ", "); name; name = strtok(NULL, ", ")) {
        char key[64];
        double speed = 0;
        if (strncmp(name, cylinder, strlen(cylinder)) != 0)
            continue;
        snprintf(key, sizeof key, "speed%.20s", name + strlen(cylinder));
        if (feflow_case_get(flow_case, key, &speed) == FEFLOW_OK &&
            (speed != 0 || strcmp(given.kind, "rotate") == 0))
            refuse("--bc %s would override the case's %s, which turns that cylinder", text, key);
    }
}

static int amend_case(const feflow_case *flow_case, feflow_problem *problem, void *stream_degrees)
{
    for (int i = 0; flags_at(i); i++)
        if (strcmp(flags_at(i)->name, "--bc") == 0)
            protect_speeds(flow_case, flags_at(i)->value);
    apply_conditions(problem);
    set_stream(problem, *(const double *)stream_degrees);
    return 0;
}

/* The body of a case in a stream is all its walls. */
static void question_outer_walls(const feflow_case *flow_case)
{
    double far_field = 0;
    if (flag_text("--body") || feflow_case_get(flow_case, "far_field", &far_field) != FEFLOW_OK)
        return;
    for (int i = 0; flags_at(i); i++) {
        if (strcmp(flags_at(i)->name, "--bc") != 0)
            continue;
        condition given = parse_condition(flags_at(i)->value);
        for (const char *name = strtok(given.names, ", "); name; name = strtok(NULL, ", "))
            if (strcmp(given.kind, "wall") == 0 && strstr("left right top bottom", name))
                warn_user("the forces include those on the wall '%s'; --body names the boundaries "
                          "that count",
                          name);
    }
}

void amend_conditions(feflow_case *flow_case)
{
    static double stream_degrees = NAN; /* The case reads it whenever it makes a problem. */
    check(feflow_case_set_functions(flow_case, NULL, amend_case, &stream_degrees));
    if (!flag_text("--bc") && !flag_text("--stream-angle"))
        return;
    question_outer_walls(flow_case);
    feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    check(feflow_case_make_geometry(flow_case, &geometry));
    check(feflow_mesh_generate(geometry, 1e30, &mesh));
    stream_degrees = stream_angle(mesh);
    feflow_mesh_destroy(mesh);
    feflow_geometry_destroy(geometry);
}

feflow_problem *amended_problem(const feflow_field *field)
{
    feflow_problem *problem = NULL;
    check(feflow_problem_copy(feflow_field_problem(field), &problem));
    set_stream(problem, stream_angle(feflow_field_mesh(field)));
    apply_conditions(problem);
    return problem;
}

feflow_problem *problem_for(const feflow_mesh *mesh)
{
    feflow_problem *problem = NULL;
    check(feflow_problem_create(context, &problem));
    check(feflow_problem_set_moment_centre(problem, quarter_chord(mesh)));
    apply_conditions(problem);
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
    set_stream(problem, stream_angle(mesh));
    question_default_scales(mesh);
    return problem;
}
