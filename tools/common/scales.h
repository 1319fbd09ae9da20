/* The direction, the centre and the scales of the coefficients, for conditions from the flags. */
#ifndef TOOLS_SCALES_H
#define TOOLS_SCALES_H

#include <feflow/mesh.h>

/* In degrees: --stream-angle, or else that of the inflow that --bc gives, or else NaN. */
double stream_angle(const feflow_mesh *mesh);
/* A quarter of the way from the body's foremost point to its rearmost. */
feflow_vec2 quarter_chord(const feflow_mesh *mesh);
/* Warns if a reference length or speed was left at 1 although the flow has another. */
void question_default_scales(const feflow_mesh *mesh);

#endif
