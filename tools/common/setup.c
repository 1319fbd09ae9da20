#include "common/setup.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const flag shape_flags[] = {
    {"--case", "NAME", "plate (the default), cylinder, cavity, dfg-2d1, dfg-2d2 or dfg-2d3"},
    {"--airfoil", "FILE", "an aerofoil file, or digits as in naca2412; repeat for more elements"},
    {"--cylinder", "POSITION,DIAMETER,GAP",
     "set a cylinder into the last aerofoil; position 0 is its nose"},
    {"--mesh", "FILE.msh", "a Gmsh mesh"},
    {"--geo", "FILE.geo", "a Gmsh script, which is run"},
    {"--surface", "NAMES", "the surface groups of that file that hold the fluid"},
    {"--restart", "FILE", "the mesh, problem and flow of an earlier run"},
    {"--re", "RE", "the Reynolds number"},
    {"--gap", "G", "between the cylinder and the body, in chords"},
    {"--diameter", "D", "of the cylinder, in chords"},
    {"--far-field", "N", "chords to the box's left, top and bottom; twice that to its right"},
    {"--set", "NAME=VALUE", "any parameter, such as wedge_start or speed2"},
    {0}};

const flag point_flags[] = {
    {"--alpha", "DEGREES", "the angle of attack, nose-up"},
    {"--speed", "S", "the cylinder's surface speed over the stream's, clockwise"},
    {0}};

const flag accuracy_flags[] = {
    {"--rtol", "R", "adapt until each goal's error is at most R times its size (1e-3)"},
    {"--atol", "A", "or at most A (1e-5)"},
    {"--goals", "KEYS", "the quantities that this applies to (cl,cd,cpower,objective)"},
    {"--eta", "ETA", "adapt the whole flow to this relative error instead, as the thesis does"},
    {"--reduce", "XI", "the same, with each mesh aimed at XI times the last error"},
    {"--no-adapt", NULL, "use the first mesh"},
    {"--max-triangles", "N", "the budget (200000)"},
    {0}};

static const char *const sources[] = {"--case", "--airfoil", "--mesh", "--geo", "--restart"};

feflow_airfoil *open_airfoil(const char *name)
{
    feflow_airfoil *airfoil = NULL;
    const bool digits =
        strncasecmp(name, "naca", 4) == 0 && !strpbrk(name, "./") && access(name, F_OK) != 0;
    check(digits ? feflow_airfoil_create_naca(context, name, &airfoil)
                 : feflow_airfoil_read(context, name, &airfoil));
    return airfoil;
}

static void add_airfoils(setup *flow)
{
    for (int i = 0; flags_at(i); i++) {
        const setting *given = flags_at(i);
        if (strcmp(given->name, "--airfoil") == 0) {
            feflow_airfoil *airfoil = open_airfoil(given->value);
            const size_t used = strlen(flow->description);
            snprintf(flow->description + used, sizeof flow->description - used, "%s%s",
                     used ? " and " : "", feflow_airfoil_title(airfoil));
            check(feflow_case_add_airfoil(flow->flow_case, airfoil));
            feflow_airfoil_destroy(airfoil);
        } else if (strcmp(given->name, "--cylinder") == 0) {
            double numbers[3];
            parse_numbers(given->name, given->value, ',', 3, numbers);
            if (!flow->description[0])
                refuse("--cylinder must follow the --airfoil that it is set into");
            check(feflow_case_add_cylinder(flow->flow_case, numbers[0], numbers[1], numbers[2]));
        }
    }
}

static void open_file(setup *flow)
{
    feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    if (flag_text("--geo")) {
        check(feflow_geometry_read(context, flag_text("--geo"), flag_text("--surface"), &geometry));
        /* As coarse as can be, to find the body. */
        check(feflow_mesh_generate(geometry, 1e30, &mesh));
    } else {
        check(feflow_mesh_read(context, flag_text("--mesh"), flag_text("--surface"), &mesh));
    }
    feflow_problem *problem = problem_for(mesh);
    check(geometry ? feflow_case_create_from_geometry(geometry, problem, &flow->flow_case)
                   : feflow_case_create_from_mesh(mesh, problem, &flow->flow_case));
    feflow_problem_destroy(problem);
    feflow_geometry_destroy(geometry);
    feflow_mesh_destroy(mesh);
}

