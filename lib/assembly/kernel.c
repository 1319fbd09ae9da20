/* The weak form, in stress form (the thesis, equations 2.8 to 2.10):
 *
 *     (rho u . grad u, v) + (2 mu sym grad u, sym grad v) - (p, div v) = (f, v),   (q, div u) = 0.
 *
 * Condensation. Write p = p0 + g . (x - centroid). For the bubble b, integration by parts gives
 * ((x - centroid)_d, db/dx_c) = -delta_cd * integral of b. So the two equations for g fix the
 * bubble as a linear function of the nodal velocities, one that depends on the shape alone; and the
 * bubble's own momentum equations give g. The elimination is exact even for the nonlinear term. */
#include "assembly/kernel.h"

#include <float.h>

static const ff_lanes zero = {0};

FF_VECTORISED void ff_kernel_geometry(ff_batch *batch)
{
    const ff_shapes *table = ff_shape_table();
    ff_lanes position[FF_POINTS][2];
    batch->area = batch->centroid[0] = batch->centroid[1] = batch->bubble_volume = zero;
    for (int q = 0; q < FF_POINTS; q++) {
        const ff_shapes *shapes = &table[q];
        ff_lanes by_x[2] = {zero, zero};
        ff_lanes by_y[2] = {zero, zero};
        position[q][0] = position[q][1] = zero;
#pragma GCC unroll 5
        for (int i = 1; i < 6; i++)
#pragma GCC unroll 2
            for (int c = 0; c < 2; c++) {
                by_x[c] += shapes->slope[i].x * batch->node[i][c];
                by_y[c] += shapes->slope[i].y * batch->node[i][c];
                position[q][c] += shapes->value[i] * batch->node[i][c];
            }
        const ff_lanes determinant = by_x[0] * by_y[1] - by_x[1] * by_y[0];
        const ff_lanes inverse = 1 / determinant;
        const ff_lanes of_x[2] = {by_y[1] * inverse, -by_y[0] * inverse};
        const ff_lanes of_y[2] = {-by_x[1] * inverse, by_x[0] * inverse};
#pragma GCC unroll 7
        for (int i = 0; i < FF_SHAPES; i++) {
            const vec2 slope = shapes->slope[i];
            batch->gradient[q][i][0] = slope.x * of_x[0] + slope.y * of_y[0];
            batch->gradient[q][i][1] = slope.x * of_x[1] + slope.y * of_y[1];
        }
        batch->weight[q] = shapes->weight * determinant;
        batch->area += batch->weight[q];
        batch->bubble_volume += batch->weight[q] * shapes->value[FF_BUBBLE];
        for (int c = 0; c < 2; c++)
            batch->centroid[c] += batch->weight[q] * position[q][c];
    }

    const ff_lanes per_volume = 1 / batch->bubble_volume;
    for (int c = 0; c < 2; c++) {
        batch->centroid[c] /= batch->area;
        for (int q = 0; q < FF_POINTS; q++)
            position[q][c] = (position[q][c] - batch->centroid[c]) * per_volume * batch->weight[q];
    }
    for (int i = 0; i < 6; i++)
        for (int c = 0; c < 2; c++) {
            ff_lanes sum[3] = {zero, zero, zero};
#pragma GCC unroll 12
            for (int q = 0; q < FF_POINTS; q++) {
                sum[0] += batch->gradient[q][i][c] * position[q][0];
                sum[1] += batch->gradient[q][i][c] * position[q][1];
                sum[2] += batch->gradient[q][i][c] * batch->weight[q];
            }
            batch->bubble_of[0][i][c] = sum[0];
            batch->bubble_of[1][i][c] = sum[1];
            batch->divergence[i][c] = sum[2];
        }
}

FF_VECTORISED void ff_kernel_flow(ff_batch *batch)
{
    const ff_shapes *table = ff_shape_table();
    for (int d = 0; d < 2; d++) {
        ff_lanes bubble = zero;
        for (int i = 0; i < 6; i++)
            for (int c = 0; c < 2; c++)
                bubble += batch->bubble_of[d][i][c] * batch->velocity[i][c];
        batch->velocity[FF_BUBBLE][d] = bubble;
    }
    for (int q = 0; q < FF_POINTS; q++)
        for (int c = 0; c < 2; c++) {
            ff_lanes sum[3] = {zero, zero, zero};
#pragma GCC unroll 7
            for (int i = 0; i < FF_SHAPES; i++) {
                sum[0] += batch->gradient[q][i][0] * batch->velocity[i][c];
                sum[1] += batch->gradient[q][i][1] * batch->velocity[i][c];
                sum[2] += table[q].value[i] * batch->velocity[i][c];
            }
            batch->du[q][c][0] = sum[0];
            batch->du[q][c][1] = sum[1];
            batch->u[q][c] = sum[2];
        }
}

