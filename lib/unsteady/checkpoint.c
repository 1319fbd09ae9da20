/* Checkpoints. docs/formats.md gives the layout; any change to it needs a new version. */
#include "output/pack.h"
#include "unsteady/unsteady.h"

#include <string.h>

static const ff_format_id checkpoint_format = {"feflow checkpoint\n", "feflow checkpoint", 1};
static const size_t largest_checkpoint = (size_t)16 << 30U;

/* What must be the same in the run that reads it. */
enum {
    SHAPE_MARKS = 8,
    PROBLEM_MARKS = 8,
    MOTION_MARKS = 8,
    MARKS = SHAPE_MARKS + PROBLEM_MARKS + MOTION_MARKS + 1
};

/* Folds a number into one of `count` marks, with a weight that depends on its place. */
static void fold(double *marks, int count, int *place, double number)
{
    marks[*place % count] += number * (1 + fmod(*place * (M_SQRT2 - 1), 1));
    ++*place;
}

static void mark_problem(const feflow_problem *problem, double *marks)
{
    int place = 0;
    const double scale = problem->reference_length;
    const double numbers[] = {log(problem->density),
                              log(problem->viscosity),
                              log(scale),
                              log(problem->reference_speed),
                              problem->stream_degrees,
                              problem->moment_centre.x / scale,
                              problem->moment_centre.y / scale,
                              problem->body_force.constant.x,
                              problem->body_force.constant.y};
    for (int i = 0; i < FF_COUNT(numbers); i++)
        fold(marks, PROBLEM_MARKS, &place, numbers[i]);
    for (int c = 0; c < problem->conditions.count; c++) {
        const ff_condition *own = &problem->conditions.items[c];
        const double values[] = {own->kind,
                                 own->amount,
                                 own->vector.constant.x,
                                 own->vector.constant.y,
                                 own->centre.x,
                                 own->centre.y,
                                 own->vector.function != NULL,
                                 (double)(ff_hash(own->boundaries, strlen(own->boundaries)) % 101)};
        for (int i = 0; i < FF_COUNT(values); i++)
            fold(marks, PROBLEM_MARKS, &place, values[i]);
    }
    if (problem->body)
        fold(marks, PROBLEM_MARKS, &place,
             (double)(ff_hash(problem->body, strlen(problem->body)) % 101));
}

static feflow_status mark_run(const feflow_unsteady *run, const feflow_problem *problem,
                              double time, double marks[MARKS])
{
    const ff_rig *rig = run->rig;
    const feflow_geometry *geometry = rig->outline->geometry;
    int place = 0;
    memset(marks, 0, MARKS * sizeof *marks);
    for (int i = 0; i < 3 * geometry->curves.count; i++) {
        const vec2 point = ff_curve_point(&geometry->curves.items[i / 3], 0.3 * (i % 3));
        fold(marks, SHAPE_MARKS, &place, point.x / problem->reference_length);
        fold(marks, SHAPE_MARKS, &place, point.y / problem->reference_length);
    }
    mark_problem(problem, marks + SHAPE_MARKS);
    double *moving = marks + SHAPE_MARKS + PROBLEM_MARKS;
    for (int k = 1; k <= 7; k++) {
        ff_frames frames;
        FF_SCOPED feflow_problem *modulated = NULL;
        FF_TRY(ff_rig_frames(rig, time * sqrt(k / 7.0), &frames));
        FF_TRY(ff_rig_problem(rig, problem, time * sqrt(k / 7.0), &modulated));
        mark_problem(modulated, moving);
        for (int patch = 0; patch < geometry->names->patch_count; patch++) {
            const ff_frame *frame = &frames.of[rig->body_of_patch[patch]];
            fold(moving, MOTION_MARKS, &place, frame->shift.x / problem->reference_length);
            fold(moving, MOTION_MARKS, &place, frame->shift.y / problem->reference_length);
            fold(moving, MOTION_MARKS, &place, frame->turn.y);
        }
    }
    for (int i = 0; i < run->probes.count; i++)
        fold(&marks[MARKS - 1], 1, &place,
             1 + run->probes.items[i].x + M_PI * run->probes.items[i].y);
    for (int i = 0; i < run->watched.count; i++)
        fold(&marks[MARKS - 1], 1, &place,
             1 + (double)(ff_hash(run->watched.items[i], strlen(run->watched.items[i])) % 101));
    return FEFLOW_OK;
}

static void put_course(ff_packer *packer, const ff_course *course)
{
    const double numbers[] = {course->step,        course->strain,        course->impulse_time,
                              course->speed,       course->next_survey,   course->peak_speed,
                              course->survey_time, course->planned_count, course->worst_excess,
                              course->next_verdict};
    for (int i = 0; i < FF_COUNT(numbers); i++)
        ff_put_double(packer, numbers[i]);
    ff_put_int(packer, course->at_budget);
    ff_put_int(packer, course->settled);
    for (int i = 0; i < FF_COUNTERS; i++)
        ff_put_double(packer, (double)course->counts[i]);
}

