/* Streamlines as contours of the stream function, which is taken as quadratic on each triangle. The
 * levels crowd towards that of the body, so that slow separation bubbles show. */
#include "figures/pictures.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEVELS = 20, /* On the side of the body that has more flow. */
    MOST_DIVISIONS = 8
};

/* A point, and the stream function there over its greatest in the picture. */
typedef struct sample {
    feflow_vec2 point;
    double psi;
} sample;

static double level_of(int index)
{
    const double fraction = (index + 0.5) / LEVELS;
    return fraction * fabs(fraction);
}

static void contour_piece(FILE *data, const sample corners[3])
{
    for (int index = -LEVELS; index < LEVELS; index++) {
        const double level = level_of(index);
        feflow_vec2 ends[3];
        int found = 0;
        for (int i = 0; i < 3; i++) {
            const sample a = corners[i];
            const sample b = corners[(i + 1) % 3];
            const double t = (level - a.psi) / (b.psi - a.psi);
            if ((a.psi < level) != (b.psi < level))
                ends[found++] = (feflow_vec2){a.point.x + t * (b.point.x - a.point.x),
                                              a.point.y + t * (b.point.y - a.point.y)};
        }
        if (found == 2)
            fprintf(data, "%.7g %.7g %.3g %.3g\n", ends[0].x, ends[0].y, ends[1].x - ends[0].x,
                    ends[1].y - ends[0].y);
    }
}

static sample sample_at(const feflow_vec2 nodes[6], const double psi[6], int i, int j,
                        int divisions)
{
    const feflow_vec2 reference = {(double)i / divisions, (double)j / divisions};
    double weights[FEFLOW_ELEMENT_SHAPES];
    feflow_element_values(reference, weights);
    sample result = {feflow_element_map(nodes, reference), 0};
    for (int k = 0; k < 6; k++)
        result.psi += weights[k] * psi[k];
    return result;
}

static void contour_triangle(FILE *data, const feflow_vec2 nodes[6], const double psi[6],
                             double finest)
{
    const double size = hypot(nodes[1].x - nodes[0].x, nodes[1].y - nodes[0].y);
    const int n = (int)fmin(ceil(size / finest), MOST_DIVISIONS);
    for (int i = 0; i < n; i++)
        for (int j = 0; i + j < n; j++) {
            sample corners[3] = {sample_at(nodes, psi, i + 1, j, n),
                                 sample_at(nodes, psi, i, j + 1, n),
                                 sample_at(nodes, psi, i, j, n)};
            contour_piece(data, corners);
            corners[2] = sample_at(nodes, psi, i + 1, j + 1, n);
            if (i + j + 1 < n)
                contour_piece(data, corners);
        }
}

void write_streamlines(FILE *data, const feflow_field *field, const shapes *arrays, window frame)
{
    double *psi = allocate((size_t)arrays->node_count, sizeof *psi);
    check(feflow_field_get_stream_function(field, psi));
    double greatest = 0;
    for (int64_t n = 0; n < arrays->node_count; n++) {
        const feflow_vec2 p = arrays->nodes[n];
        if (p.x >= frame.left && p.x <= frame.right && p.y >= frame.bottom && p.y <= frame.top)
            greatest = fmax(greatest, fabs(psi[n]));
    }
    fprintf(data, "%g %g 0 0\n", frame.left, frame.bottom); /* The block is never empty. */
    for (int64_t t = 0; t < arrays->triangle_count && greatest > 0; t++) {
        feflow_vec2 nodes[6];
        double values[6];
        for (int i = 0; i < 6; i++) {
            nodes[i] = arrays->nodes[arrays->triangles[6 * t + i]];
            values[i] = psi[arrays->triangles[6 * t + i]] / greatest;
        }
        if (window_meets_triangle(frame, arrays, t))
            contour_triangle(data, nodes, values, (frame.right - frame.left) / 250);
    }
    free(psi);
}