/* Convection on a mesh too coarse for the viscosity leaves ripples that nothing damps, and that
 * third-order steps slowly amplify. So the slope along the stream is damped, but only the part that
 * varies within the triangle (Braack and Burman 2006), and only beyond a cell Reynolds number
 * of 10. It vanishes as the mesh is refined. */
FF_INLINE void measure_ripples(ff_batch *batch, const ff_coefficients *coefficients)
{
    const double strength = 0.03;
    const double least_reynolds = 10;
    const ff_lanes per_area = 1 / batch->area;
    ff_lanes *stream = batch->stream;
    for (int c = 0; c < 2; c++) {
        ff_lanes sum = zero;
        for (int q = 0; q < FF_POINTS; q++)
            sum += batch->weight[q] * batch->u[q][c];
        stream[c] = sum * per_area;
    }
    const ff_lanes squares = stream[0] * stream[0] + stream[1] * stream[1];
    const ff_lanes size_squared = 4 / sqrt(3) * batch->area;
    for (int lane = 0; lane < FF_LANES; lane++) {
        const double excess = coefficients->density * sqrt(squares[lane] * size_squared[lane]) -
                              least_reynolds * coefficients->viscosity;
        batch->damping[lane] = strength * ff_max(excess, 0) / (squares[lane] + DBL_MIN);
    }
    for (int c = 0; c < 2; c++) {
        ff_lanes sum = zero;
        for (int q = 0; q < FF_POINTS; q++) {
            batch->ripple[q][c] = stream[0] * batch->du[q][c][0] + stream[1] * batch->du[q][c][1];
            sum += batch->weight[q] * batch->ripple[q][c];
        }
        for (int q = 0; q < FF_POINTS; q++)
            batch->ripple[q][c] -= sum * per_area;
    }
}

/* On a mesh that moves with velocity w, the acceleration is du/dt + (u - w) . grad u, with du/dt
 * taken along the mesh. In this form a uniform flow stays uniform however the mesh moves. The term
 * u div u / 2, which the exact flow lacks, keeps convection from making energy. */
FF_VECTORISED void ff_kernel_transient(ff_batch *batch, const ff_coefficients *coefficients)
{
    const ff_shapes *table = ff_shape_table();
    for (int q = 0; q < FF_POINTS; q++)
        for (int c = 0; c < 2; c++) {
            ff_lanes rate = (batch->du[q][0][0] + batch->du[q][1][1]) / 2 * batch->u[q][c];
#pragma GCC unroll 7
            for (int i = 0; i < FF_SHAPES; i++)
                rate += table[q].value[i] * batch->past[i][c];
            batch->inertia[q][c] =
                coefficients->density * rate + coefficients->inertia * batch->u[q][c];
        }
    for (int q = 0; q < FF_POINTS && coefficients->transient->drift; q++)
        for (int c = 0; c < 2; c++)
#pragma GCC unroll 6
            for (int i = 0; i < 6; i++)
                batch->u[q][c] -= table[q].value[i] * batch->drift[i][c];
    measure_ripples(batch, coefficients);
}

FF_VECTORISED void ff_kernel_residual(ff_batch *batch, const ff_coefficients *coefficients)
{
    const ff_shapes *table = ff_shape_table();
    for (int c = 0; c < 2; c++) {
        ff_lanes sum[FF_SHAPES];
        for (int i = 0; i < FF_SHAPES; i++)
            sum[i] = -batch->body_load[i][c];
        for (int q = 0; q < FF_POINTS; q++) {
            const ff_lanes *u = batch->u[q];
            const ff_lanes viscous = batch->weight[q] * coefficients->viscosity;
            ff_lanes stress[2] = {viscous * (batch->du[q][c][0] + batch->du[q][0][c]),
                                  viscous * (batch->du[q][c][1] + batch->du[q][1][c])};
            ff_lanes convection = batch->weight[q] * coefficients->density *
                                  (u[0] * batch->du[q][c][0] + u[1] * batch->du[q][c][1]);
            if (coefficients->transient) {
                convection += batch->weight[q] * batch->inertia[q][c];
                for (int d = 0; d < 2; d++)
                    stress[d] +=
                        batch->weight[q] * batch->damping * batch->ripple[q][c] * batch->stream[d];
            }
#pragma GCC unroll 7
            for (int i = 0; i < FF_SHAPES; i++)
                sum[i] += table[q].value[i] * convection + batch->gradient[q][i][0] * stress[0] +
                          batch->gradient[q][i][1] * stress[1];
        }
        for (int i = 0; i < FF_SHAPES; i++)
            batch->residual[i][c] = sum[i];
        batch->pressure_slope[c] = -sum[FF_BUBBLE] / batch->bubble_volume;
    }
    for (int i = 0; i < 6; i++)
        for (int c = 0; c < 2; c++)
            batch->residual[i][c] += batch->bubble_of[0][i][c] * batch->residual[FF_BUBBLE][0] +
                                     batch->bubble_of[1][i][c] * batch->residual[FF_BUBBLE][1] -
                                     batch->pressure * batch->divergence[i][c];
}

