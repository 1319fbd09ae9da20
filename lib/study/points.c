/* Finished points on disk. A point's name is a hash of all that determines it, so results of other
 * parameters are never found, let alone mixed in. */
#include "context/runtime.h"
#include "context/text.h"
#include "output/pack.h"
#include "study/study.h"

#include <feflow/output.h>

#include <inttypes.h>
#include <limits.h>
#include <petscsys.h>
#include <unistd.h>

static const ff_format_id point_format = {"feflow study point\n", "point of a feflow study", 1};
static const size_t largest_point = (size_t)16 << 20U;

static void put_accuracy(ff_packer *packer, const ff_accuracy *accuracy)
{
    const double numbers[] = {accuracy->by_norm,           accuracy->relative,
                              accuracy->absolute,          accuracy->eta,
                              accuracy->reduction,         (double)accuracy->max_triangles,
                              (double)accuracy->max_cycles};
    for (int i = 0; i < FF_COUNT(numbers); i++)
        ff_put_double(packer, numbers[i]);
    for (int q = 0; q < FF_QUANTITIES; q++)
        ff_put_int(packer, accuracy->goals[q]);
}

/* The options in force, wherever they were set. Monitors and viewers change no result, but we
 * cannot know which options those are. */
static PetscErrorCode put_options(void *packer)
{
    char *all = NULL;
    PetscCall(PetscOptionsGetAll(NULL, &all));
    ff_put_text(packer, all);
    return PetscFree(all);
}

feflow_status ff_point_name(const feflow_study *study, const feflow_case *flow_case, bool optimum,
                            ff_label *name)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCRATCH ff_packer packer = {0};
    FF_TRY(feflow_case_make_geometry(flow_case, &geometry));
    FF_TRY(feflow_case_make_problem(flow_case, &problem));
    ff_put_text(&packer, feflow_version());
    ff_put_geometry(&packer, geometry);
    ff_put_problem(&packer, problem);
    if (flow_case->mesh)
        ff_put_mesh(&packer, flow_case->mesh);
    for (int i = 0; i < flow_case->parameter_count; i++)
        ff_put_double(&packer, flow_case->parameters[i].value);
    put_accuracy(&packer, &study->accuracy);
    FF_TRY(ff_petsc_run(FF_CONTEXT(study), put_options, &packer));
    if (optimum) {
        ff_put_vec2(&packer, (vec2){study->lowest_speed, study->highest_speed});
        ff_put_int(&packer, study->checks_stability);
    }
    if (packer.failed)
        return FF_OUT_OF_MEMORY(study);
    ff_format(name->text, sizeof name->text, "%016" PRIx64, ff_hash(packer.data, packer.size));
    return FEFLOW_OK;
}

typedef struct path {
    char text[PATH_MAX];
} path;

static path path_of(const feflow_study *study, const ff_label *name, const char *ending)
{
    path result;
    ff_format(result.text, sizeof result.text, "%s/%s.%s", study->folder, name->text, ending);
    return result;
}

static feflow_status read_point(const feflow_study *study, const ff_label *name, feflow_table *rows)
{
    feflow_context *context = FF_CONTEXT(study);
    const path where = path_of(study, name, "point");
    FF_SCRATCH ff_bytes file = {0};
    FF_SCOPED feflow_field *flow = NULL;
    ff_unpacker unpacker;
    FF_TRY(ff_file_read(context, where.text, largest_point, &file));
    FF_TRY(ff_seal_open(context, &point_format, where.text, &file, &unpacker));
    FF_TRY(ff_take_table(&unpacker, rows));
    if (!feflow_table_text(rows, 0, "status"))
        return FF_FAIL(study, FEFLOW_ERR_FORMAT, "%s holds no result", where.text);
    return feflow_table_text(rows, 0, "restart")
               ? feflow_output_read_restart(context, path_of(study, name, "restart").text, &flow)
               : FEFLOW_OK;
}

feflow_status ff_point_load(const feflow_study *study, const ff_label *name, feflow_table **rows)
{
    if (!study->folder || access(path_of(study, name, "point").text, F_OK) != 0)
        return FEFLOW_OK;
    FF_SCOPED feflow_table *stored = NULL;
    FF_TRY(feflow_table_create(FF_CONTEXT(study), &stored));
    if (read_point(study, name, stored) == FEFLOW_OK)
        *rows = ff_retain(stored);
    else
        ff_log(FF_CONTEXT(study), FEFLOW_LOG_WARNING, "%s; that point is computed again",
               feflow_context_message(FF_CONTEXT(study)));
    return FEFLOW_OK;
}

feflow_status ff_point_store(const feflow_study *study, const ff_label *name,
                             const feflow_field *flow, feflow_table *rows)
{
    if (!study->folder)
        return FEFLOW_OK;
    if (flow) {
        char file[sizeof name->text + 8];
        ff_format(file, sizeof file, "%s.restart", name->text);
        FF_TRY(feflow_output_write_restart(flow, path_of(study, name, "restart").text));
        FF_TRY(feflow_table_set_text(rows, 0, "restart", file));
    }
    FF_SCRATCH ff_packer packer = {0};
    ff_seal_begin(&packer, &point_format);
    ff_put_table(&packer, rows);
    return ff_seal_write(FF_CONTEXT(study), &packer, path_of(study, name, "point").text);
}