static ff_course take_course(ff_unpacker *unpacker)
{
    ff_course course = {0};
    double *const numbers[] = {&course.step,        &course.strain,        &course.impulse_time,
                               &course.speed,       &course.next_survey,   &course.peak_speed,
                               &course.survey_time, &course.planned_count, &course.worst_excess,
                               &course.next_verdict};
    for (int i = 0; i < FF_COUNT(numbers); i++)
        *numbers[i] = ff_take_double(unpacker);
    course.at_budget = ff_take_int(unpacker, 0, 1);
    course.settled = ff_take_int(unpacker, 0, 1);
    for (int i = 0; i < FF_COUNTERS; i++)
        course.counts[i] = (int64_t)ff_clamp(ff_take_double(unpacker), 0, 1e18);
    unpacker->failed |= !(course.step > 0 && course.strain > 0 && course.planned_count > 0);
    return course;
}

/* A problem is stored only if it is another one than that before it. */
static void put_given(ff_packer *packer, const feflow_problem *given, const feflow_problem **before)
{
    ff_put_int(packer, given != *before);
    if (given != *before)
        ff_put_problem(packer, given);
    *before = given;
}

static void lend_function(const ff_vector_source *own, ff_vector_source *stored)
{
    if (stored->function && own->function)
        *stored = *own;
}

/* The stored problem gets its functions from the run's. */
static feflow_status take_given(ff_unpacker *unpacker, const feflow_problem *own,
                                feflow_problem **given)
{
    if (!ff_take_int(unpacker, !*given, 1))
        return FEFLOW_OK;
    FF_ASSIGN(*given, NULL);
    FF_TRY(ff_take_problem(unpacker, given));
    lend_function(&own->body_force, &(*given)->body_force);
    for (int c = 0; c < (*given)->conditions.count; c++)
        for (int k = 0; k < own->conditions.count; k++)
            if (strcmp(own->conditions.items[k].boundaries,
                       (*given)->conditions.items[c].boundaries) == 0)
                lend_function(&own->conditions.items[k].vector,
                              &(*given)->conditions.items[c].vector);
    return FEFLOW_OK;
}

static void put_stepper(ff_packer *packer, const ff_stepper *stepper, const feflow_problem **before)
{
    const ff_linearisation *point = &stepper->linearisation;
    ff_put_int(packer, point->given != NULL);
    if (point->given) {
        put_given(packer, point->given, before);
        ff_put_vec2(packer, (vec2){point->time, point->inertia});
        ff_put_double(packer, point->contraction);
        ff_put_int(packer, point->steps);
        ff_put_int(packer, point->iterations);
        ff_put_int(packer, point->last_iterations);
        for (int64_t i = 0; i < feflow_assembly_size(stepper->assembly); i++)
            ff_put_double(packer, point->state[i]);
        for (int n = 0; n < stepper->mover->base->node_count; n++)
            ff_put_vec2(packer, point->drift[n]);
    }
    ff_put_int(packer, stepper->count);
    for (int i = stepper->count - 1; i >= 0; i--) {
        ff_put_double(packer, stepper->levels[i]->time);
        put_given(packer, stepper->levels[i]->given, before);
        ff_put_values(packer, stepper->levels[i]->flow);
    }
}

feflow_status feflow_unsteady_write_checkpoint(const feflow_unsteady *unsteady, const char *path)
{
    FF_REQUIRE(unsteady, path);
    const ff_stepper *stepper = unsteady->stepper;
    if (!stepper)
        return FF_FAIL(unsteady, FEFLOW_ERR_STATE, "the run has not started");
    FF_SCRATCH ff_packer packer = {0};
    const feflow_problem *before = NULL;
    double marks[MARKS];
    FF_TRY(mark_run(unsteady, unsteady->first_problem, feflow_unsteady_time(unsteady), marks));
    ff_seal_begin(&packer, &checkpoint_format);
    ff_put_vec2(&packer, (vec2){feflow_unsteady_time(unsteady), stepper->base_time});
    for (int i = 0; i < MARKS; i++)
        ff_put_double(&packer, marks[i]);
    put_course(&packer, &unsteady->course);
    ff_put_mesh(&packer, stepper->mover->base);
    for (int v = 0; v < stepper->mover->base->vertex_count; v++)
        ff_put_double(&packer, unsteady->sizes[v]);
    put_stepper(&packer, stepper, &before);
    put_given(&packer, unsteady->problem, &before);
    ff_put_table(&packer, unsteady->history);
    return ff_seal_write(FF_CONTEXT(unsteady), &packer, path);
}