FF_INLINE void add_ripple_matrix(ff_batch *batch)
{
    ff_lanes along[FF_SHAPES][FF_POINTS];
    ff_lanes integral[FF_SHAPES];
    for (int i = 0; i < FF_SHAPES; i++) {
        integral[i] = zero;
        for (int q = 0; q < FF_POINTS; q++) {
            along[i][q] = batch->stream[0] * batch->gradient[q][i][0] +
                          batch->stream[1] * batch->gradient[q][i][1];
            integral[i] += batch->weight[q] * along[i][q];
        }
    }
    for (int i = 0; i < FF_SHAPES; i++)
        for (int j = 0; j < FF_SHAPES; j++) {
            ff_lanes sum = -integral[i] * integral[j] / batch->area;
            for (int q = 0; q < FF_POINTS; q++)
                sum += batch->weight[q] * along[i][q] * along[j][q];
            for (int d = 0; d < 2; d++)
                batch->matrix[i][j][d][d] += batch->damping * sum;
        }
}

/* Folds the bubble's columns, and then its rows, into those of the nodes. */
FF_INLINE void condense(ff_batch *batch)
{
    for (int i = 0; i < FF_SHAPES; i++)
        for (int j = 0; j < 6; j++)
            for (int d = 0; d < 2; d++)
                for (int c = 0; c < 2; c++)
                    batch->matrix[i][j][d][c] +=
                        batch->matrix[i][FF_BUBBLE][0][c] * batch->bubble_of[0][j][d] +
                        batch->matrix[i][FF_BUBBLE][1][c] * batch->bubble_of[1][j][d];
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            for (int d = 0; d < 2; d++)
                for (int c = 0; c < 2; c++)
                    batch->matrix[i][j][d][c] +=
                        batch->bubble_of[0][i][c] * batch->matrix[FF_BUBBLE][j][d][0] +
                        batch->bubble_of[1][i][c] * batch->matrix[FF_BUBBLE][j][d][1];
}

FF_VECTORISED void ff_kernel_matrix(ff_batch *batch, const ff_coefficients *coefficients)
{
    const ff_shapes *table = ff_shape_table();
    const double reaction = coefficients->newton ? coefficients->density : 0;
    for (int j = 0; j < FF_SHAPES; j++) {
        /* What trial function j contributes at each point: to be tested by values, and by slopes.
         */
        ff_lanes by_value[FF_POINTS][2][2];
        ff_lanes by_slope[FF_POINTS][2];
        for (int q = 0; q < FF_POINTS; q++) {
            const ff_lanes *gradient = batch->gradient[q][j];
            const ff_lanes mass = batch->weight[q] * table[q].value[j];
            const ff_lanes transport =
                batch->weight[q] * coefficients->density *
                (batch->u[q][0] * gradient[0] + batch->u[q][1] * gradient[1]);
            for (int d = 0; d < 2; d++) {
                by_slope[q][d] = batch->weight[q] * coefficients->viscosity * gradient[d];
                for (int c = 0; c < 2; c++)
                    by_value[q][d][c] = reaction * mass * batch->du[q][c][d];
                by_value[q][d][d] += transport + coefficients->inertia * mass;
            }
        }
        for (int i = 0; i < FF_SHAPES; i++) {
            ff_lanes sum[2][2] = {{zero, zero}, {zero, zero}};
            ff_lanes viscous[2][2] = {{zero, zero}, {zero, zero}};
            for (int q = 0; q < FF_POINTS; q++)
#pragma GCC unroll 4
                for (int k = 0; k < 4; k++) {
                    sum[k / 2][k % 2] += table[q].value[i] * by_value[q][k / 2][k % 2];
                    viscous[k / 2][k % 2] += batch->gradient[q][i][k / 2] * by_slope[q][k % 2];
                }
            for (int d = 0; d < 2; d++) {
                for (int c = 0; c < 2; c++)
                    batch->matrix[i][j][d][c] = sum[d][c] + viscous[d][c];
                batch->matrix[i][j][d][d] += viscous[0][0] + viscous[1][1];
            }
        }
    }
    if (coefficients->transient)
        add_ripple_matrix(batch);
    condense(batch);
}
