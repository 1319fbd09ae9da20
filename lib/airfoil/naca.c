/* NACA four-digit and five-digit sections: a thickness laid off along the normals of a mean line.
 * The thickness is a polynomial in u = sqrt(x), so u is the spline's parameter. */
#include "airfoil/airfoil.h"
#include "context/text.h"

#include <string.h>
#include <strings.h>

enum {
    STEPS = 120 /* On each side. */
};

typedef struct mean_line {
    bool cubic;    /* Of the five-digit series. */
    double joint;  /* Where its two pieces meet. */
    double factor; /* The greatest camber, or k1 of the five-digit series. */
    double reflex; /* k2 / k1. */
} mean_line;

/* For a design lift coefficient of 0.3, by the third digit and the second. */
static const mean_line five_digit_lines[2][5] = {
    {{true, 0.0580, 361.400, 0},
     {true, 0.1260, 51.640, 0},
     {true, 0.2025, 15.957, 0},
     {true, 0.2900, 6.643, 0},
     {true, 0.3910, 3.230, 0}},
    {{false, 0, 0, 0},
     {true, 0.1300, 51.990, 0.000764},
     {true, 0.2170, 15.793, 0.00677},
     {true, 0.3180, 6.520, 0.0303},
     {true, 0.4410, 3.191, 0.1355}},
};

static double camber(mean_line line, double x, double *slope)
{
    const double aft = x - line.joint;
    if (!line.cubic) {
        const double bend = line.factor / ff_square(aft < 0 ? line.joint : 1 - line.joint);
        *slope = -2 * bend * aft;
        return line.factor - bend * aft * aft;
    }
    const double weight = aft < 0 ? 1 : line.reflex;
    const double tilt = line.reflex * pow(1 - line.joint, 3) + pow(line.joint, 3);
    *slope = line.factor / 6 * (3 * weight * aft * aft - tilt);
    return line.factor / 6 * (weight * pow(aft, 3) - tilt * x + pow(line.joint, 3));
}

/* The last coefficient is the one that closes the trailing edge. */
static double half_thickness(double thickness, double x)
{
    return 5 * thickness *
           (0.2969 * sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
}

static feflow_status build(feflow_context *context, mean_line line, double thickness,
                           ff_section **section)
{
    vec2 points[2 * STEPS + 1];
    double knots[2 * STEPS + 1];
    for (int i = 0; i <= 2 * STEPS; i++) {
        knots[i] = (double)(i - STEPS) / STEPS;
        const double x = ff_square(knots[i]);
        double slope = 0;
        const vec2 mean = {x, camber(line, x, &slope)};
        points[i] = vec2_step(mean, (i < STEPS ? 1 : -1) * half_thickness(thickness, x),
                              vec2_unit((vec2){-slope, 1}));
    }
    points[0] = points[FF_COUNT(points) - 1] = (vec2){1, 0};
    points[STEPS] = (vec2){0, 0};
    ff_curve curve;
    FF_TRY(ff_curve_spline(context, FF_COUNT(points), points, knots, false, &curve));
    FF_SCOPED ff_spline *spline = curve.spline;
    FF_SCOPED ff_section *self = NULL;
    FF_TRY(ff_section_create(context, &self));
    FF_TRY(ff_section_append(self, ff_curve_part(&curve, 0, 0.5)));
    FF_TRY(ff_section_append(self, ff_curve_part(&curve, 0.5, 1)));
    self->nose = 1;
    FF_TRY(ff_section_finish(self));
    FF_TRY(ff_section_check(self));
    *section = ff_retain(self);
    return FEFLOW_OK;
}

/* The lower surface folds over where the mean line's radius is less than the half thickness. */
static feflow_status check_unfolded(feflow_context *context, const char *digits, mean_line line,
                                    double thickness)
{
    const int samples = 1000;
    const double step = 1.0 / samples;
    for (int i = 1; i < samples; i++) {
        const double x = i * step;
        double before = 0;
        double after = 0;
        camber(line, x - step, &before);
        camber(line, x, &after);
        if (fabs(atan(after) - atan(before)) * half_thickness(thickness, x) >
            step * hypot(1, after))
            return FF_FAIL(context, FEFLOW_ERR_GEOMETRY,
                           "NACA %s is too thick for the bend of its mean line: the lower surface "
                           "folds over near x = %.2f",
                           digits, x);
    }
    return FEFLOW_OK;
}

static feflow_status choose_line(feflow_context *context, const char *digits, mean_line *line)
{
    const int amount = digits[0] - '0';
    const int place = digits[1] - '0';
    const int reflexed = digits[2] - '0';
    if (strlen(digits) == 4) {
        if (amount > 0 && place == 0)
            return FF_FAIL(
                context, FEFLOW_ERR_ARGUMENT,
                "NACA %s has camber, so its second digit, the place of that, cannot be 0", digits);
        *line = (mean_line){false, place / 10.0, amount / 100.0, 0};
        return FEFLOW_OK;
    }
    if (reflexed > 1 || place < 1 + reflexed || place > 5)
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT,
                       "NACA %s is not of the five-digit series, whose second and third digits are "
                       "10, 20, 30, 40, 50, 21, 31, 41 or 51; read other sections from a file",
                       digits);
    *line = five_digit_lines[reflexed][place - 1];
    line->factor *= amount / 2.0;
    return FEFLOW_OK;
}

feflow_status feflow_airfoil_create_naca(feflow_context *context, const char *digits,
                                         feflow_airfoil **airfoil)
{
    FF_REQUIRE(context, digits && airfoil);
    if (strncasecmp(digits, "naca", 4) == 0)
        digits += 4 + strspn(digits + 4, " -_");
    const size_t length = strlen(digits);
    if (length < 4 || length > 5 || strspn(digits, "0123456789") != length)
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT,
                       "a NACA section has four or five digits, such as 2412 or 23012, not '%s'",
                       digits);
    const double thickness = (double)strtol(digits + length - 2, NULL, 10) / 100;
    if (thickness == 0)
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT, "NACA %s has no thickness", digits);
    mean_line line;
    FF_TRY(choose_line(context, digits, &line));
    FF_TRY(check_unfolded(context, digits, line, thickness));
    FF_SCOPED ff_section *section = NULL;
    FF_TRY(build(context, line, thickness, &section));
    char title[16];
    ff_format(title, sizeof title, "NACA %s", digits);
    return ff_airfoil_create(section, title, airfoil);
}