static void open_case(setup *flow)
{
    static const char *const file_flags[] = {"--nu", "--rho", "--ref-length", "--ref-speed",
                                             "--surface"};
    for (int i = 0; i < COUNT(file_flags); i++)
        if (flag_text(file_flags[i]))
            refuse("%s goes with --mesh or --geo; this case is set by --re", file_flags[i]);
    if (flag_text("--restart")) {
        check(feflow_output_read_restart(context, flag_text("--restart"), &flow->start));
        feflow_problem *problem = amended_problem(flow->start);
        check(feflow_case_create_from_mesh(feflow_field_mesh(flow->start), problem,
                                           &flow->flow_case));
        check(feflow_case_get(flow->flow_case, "alpha", &flow->start_alpha));
        feflow_problem_destroy(problem);
    } else {
        const char *name = flag_text("--airfoil") ? "airfoil"
                           : flag_text("--case")  ? flag_text("--case")
                                                  : "plate";
        check(feflow_case_create(context, name, &flow->flow_case));
    }
}

static void set_parameters(feflow_case *flow_case, bool one_point)
{
    static const char *const named[][2] = {{"--re", "re"},
                                           {"--gap", "gap"},
                                           {"--diameter", "diameter"},
                                           {"--far-field", "far_field"},
                                           {"--alpha", "alpha"},
                                           {"--speed", "speed"}};
    const int single = COUNT(named) - (one_point ? 0 : 2); /* A study has lists of the last two. */
    for (int i = 0; i < single; i++)
        if (flag_text(named[i][0]))
            check(feflow_case_set(flow_case, named[i][1], flag_number(named[i][0], 0)));
    for (int i = 0; flags_at(i); i++) {
        if (strcmp(flags_at(i)->name, "--set") != 0)
            continue;
        char name[64];
        double value = 0;
        const char *text = parse_name(flags_at(i)->value, name, sizeof name);
        parse_numbers("--set NAME=VALUE", text ? text : "", ',', 1, &value);
        for (int k = 0; k < COUNT(named); k++)
            if (strcmp(name, named[k][1]) == 0 && (flag_text(named[k][0]) || k >= single))
                refuse("--set %s competes with %s; use that alone", name, named[k][0]);
        check(feflow_case_set(flow_case, name, value));
    }
}

setup setup_case(bool one_point)
{
    setup flow = {0};
    const char *source = "plate";
    for (int i = 0; i < COUNT(sources); i++) {
        source = flag_text(sources[i]) ? flag_text(sources[i]) : source;
        for (int j = 0; j < i; j++)
            flags_exclude(sources[j], sources[i]);
    }
    const bool from_file = flag_text("--mesh") || flag_text("--geo");
    if (from_file)
        open_file(&flow);
    else
        open_case(&flow);
    add_airfoils(&flow);
    if (!flow.description[0])
        snprintf(flow.description, sizeof flow.description, "%s",
                 strrchr(source, '/') ? strrchr(source, '/') + 1 : source);
    set_parameters(flow.flow_case, one_point);
    if (!from_file && !flow.start)
        amend_conditions(flow.flow_case);
    return flow;
}

static void set_accuracy(feflow_adapt *adapt)
{
    static const char *const by_goal[] = {"--rtol", "--atol", "--goals"};
    for (int i = 0; i < COUNT(by_goal); i++) {
        flags_exclude(by_goal[i], "--eta");
        flags_exclude(by_goal[i], "--reduce");
    }
    check(feflow_adapt_set_tolerance(adapt, flag_number("--rtol", 1e-3),
                                     flag_number("--atol", 1e-5)));
    if (flag_text("--goals"))
        check(feflow_adapt_set_goals(adapt, flag_text("--goals")));
    if (flag_text("--eta") || flag_text("--reduce"))
        check(feflow_adapt_set_target(adapt, flag_number("--eta", 0.005)));
    if (flag_number("--reduce", 1) <= 0)
        refuse("--reduce must lie between 0 and 1, not %s", flag_text("--reduce"));
    check(feflow_adapt_set_reduction(adapt, flag_number("--reduce", 0)));
    if (flag_text("--max-triangles"))
        check(feflow_adapt_set_max_triangles(adapt, flag_count("--max-triangles", 0)));
    if (flag_text("--no-adapt"))
        check(feflow_adapt_set_max_cycles(adapt, 0));
}

void setup_loop(setup *flow)
{
    double alpha = 0;
    check(feflow_case_make_adapt(flow->flow_case, &flow->adapt));
    if (flow->start && feflow_case_get(flow->flow_case, "alpha", &alpha) == FEFLOW_OK &&
        alpha == flow->start_alpha)
        check(feflow_adapt_set_start(flow->adapt, flow->start));
    set_accuracy(flow->adapt);
}

void setup_free(const setup *flow)
{
    feflow_field_destroy(flow->start);
    feflow_adapt_destroy(flow->adapt);
    feflow_case_destroy(flow->flow_case);
}
