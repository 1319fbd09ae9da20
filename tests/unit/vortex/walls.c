#include "support/swirls.h"
#include "vortex/flow/run.h"

/* A thin wedge at an angle, with a sharp edge; drawn clockwise. */
static feflow_vortex *wedge(double spacing)
{
    FF_SCOPED feflow_geometry *bodies = NULL;
    OK(feflow_geometry_create(context, &bodies));
    OK(feflow_geometry_move_to(bodies, (vec2){0, 0}));
    OK(feflow_geometry_line_to(bodies, "top", (vec2){0, 0.1}));
    OK(feflow_geometry_line_to(bodies, "top", (vec2){1, 0.37}));
    OK(feflow_geometry_close(bodies, "bottom"));
    return run_round(bodies, 0.01, spacing, 1);
}

TEST(remeshing_keeps_six_moments_beside_a_wall_and_sends_nothing_through_it)
{
    FF_SCOPED feflow_vortex *run = wedge(0.02);
    feflow_reason reason = FEFLOW_UNFINISHED;
    uint64_t seed = 3;
    OK(feflow_vortex_start(run, &reason));
    for (int k = 0; k < 3000; k++) {
        const double x = random_between(&seed, 0.1, 0.9);
        const double side = k % 2 ? 1 : -1;
        const vec2 at = {x, (k % 2 ? 0.1 + 0.27 * x : 0.37 * x) +
                                side * pow(10, random_between(&seed, -6, -1))};
        ff_stencil stencil;
        ff_remeshing_stencil(run->walls, at, 0.02, (ff_stride){0, INFINITY}, &stencil);
        double moments[6] = {-1};
        for (int n = 0; n < stencil.size * stencil.size; n++) {
            const vec2 node = ff_site_position(ff_site_in(stencil.corner, stencil.size, n), 0.02);
            const vec2 r = vec2_scale(50, vec2_sub(node, at));
            const double basis[] = {1, r.x, r.y, r.x * r.x, r.x * r.y, r.y * r.y};
            for (int m = 0; m < 6; m++)
                moments[m] += stencil.weights[n] * basis[m];
            assert_true(stencil.weights[n] == 0 ||
                        side * (node.y - (k % 2 ? 0.1 + 0.27 * node.x : 0.37 * node.x)) > 0);
        }
        for (int m = 0; m < 6; m++)
            NEAR(moments[m], 0, 1e-10);
    }
}

TEST(the_exact_influence_of_a_panel_is_its_integral)
{
    const ff_panel target = {{0, 0}, {1, 0}, {1, 0}, 1, 0};
    for (int k = 0; k < 12; k++) {
        const vec2 way = vec2_polar(0.3 + 0.5 * k);
        const vec2 start = k % 3 == 0   ? target.end
                           : k % 3 == 1 ? vec2_scale(-0.7, way)
                                        : (vec2){0.4, 0.8};
        const ff_panel source = {start, k % 3 == 1 ? target.start : vec2_step(start, 0.7, way), way,
                                 0.7, 0};
        double sum = 0;
        for (int i = 0; i < 2000; i++) {
            const vec2 at = vec2_blend(source.start, source.end, (i + 0.5) / 2000);
            sum += vec2_angle(vec2_sub(target.start, at), vec2_sub(target.end, at)) * 0.7 / 2000;
        }
        NEAR(ff_panel_influence(&source, &target), sum / (2 * M_PI), 1e-6);
    }
}

/* The first sheet is then in the particles, so beyond them the flow is that of a doublet. */
TEST(a_started_cylinder_has_potential_flow_outside_and_none_within)
{
    FF_SCOPED feflow_vortex *run = cylinders(0, 1e-3, 0.005, 1);
    const vec2 points[] = {{0, 1}, {-1, 0}, {0.1, 0.2}};
    const vec2 expected[] = {{1.25, 0}, {0.75, 0}, {0, 0}};
    vec2 found[3];
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_vortex_start(run, &reason));
    OK(feflow_vortex_get_velocity(run, 3, points, found));
    for (int k = 0; k < 3; k++)
        NEAR(vec2_distance(found[k], expected[k]), 0, k < 2 ? 4e-3 : 1e-4);
}

