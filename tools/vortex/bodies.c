#include "vortex/bodies.h"
#include "common/json.h"
#include "common/setup.h"
#include "timed/motions.h"

#include <math.h>
#include <string.h>

const flag body_flags[] = {
    {"--airfoil", "FILE", "an aerofoil file, or digits as in naca2412; repeat for more elements"},
    {"--geo", "FILE.geo",
     "a Gmsh script, which is run: one body, or a box with the bodies as holes"},
    {"--surface", "NAMES", "the surface groups of that file to take"},
    {"--re", "RE", "the Reynolds number (550 for the cylinder, and otherwise 1000)"},
    {"--alpha", "DEGREES", "the angle of attack, nose-up"},
    {"--speed", "S", "the cylinder's surface speed over the stream's, clockwise"},
    {"--still", NULL, "the fluid is at rest far away"},
    {"--pivot", "X,Y", "of --alpha, motions and moments (0.25,0 for aerofoils, and otherwise 0,0)"},
    {"--ref-length", "L", "the chord in the coefficients and in --re, for a file (1)"},
    {"--ref-speed", "U", "the speed in those, which is the stream's (1)"},
    {"--end", "T", "stop at this time (the table's end)"},
    {0}};

static feflow_geometry *draw_bodies(void)
{
    feflow_geometry *geometry = NULL;
    if (flag_text("--geo")) {
        check(feflow_geometry_read(context, flag_text("--geo"), flag_text("--surface"), &geometry));
        return geometry;
    }
    check(feflow_geometry_create(context, &geometry));
    for (int i = 0, count = 0; flags_at(i); i++) {
        if (strcmp(flags_at(i)->name, "--airfoil") != 0)
            continue;
        char name[32] = "airfoil";
        feflow_airfoil *airfoil = open_airfoil(flags_at(i)->value);
        if (++count > 1)
            snprintf(name, sizeof name, "airfoil%d", count);
        check(feflow_geometry_add_airfoil(geometry, name, airfoil));
        feflow_airfoil_destroy(airfoil);
    }
    if (!flag_text("--airfoil"))
        check(feflow_geometry_add_circle(geometry, "cylinder", (feflow_vec2){0, 0}, 0.5));
    return geometry;
}

static window window_of_loop(const feflow_geometry *geometry, int64_t loop, window frame)
{
    for (int64_t k = 0; k < 16 * feflow_geometry_piece_count(geometry, loop); k++) {
        feflow_vec2 point;
        check(
            feflow_geometry_evaluate(geometry, loop, k / 16, (double)(k % 16) / 16, &point, NULL));
        frame = window_widened(frame, point);
    }
    return frame;
}

/* Without a loop that alone reaches every side, if there are others. */
static window window_of_bodies(const feflow_geometry *geometry)
{
    const window empty = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    const int64_t count = feflow_geometry_loop_count(geometry);
    window all = empty;
    window inner = empty;
    for (int64_t loop = 0; loop < count; loop++)
        all = window_of_loop(geometry, loop, all);
    for (int64_t loop = 0; loop < count; loop++) {
        const window own = window_of_loop(geometry, loop, empty);
        if (count == 1 || own.left > all.left || own.right < all.right || own.bottom > all.bottom ||
            own.top < all.top)
            inner = window_of_loop(geometry, loop, inner);
    }
    return inner;
}

static motions set_motions(feflow_vortex *run, feflow_vec2 pivot, double speed)
{
    motions moving = read_motions(pivot);
    if (flag_text("--speed") && (flag_text("--airfoil") || flag_text("--geo")))
        refuse("--speed goes with --case cylinder; turn another body with --motion");
    flags_exclude("--speed", "--pivot");
    flags_exclude("--speed", "--about");
    if (flag_text("--speed") && moving.count == 0)
        check(feflow_motion_create(context, &moving.of[moving.count++]));
    if (flag_text("--speed"))
        check(feflow_motion_set_drift(moving.of[0], FEFLOW_PITCH, 0,
                                      flag_number("--speed", 0) * speed / 0.5 * 180 / M_PI));
    for (int i = 0; i < moving.count; i++)
        check(feflow_vortex_set_motion(run, moving.boundaries[i], moving.of[i]));
    if (flag_text("--still") && moving.count == 0)
        refuse("with --still nothing happens unless a body moves; give a motion, such as --surge");
    return moving;
}

scene make_bodies(void)
{
    const bool cylinder = !flag_text("--airfoil") && !flag_text("--geo");
    const double length = flag_positive("--ref-length", 1);
    const double speed = flag_positive("--ref-speed", 1);
    const double reynolds = flag_positive("--re", cylinder ? 550 : 1000);
    double at[2] = {flag_text("--airfoil") ? 0.25 : 0, 0};
    scene made = {.passage = length / speed};
    if (!flag_text("--geo") && (flag_text("--surface") || flag_text("--ref-length")))
        refuse("--surface and --ref-length go with --geo");
    if (flag_text("--pivot"))
        parse_numbers("--pivot", flag_text("--pivot"), ',', 2, at);
    const feflow_vec2 pivot = {at[0], at[1]};
    feflow_geometry *geometry = draw_bodies();
    check(feflow_geometry_rotate(geometry, pivot, -flag_number("--alpha", 0)));
    check(feflow_vortex_create(context, geometry, speed * length / reynolds, &made.run));
    check(feflow_vortex_set_reference(made.run, length, speed));
    check(feflow_vortex_set_stream(made.run, (feflow_vec2){flag_text("--still") ? 0 : speed, 0}));
    check(feflow_vortex_set_moment_centre(made.run, pivot));
    if (flag_text("--spacing"))
        check(feflow_vortex_set_spacing(made.run, flag_number("--spacing", 0)));
    set_particles(made.run);
    const motions moving = set_motions(made.run, pivot, speed);
    if (flag_text("--end"))
        check(feflow_vortex_set_end(made.run, flag_number("--end", 0)));
    const double end = feflow_vortex_end(made.run);
    if (isinf(end))
        refuse("give --end, the time at which to stop");

    const window swept = motions_sweep(&moving, window_of_bodies(geometry), end);
    const double wake =
        flag_text("--still") ? 0 : fmin(0.6 * end * speed, (cylinder ? 10 : 3) * length);
    made.movie = (film){
        "vorticity", film_window(swept, (window){-INFINITY, INFINITY, -INFINITY, INFINITY}, wake),
        -0.5 / made.passage, 0.5 / made.passage};
    made.period = motions_period(&moving);
    json_number("re", reynolds);
    json_number("alpha", flag_number("--alpha", 0));
    motions_free(&moving);
    feflow_geometry_destroy(geometry);
    return made;
}
