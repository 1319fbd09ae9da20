#include "vortex/generator.h"

#include <math.h>

const flag generator_flags[] = {
    {"--stokes", "LARGE,SMALL", "sqrt(2 pi f d^2 / nu) of the two gaps d (13.87,3.381)"},
    {"--amplitude", "A", "of the lid, whose width and period are 1 (0.06)"},
    {"--large-gap", "D", "its width, which sets the viscosity and the small gap's (0.2)"},
    {"--thickness", "T", "of the lid (0.15)"},
    {"--cycles", "N", "the periods to run; means are of the later half, and need at least 2 (4)"},
    {0}};

/* The wall is a block, which reaches this far beyond the gaps and below the cavity. */

static const double wall_reach = 0.5;
static const double floor_thickness = 0.1;

typedef struct polygon {
    const char *name;
    int count;
    feflow_vec2 corners[8];
} polygon;

generator read_generator(stage kind)
{
    double stokes[2] = {13.87, 3.381};
    if (flag_text("--stokes"))
        parse_numbers("--stokes", flag_text("--stokes"), ',', 2, stokes);
    if (!(stokes[1] > 0 && stokes[0] >= stokes[1]))
        refuse("--stokes needs the large gap's number and then the small one's, both above zero");
    const generator lid = {kind,
                           stokes[0],
                           stokes[1],
                           flag_positive("--amplitude", HIGH_AMPLITUDE),
                           flag_positive("--large-gap", 0.2),
                           flag_positive("--thickness", 0.15),
                           flag_positive("--cycles", 4)};
    if (kind != FREE_PLATE && lid.amplitude > 0.45 * lid.thickness)
        refuse(
            "an amplitude of %g takes the lid out of its gaps; give a --thickness of at least %.3g",
            lid.amplitude, lid.amplitude / 0.449);
    return lid;
}

static double small_gap(const generator *lid)
{
    return lid->large_gap * lid->small_stokes / lid->large_stokes;
}

double generator_viscosity(const generator *lid)
{
    return 2 * M_PI * pow(lid->large_gap / lid->large_stokes, 2);
}

/* The lid, and the wall if there is one. */
static polygon outline_of(const generator *lid, int body)
{
    const double left = -1 - lid->large_gap;
    const double right = small_gap(lid);
    const double floor = -lid->thickness - CAVITY_DEPTH;
    const double base = floor - floor_thickness;
    if (body == 0)
        return (polygon){"lid", 4, {{-1, 0}, {-1, -lid->thickness}, {0, -lid->thickness}, {0, 0}}};
    if (lid->kind == BESIDE_CORNER)
        return (polygon){
            "wall",
            4,
            {{right, 0}, {right, base}, {right + wall_reach, base}, {right + wall_reach, 0}}};
    return (polygon){"wall",
                     lid->kind == OVER_CAVITY ? 8 : 0,
                     {{left, 0},
                      {left - wall_reach, 0},
                      {left - wall_reach, base},
                      {right + wall_reach, base},
                      {right + wall_reach, 0},
                      {right, 0},
                      {right, floor},
                      {left, floor}}};
}

/* A jet is measured across its gap's width, at that height above the lid's highest place. */
static void add_gauges(const generator *lid, double from, double width, double spacing,
                       feflow_vortex *run)
{
    const double depth = -lid->thickness / 2;
    const double height = lid->amplitude + width;
    check(feflow_vortex_add_gauge(run, (feflow_vec2){from - 3 * spacing, depth},
                                  (feflow_vec2){from + width + 3 * spacing, depth}));
    check(feflow_vortex_add_gauge(run, (feflow_vec2){from, height},
                                  (feflow_vec2){from + width, height}));
}

/* Stokes's layer is sqrt(2) times a gap over its Stokes number. The small gap has a whole number of
 * squares across it, so that both its walls lie midway between nodes. */
static double default_spacing(const generator *lid)
{
    const double layer = fmin(lid->large_gap / lid->large_stokes, lid->large_gap / 16);
    return lid->kind == FREE_PLATE ? layer / 2
                                   : small_gap(lid) / fmax(6, ceil(small_gap(lid) / layer));
}