TEST(a_collision_is_refused_with_its_time_and_so_are_bodies_that_overlap)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_vortex *closing = cylinders(1.08, 0.01, 0.04, 2);
    set_moving(closing, "other", FEFLOW_SURGE, -1, 0);
    REFUSED(feflow_vortex_start(closing, &reason), FEFLOW_ERR_GEOMETRY, "at t = 1");
    OK(feflow_vortex_set_end(closing, 0.5));
    OK(feflow_vortex_start(closing, &reason));
    OK(feflow_vortex_set_end(closing, 2));
    REFUSED(feflow_vortex_step(closing, &reason), FEFLOW_ERR_GEOMETRY,
            "'inner' and 'other' collide");
    FF_SCOPED feflow_vortex *crossing = cylinders(-0.1, 0.01, 0.04, 2);
    REFUSED(feflow_vortex_start(crossing, &reason), FEFLOW_ERR_GEOMETRY, "at t = 0,");
}

TEST(faults_of_outlines_and_names_are_refused_and_a_box_is_left_out)
{
    FF_SCOPED feflow_geometry *bodies = NULL;
    FF_SCOPED feflow_motion *motion = NULL;
    FF_SCOPED feflow_vortex *run = wedge(1e-5);
    feflow_vortex *none = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_motion_create(context, &motion));
    REFUSED(feflow_vortex_set_motion(run, "top", motion), FEFLOW_ERR_ARGUMENT, "whole loops");
    REFUSED(feflow_vortex_set_motion(run, "top,to", motion), FEFLOW_ERR_NOT_FOUND,
            "'to'; there are: bottom, top");
    OK(feflow_vortex_set_motion(run, "bottom,top", motion));
    REFUSED(feflow_vortex_start(run, &reason), FEFLOW_ERR_LIMIT, "use a larger one");
    OK(feflow_vortex_set_spacing(run, 0.5));
    REFUSED(feflow_vortex_start(run, &reason), FEFLOW_ERR_LIMIT, "too small");

    OK(feflow_geometry_create(context, &bodies));
    OK(feflow_geometry_add_box(bodies, (vec2){-5, -5}, (vec2){5, 5}));
    OK(feflow_geometry_move_to(bodies, (vec2){0, 0}));
    OK(feflow_geometry_line_to(bodies, "bow", (vec2){2, 1}));
    OK(feflow_geometry_line_to(bodies, "bow", (vec2){2, -0.4}));
    OK(feflow_geometry_line_to(bodies, "bow", (vec2){0, 0.3}));
    REFUSED(feflow_vortex_create(context, bodies, 1, &none), FEFLOW_ERR_GEOMETRY, "is open");
    OK(feflow_geometry_close(bodies, "bow"));
    FF_SCOPED feflow_vortex *knotted = run_round(bodies, 1, 0.05, 1);
    CONTAINS(warnings, "encloses the bodies");
    REFUSED(feflow_vortex_start(knotted, &reason), FEFLOW_ERR_GEOMETRY, "'bow' crosses itself");
}

TEST(the_spacing_suits_a_thin_body_and_a_gap_and_a_coarse_one_is_warned_of)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_geometry *bodies = NULL;
    FF_SCOPED feflow_vortex *chosen = NULL;
    OK(feflow_geometry_create(context, &bodies));
    OK(feflow_geometry_add_circle(bodies, "one", (vec2){0, 0}, 0.5));
    OK(feflow_geometry_add_circle(bodies, "other", (vec2){1.1, 0}, 0.5));
    OK(feflow_vortex_create(context, bodies, 0.1, &chosen));
    OK(feflow_vortex_set_end(chosen, 1));
    OK(feflow_vortex_start(chosen, &reason));
    CLOSE(feflow_vortex_spacing(chosen), 0.1 / 10, 0.02);
    assert_string_equal(warnings, "");

    FF_SCOPED feflow_vortex *thin = wedge(0.02);
    OK(feflow_vortex_start(thin, &reason));
    CONTAINS(warnings,
             "0.02 is too coarse for the bodies and their layers, which need about 0.005");
    FF_SCOPED feflow_vortex *narrow = cylinders(0.03, 0.1, 0.01, 1);
    OK(feflow_vortex_start(narrow, &reason));
    CONTAINS(warnings, "narrowest gap, which needs about 0.003");
}

RUN_TESTS(CASE(remeshing_keeps_six_moments_beside_a_wall_and_sends_nothing_through_it),
          CASE(the_exact_influence_of_a_panel_is_its_integral),
          CASE(a_started_cylinder_has_potential_flow_outside_and_none_within),
          CASE(a_collision_is_refused_with_its_time_and_so_are_bodies_that_overlap),
          CASE(faults_of_outlines_and_names_are_refused_and_a_box_is_left_out),
          CASE(the_spacing_suits_a_thin_body_and_a_gap_and_a_coarse_one_is_warned_of))
