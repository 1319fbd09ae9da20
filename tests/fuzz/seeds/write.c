/* Writes each fuzzer's first inputs into the folder of its name, which must exist. */
#include "context/text.h"
#include "output/pack.h"
#include "support/msh_samples.h"

#include <feflow/feflow.h>

#include <string.h>

static const char *const texts[][2] = {
    {"airfoil/selig", "Lens\n1 0\n.75 .04\n.5 .05\n.25 .04\n.1 .02\n0 0\n.1 -.02\n.25 -.04\n.5 "
                      "-.05\n.75 -.04\n1 0\n"},
    {"airfoil/lednicer",
     "\xEF\xBB\xBFLens\r\n5. 5.\r\n\r\n0;0\r\n25;4,0\r\n50;5,0\r\n75;4,0\r\n100;0,1\r\n\r\n"
     "0;0\r\n25;-4,0\r\n50;-5,0\r\n75;-4,0\r\n100;-1D-1\r\nA note\r\n"},
    {"motion/plain", "A ramp\n0 0 0 0\n.5 0 .1 5 # half\n1 0 .2-1.D1\n2 0 0 0\n"},
    {"motion/named", "sep=;\r\n\"Time [s]\";Heave;rate (rad/s);note\r\n;m;;\r\n0;0;1,5;a\r\n"
                     "0,5;0,1;2;\r\n1;0;1,5;b\r\nEnd\r\n"},
    {"geo/script", "// Exit\nMesh.Algorithm = 6; /* Delete Options; */ Point(1) = {0, 0, 0};\n"
                   "Include \"input.geo\"; Merge 'other.geo'; Physical Curve(\"wall\") = {1};\n"}};

static feflow_status write_meshes(feflow_context *context)
{
    for (int form = 0; form < MSH_FORM_COUNT; form++) {
        char path[32];
        size_t size = 0;
        FF_SCRATCH char *bytes = msh_sample(msh_form_of(form), &size);
        ff_format(path, sizeof path, "msh/%d", form);
        FF_TRY(feflow_output_write_bytes(context, bytes, size, path));
    }
    return FEFLOW_OK;
}

static feflow_status write_point(feflow_context *context)
{
    FF_SCOPED feflow_table *table = NULL;
    FF_SCRATCH ff_packer packer = {0};
    FF_TRY(feflow_table_create(context, &table));
    FF_TRY(feflow_table_set_text(table, 0, "status", "converged"));
    FF_TRY(feflow_table_set_number(table, 1, "cl", 0.5));
    ff_put_table(&packer, table);
    return feflow_output_write_bytes(context, packer.data, packer.size, "point/table");
}

/* A few triangles with a line, an arc and a spline round them. */
static feflow_status write_curved_restart(feflow_context *context)
{
    static const vec2 bulge[] = {{0.5, 1.05}, {0.25, 1.04}, {0, 1}};
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED feflow_field *field = NULL;
    FF_TRY(feflow_geometry_create(context, &geometry));
    FF_TRY(feflow_geometry_move_to(geometry, (vec2){1, 0}));
    FF_TRY(feflow_geometry_arc_about(geometry, "wall", (vec2){0, 0.5}, 53));
    FF_TRY(feflow_geometry_spline_through(geometry, "wall", FF_COUNT(bulge), bulge));
    FF_TRY(feflow_geometry_close(geometry, "wall"));
    FF_TRY(feflow_mesh_generate(geometry, 10, &mesh));
    FF_TRY(feflow_problem_create(context, &problem));
    FF_TRY(feflow_problem_set_wall(problem, "wall"));
    FF_TRY(feflow_field_interpolate(mesh, problem, NULL, NULL, NULL, &field));
    return feflow_output_write_restart(field, "restart/curved");
}

static feflow_status write_seeds(feflow_context *context)
{
    for (int i = 0; i < FF_COUNT(texts); i++)
        FF_TRY(feflow_output_write_bytes(context, texts[i][1], strlen(texts[i][1]), texts[i][0]));
    FF_TRY(write_meshes(context));
    FF_TRY(write_point(context));
    return write_curved_restart(context);
}

int main(void)
{
    FF_SCOPED feflow_context *context = NULL;
    if (feflow_context_create(&context) == FEFLOW_OK && write_seeds(context) == FEFLOW_OK)
        return 0;
    fprintf(stderr, "%s\n", feflow_context_message(context));
    return 1;
}