static feflow_status take_linearisation(ff_unpacker *unpacker, const feflow_problem *own,
                                        ff_stepper *stepper, feflow_problem **given)
{
    ff_linearisation *point = &stepper->linearisation;
    if (!ff_take_int(unpacker, 0, 1))
        return FEFLOW_OK;
    FF_TRY(take_given(unpacker, own, given));
    point->given = ff_retain(*given);
    point->time = ff_take_double(unpacker);
    point->inertia = ff_take_double(unpacker);
    point->contraction = ff_take_double(unpacker);
    point->steps = ff_take_int(unpacker, 0, INT32_MAX / 32);
    point->iterations = ff_take_int(unpacker, 0, INT32_MAX / 2);
    point->last_iterations = ff_take_int(unpacker, 0, FF_MAX_ITERATIONS);
    for (int64_t i = 0; i < feflow_assembly_size(stepper->assembly); i++)
        point->state[i] = ff_take_double(unpacker);
    for (int n = 0; n < stepper->mover->base->node_count; n++)
        point->drift[n] = ff_take_vec2(unpacker);
    FF_TRY(ff_unpacker_status(unpacker));
    return ff_stepper_refactorise(stepper);
}

static feflow_status take_level(ff_unpacker *unpacker, const feflow_problem *own,
                                ff_stepper *stepper, feflow_problem **given)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED feflow_field *flow = NULL;
    FF_SCOPED ff_level *level = NULL;
    const double time = ff_take_double(unpacker);
    unpacker->failed |= stepper->count > 0 && time <= stepper->levels[0]->time;
    FF_TRY(take_given(unpacker, own, given));
    FF_TRY(ff_mover_place(stepper->mover, time, &mesh));
    FF_TRY(ff_rig_problem(stepper->mover->rig, *given, time, &problem));
    FF_TRY(ff_field_create(mesh, problem, &flow));
    FF_TRY(ff_take_values(unpacker, flow));
    FF_TRY(ff_level_create(time, *given, flow, &level));
    ff_stepper_push(stepper, level);
    return FEFLOW_OK;
}

static feflow_status take_run(ff_unpacker *unpacker, double base_time, feflow_unsteady *run)
{
    const feflow_problem *own = run->first_problem ? run->first_problem : run->problem;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED ff_stepper *stepper = NULL;
    FF_SCOPED feflow_problem *given = NULL;
    FF_SCOPED feflow_table *history = NULL;
    FF_SCRATCH double *sizes = NULL;
    const ff_course course = take_course(unpacker);
    FF_TRY(ff_take_mesh(unpacker, &mesh));
    unpacker->failed |= mesh->names->patch_count != run->rig->outline->geometry->names->patch_count;
    FF_ALLOCATE(run, sizes, mesh->vertex_count);
    for (int v = 0; v < mesh->vertex_count; v++) {
        sizes[v] = ff_take_double(unpacker);
        unpacker->failed |= sizes[v] <= 0;
    }
    FF_TRY(ff_unpacker_status(unpacker));
    FF_TRY(ff_stepper_create(run->rig, own, mesh, base_time, &stepper));
    FF_TRY(take_linearisation(unpacker, own, stepper, &given));
    for (int count = ff_take_int(unpacker, 1, FF_LEVELS); count > 0; count--)
        FF_TRY(take_level(unpacker, own, stepper, &given));
    FF_TRY(take_given(unpacker, own, &given));
    FF_TRY(feflow_table_create(FF_CONTEXT(run), &history));
    FF_TRY(ff_take_table(unpacker, history));
    unpacker->failed |= unpacker->left > 0 || !stepper->levels[0]->flow->loads;
    FF_TRY(ff_unpacker_status(unpacker));

    FF_ASSIGN(run->first_problem, own);
    FF_ASSIGN(run->problem, given);
    FF_ASSIGN(run->stepper, stepper);
    FF_ASSIGN(run->history, history);
    FF_ASSIGN(run->lookout, NULL);
    run->course = course;
    free(run->sizes);
    run->sizes = sizes;
    sizes = NULL;
    return FEFLOW_OK;
}

static feflow_status compare_marks(ff_unpacker *unpacker, const feflow_unsteady *run, double time,
                                   const char *path)
{
    double marks[MARKS];
    FF_TRY(mark_run(run, run->first_problem ? run->first_problem : run->problem, time, marks));
    FF_TRY(ff_compare_marks(unpacker, SHAPE_MARKS, marks, path, "another shape"));
    FF_TRY(ff_compare_marks(unpacker, PROBLEM_MARKS, marks + SHAPE_MARKS, path,
                            "another fluid, or other conditions"));
    FF_TRY(ff_compare_marks(unpacker, MOTION_MARKS, marks + SHAPE_MARKS + PROBLEM_MARKS, path,
                            "another motion or modulation"));
    return ff_compare_marks(unpacker, 1, marks + MARKS - 1, path,
                            "other probes or watched boundaries");
}

feflow_status feflow_unsteady_read_checkpoint(feflow_unsteady *unsteady, const char *path)
{
    FF_REQUIRE(unsteady, path);
    feflow_context *context = FF_CONTEXT(unsteady);
    FF_SCRATCH ff_bytes file = {0};
    ff_unpacker unpacker;
    FF_TRY(ff_file_read(context, path, largest_checkpoint, &file));
    FF_TRY(ff_seal_open(context, &checkpoint_format, path, &file, &unpacker));
    const vec2 times = ff_take_vec2(&unpacker);
    FF_TRY(compare_marks(&unpacker, unsteady, times.x, path));
    return ff_blame_file(context, take_run(&unpacker, times.y, unsteady), path);
}