feflow_vortex *make_generator(const generator *lid)
{
    feflow_geometry *bodies = NULL;
    feflow_motion *heave = NULL;
    feflow_vortex *run = NULL;
    check(feflow_geometry_create(context, &bodies));
    for (int body = 0; body < 2 && outline_of(lid, body).count > 0; body++) {
        const polygon outline = outline_of(lid, body);
        check(feflow_geometry_move_to(bodies, outline.corners[0]));
        for (int k = 1; k < outline.count; k++)
            check(feflow_geometry_line_to(bodies, outline.name, outline.corners[k]));
        check(feflow_geometry_close(bodies, outline.name));
    }
    check(feflow_vortex_create(context, bodies, generator_viscosity(lid), &run));
    check(feflow_motion_create(context, &heave));
    check(feflow_motion_set_harmonic(heave, FEFLOW_HEAVE, lid->amplitude, 1, 90));
    check(feflow_vortex_set_motion(run, "lid", heave));
    check(feflow_vortex_set_stream(run, (feflow_vec2){0, 0}));
    check(feflow_vortex_set_reference(run, 1, 2 * M_PI * lid->amplitude));
    check(feflow_vortex_set_moment_centre(run, (feflow_vec2){-0.5, -lid->thickness / 2}));
    check(feflow_vortex_set_end(run, lid->cycles));
    check(feflow_vortex_set_fine_zone(run, 0.4));

    const double spacing = flag_positive("--spacing", default_spacing(lid));
    check(feflow_vortex_set_spacing(run, spacing));
    set_particles(run);
    if (lid->kind != FREE_PLATE)
        add_gauges(lid, 0, small_gap(lid), spacing, run);
    if (lid->kind == OVER_CAVITY)
        add_gauges(lid, -1 - lid->large_gap, lid->large_gap, spacing, run);
    feflow_motion_destroy(heave);
    feflow_geometry_destroy(bodies);
    return run;
}

film generator_film(const generator *lid)
{
    const double scale = 4 * M_PI * lid->amplitude;
    return (film){"vorticity",
                  {-1.5 - lid->large_gap, wall_reach, -lid->thickness - CAVITY_DEPTH - 0.05, 0.9},
                  -scale,
                  scale};
}

/* Over the whole cycles in the later half of the run; NaN if there is none. */
static double late_statistic(const feflow_table *history, const char *column,
                             feflow_statistic which)
{
    const int64_t last = feflow_table_row_count(history) - 1;
    feflow_statistics *statistics = NULL;
    feflow_estimate found = {NAN, NAN};
    if (!(feflow_table_number(history, last, "t") >= 2 - 1e-9))
        return NAN;
    check(feflow_statistics_create(history, column, 1, 1e-3, 2, &statistics));
    check(feflow_statistics_get(statistics, column, which, &found));
    feflow_statistics_destroy(statistics);
    return found.value;
}

void measure_jets(const generator *lid, const feflow_table *history, feflow_table *summary)
{
    static const char *const keys[][4] = {{"flux1", "small_gap_flux", "flux2", "small_gap_jet"},
                                          {"flux3", "large_gap_flux", "flux4", "large_gap_jet"}};
    double jets[2] = {NAN, NAN};
    check(feflow_table_set_number(summary, 0, "large_stokes", lid->large_stokes));
    check(feflow_table_set_number(summary, 0, "small_stokes", lid->small_stokes));
    check(feflow_table_set_number(summary, 0, "amplitude", lid->amplitude));
    for (int gap = 0; gap < COUNT(keys) && gap < (int)lid->kind; gap++) {
        const double peak = 2 * M_PI * lid->amplitude;
        jets[gap] = late_statistic(history, keys[gap][2], FEFLOW_MEAN) / peak /
                    (gap ? lid->large_gap : small_gap(lid));
        check(feflow_table_set_number(summary, 0, keys[gap][1],
                                      late_statistic(history, keys[gap][0], FEFLOW_AMPLITUDE) /
                                          peak));
        check(feflow_table_set_number(summary, 0, keys[gap][3], jets[gap]));
    }
    if (!isnan(jets[1]))
        check(feflow_table_set_text(summary, 0, "type",
                                    fmax(jets[0], jets[1]) <= 0 ? "neither"
                                    : jets[0] > jets[1]         ? "I"
                                                                : "II"));
}

void write_generator_geo(const generator *lid)
{
    polygon loops[] = {{"far", 4, {{-30, -30}, {30, -30}, {30, 30}, {-30, 30}}},
                       outline_of(lid, 0),
                       outline_of(lid, 1)};
    const int count = loops[2].count > 0 ? 3 : 2;
    draft file;
    FILE *script = draft_open(&file);
    fprintf(script,
            "// feflow-unsteady --geo fluid.geo --bc far=traction-free --bc lid%s=wall --nu %.9g "
            "--ref-speed %.9g "
            "--move lid --heave %.9g,1,90 --start rest --end %g\n",
            count == 3 ? ",wall" : "", generator_viscosity(lid), 2 * M_PI * lid->amplitude,
            lid->amplitude, lid->cycles);
    for (int k = 0; k < count; k++) {
        const int first = 10 * k + 1;
        const int last = first + loops[k].count - 1;
        for (int i = first; i <= last; i++)
            fprintf(script, "Point(%d) = {%.15g, %.15g, 0};\n", i, loops[k].corners[i - first].x,
                    loops[k].corners[i - first].y);
        for (int i = first; i <= last; i++)
            fprintf(script, "Line(%d) = {%d, %d};\n", i, i, i < last ? i + 1 : first);
        fprintf(script, "Curve Loop(%d) = {%d:%d};\nPhysical Curve(\"%s\") = {%d:%d};\n", k + 1,
                first, last, loops[k].name, first, last);
    }
    fprintf(script, "Plane Surface(1) = {1:%d};\n", count);
    draft_save(&file, out_path("fluid.geo"));
}
