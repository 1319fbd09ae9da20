/* Meshes, problems and fields as bytes. */
#ifndef FF_PACK_H
#define FF_PACK_H

#include "field/field.h"
#include "output/bytes.h"
#include "table/table.h"

void ff_put_geometry(ff_packer *packer, const feflow_geometry *geometry);
void ff_put_mesh(ff_packer *packer, const feflow_mesh *mesh);
void ff_put_problem(ff_packer *packer, const feflow_problem *problem);
/* What a field holds besides its mesh and its problem. */
void ff_put_values(ff_packer *packer, const feflow_field *field);

feflow_status ff_take_mesh(ff_unpacker *unpacker, feflow_mesh **mesh);
feflow_status ff_take_problem(ff_unpacker *unpacker, feflow_problem **problem);
/* Into a new field. */
feflow_status ff_take_values(ff_unpacker *unpacker, feflow_field *field);
/* The contents of a restart file. */
feflow_status ff_take_field(ff_unpacker *unpacker, feflow_field **field);

#endif
