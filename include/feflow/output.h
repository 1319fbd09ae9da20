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
/** Adds the rows from `first_row` on to a file that feflow_output_write_csv() began with the same
 *  columns; with 0, it is that function. It adds all of them or none, and does not wait for the
 *  disk, so it is cheap enough for every time step. */
FEFLOW_API feflow_status feflow_output_append_csv(const feflow_table *table, int64_t first_row,
                                                  const char *path);

/** A collection that ParaView plays in time. Each row has a time in the column t, and in the column
 *  file a name in UTF-8, relative to the folder of `path`. */
FEFLOW_API feflow_status feflow_output_write_pvd(const feflow_table *series, const char *path);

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
