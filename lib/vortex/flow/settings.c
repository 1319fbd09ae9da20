/* The settings of a run of particles. */
#include "vortex/flow/run.h"

static void clear_vortex(void *self)
{
    feflow_vortex *run = self;
    ff_shapes_free(&run->shapes);
    free(run->probes.items);
    free(run->gauges.items);
    ff_release(run->induction);
    ff_release(run->walls);
    ff_flow_free(&run->now);
    ff_flow_free(&run->next);
    ff_release(run->history);
    for (int level = 0; level < FF_LEVELS; level++)
        ff_lattice_free(&run->remeshed[level]);
    ff_lattice_free(&run->diffused);
    free(run->intakes);
}

feflow_status feflow_vortex_create(feflow_context *context, const feflow_geometry *bodies,
                                   double viscosity, feflow_vortex **vortex)
{
    FF_REQUIRE(context, vortex && (!bodies || FF_CONTEXT(bodies) == context));
    FF_SCOPED feflow_vortex *self = NULL;
    FF_TRY(ff_check_positive(context, "the viscosity", viscosity));
    FF_NEW(context, self, clear_vortex);
    *self = (feflow_vortex){.object = self->object,
                            .viscosity = viscosity,
                            .length = 1,
                            .speed = 1,
                            .stream = {1, 0},
                            .accuracy = 1e-6,
                            .cutoff = 1e-4,
                            .most_particles = 2000000,
                            .threads = 1};
    if (bodies)
        FF_TRY(ff_shapes_trace(bodies, &self->shapes));
    FF_TRY(feflow_table_create(context, &self->history));
    *vortex = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_vortex_destroy(feflow_vortex *vortex)
{
    ff_release(vortex);
}

/* Also refuses a place that is not finite. */
static feflow_status check_early(const feflow_vortex *run, const char *what, vec2 place)
{
    if (run->started)
        return FF_FAIL(run, FEFLOW_ERR_STATE, "%s must be set before the run starts", what);
    return fabs(place.x) + fabs(place.y) < 1e100
               ? FEFLOW_OK
               : FF_FAIL(run, FEFLOW_ERR_ARGUMENT, "%s must be finite, not (%g, %g)", what, place.x,
                         place.y);
}

static const vec2 origin = {0, 0};

feflow_status feflow_vortex_set_stream(feflow_vortex *vortex, feflow_vec2 velocity)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "the stream", velocity));
    vortex->stream = velocity;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_reference(feflow_vortex *vortex, double length, double speed)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "the reference", origin));
    FF_TRY(ff_check_positive(vortex, "the reference length", length));
    FF_TRY(ff_check_positive(vortex, "the reference speed", speed));
    vortex->length = length;
    vortex->speed = speed;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_moment_centre(feflow_vortex *vortex, feflow_vec2 centre)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "the moment centre", centre));
    vortex->moment_centre = centre;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_motion(feflow_vortex *vortex, const char *boundaries,
                                       const feflow_motion *motion)
{
    FF_REQUIRE(vortex, motion && FF_CONTEXT(motion) == FF_CONTEXT(vortex));
    FF_SCOPED feflow_motion *copy = NULL;
    FF_TRY(check_early(vortex, "a motion", origin));
    FF_TRY(feflow_motion_copy(motion, &copy));
    return ff_shapes_set_motion(FF_CONTEXT(vortex), &vortex->shapes, boundaries, copy);
}

feflow_status feflow_vortex_set_vorticity(feflow_vortex *vortex, feflow_vorticity_fn vorticity,
                                          void *user, feflow_vec2 lower_left,
                                          feflow_vec2 upper_right)
{
    FF_REQUIRE(vortex, vorticity && lower_left.x < upper_right.x && lower_left.y < upper_right.y);
    FF_TRY(check_early(vortex, "the first vorticity", origin));
    vortex->first_vorticity = vorticity;
    vortex->user = user;
    vortex->first_box = (ff_box){lower_left, upper_right};
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_spacing(feflow_vortex *vortex, double spacing)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "the spacing", origin));
    FF_TRY(ff_check_positive(vortex, "the spacing", spacing));
    vortex->given_spacing = spacing;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_fine_zone(feflow_vortex *vortex, double distance)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "the fine zone", origin));
    if (distance != INFINITY)
        FF_TRY(ff_check_positive(vortex, "the fine zone", distance));
    vortex->given_fine_zone = distance;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_add_probe(feflow_vortex *vortex, feflow_vec2 point)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "a probe", point));
    FF_APPEND(vortex, vortex->probes, point);
    return FEFLOW_OK;
}

feflow_status feflow_vortex_add_gauge(feflow_vortex *vortex, feflow_vec2 from, feflow_vec2 to)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(check_early(vortex, "a gauge", from));
    FF_TRY(check_early(vortex, "a gauge", to));
    FF_TRY(ff_check_positive(vortex, "a gauge's length", vec2_distance(from, to)));
    FF_APPEND(vortex, vortex->gauges, (ff_gauge){from, to});
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_end(feflow_vortex *vortex, double time)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(ff_check_positive(vortex, "the end", time));
    vortex->end = time;
    return FEFLOW_OK;
}

double feflow_vortex_end(const feflow_vortex *vortex)
{
    if (!vortex || vortex->end > 0)
        return vortex ? vortex->end : NAN;
    double end = INFINITY;
    for (int b = 0; b < vortex->shapes.count; b++)
        if (vortex->shapes.items[b]->motion)
            end = ff_min(end, feflow_motion_end(vortex->shapes.items[b]->motion));
    return end;
}

feflow_status feflow_vortex_set_step(feflow_vortex *vortex, double step)
{
    FF_REQUIRE(vortex, true);
    if (step != 0)
        FF_TRY(ff_check_positive(vortex, "the step", step));
    vortex->step = step;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_accuracy(feflow_vortex *vortex, double accuracy)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(ff_check_accuracy(vortex, accuracy));
    vortex->accuracy = accuracy;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_cutoff(feflow_vortex *vortex, double fraction)
{
    FF_REQUIRE(vortex, true);
    if (!(fraction >= 1e-15 && fraction <= 0.1))
        return FF_FAIL(vortex, FEFLOW_ERR_ARGUMENT, "the cutoff must be from 1e-15 to 0.1, not %g",
                       fraction);
    vortex->cutoff = fraction;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_max_particles(feflow_vortex *vortex, int64_t most)
{
    FF_REQUIRE(vortex, true);
    if (most < 1 || most > FF_MOST_POINTS)
        return FF_FAIL(vortex, FEFLOW_ERR_ARGUMENT,
                       "the budget must be from 1 to %d particles, not %lld", FF_MOST_POINTS,
                       (long long)most);
    vortex->most_particles = most;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_set_threads(feflow_vortex *vortex, int threads)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(ff_check_threads(vortex, threads));
    vortex->threads = threads;
    return FEFLOW_OK;
}
