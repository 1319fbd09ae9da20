/* A mesh that follows the bodies of a rig. Its nodes depend on the bodies' places alone, so it
 * returns to the same shape whenever they do. */
#ifndef FF_MOVER_H
#define FF_MOVER_H

#include "unsteady/rig.h"

typedef struct ff_mover {
    ff_object object;
    ff_rig *rig;
    feflow_mesh *base;
    ff_frames frames; /* Of the bodies in the base. */
    /* Per moving body and vertex: how far it follows a shift, and its arm in a turn. */
    vec2 *shares, *arms;
} ff_mover;

feflow_status ff_mover_create(const ff_rig *rig, const feflow_mesh *base, const ff_frames *frames,
                              ff_mover **mover);

/* The mesh at a time, with only its nodes in place: enough to assemble on. */
feflow_status ff_mover_place(const ff_mover *mover, double time, feflow_mesh **mesh);
/* The same with its outline and its tree. */
feflow_status ff_mover_complete(const ff_mover *mover, const feflow_mesh *placed, double time,
                                feflow_mesh **mesh);
/* The greatest factor by which a triangle is stretched or squeezed; infinite if one is folded. */
double ff_mover_strain(const ff_mover *mover, const feflow_mesh *placed);

#endif
