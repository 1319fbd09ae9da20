/** Files. Each is written whole or not at all: a failure, such as a full disk, leaves any earlier
 *  file of that name as it was. Numbers look the same under every locale. docs/formats.md has the
 *  details. */
#ifndef FEFLOW_OUTPUT_H
#define FEFLOW_OUTPUT_H

#include <feflow/field.h>
#include <feflow/table.h>

/** Quadratic triangles for ParaView, with velocity, pressure, vorticity and stream_function. */
FEFLOW_API feflow_status feflow_output_write_vtu(const feflow_field *field, const char *path);
FEFLOW_API feflow_status feflow_output_write_mesh_vtu(const feflow_mesh *mesh, const char *path);

/** A header line and a line per row. NaN is an empty cell. Text that a spreadsheet would take for a
 *  formula gets an apostrophe in front. */
FEFLOW_API feflow_status feflow_output_write_csv(const feflow_table *table, const char *path);

/** Any bytes, for a driver's own files. */
FEFLOW_API feflow_status feflow_output_write_bytes(feflow_context *context, const void *bytes,
                                                   size_t size, const char *path);

/** Stores a field with its mesh, outline and problem, to the last bit. A problem's callbacks cannot
 *  be stored: the forces of the field that is read back are the same, but to solve on from it, give
 *  the solver a problem that has them. */
FEFLOW_API feflow_status feflow_output_write_restart(const feflow_field *field, const char *path);
/** Fails with FEFLOW_ERR_FORMAT if the file is damaged, or is from a later release. */
FEFLOW_API feflow_status feflow_output_read_restart(feflow_context *context, const char *path,
                                                    feflow_field **field);

#endif
