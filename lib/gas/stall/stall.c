/* The settings of a run on a C-grid. */
#include "gas/stall/stall.h"

/* The paper's step, and the cells round its grid. */
static const double papers_step = 0.002;
static const double papers_cells = 148;

static void clear_stall(void *self)
{
    feflow_stall *run = self;
    ff_release(run->block);
    ff_release(run->motion);
    ff_release(run->history);
}

feflow_status feflow_stall_create(const feflow_cgrid *grid, const feflow_gas *gas, double mach,
                                  double reynolds, feflow_stall **stall)
{
    FF_REQUIRE(grid, stall);
    if (!(mach >= 0.02 && mach <= 2))
        return FF_FAIL(grid, FEFLOW_ERR_ARGUMENT, "the Mach number must be from 0.02 to 2, not %g",
                       mach);
    if (!(reynolds >= 1))
        return FF_FAIL(grid, FEFLOW_ERR_ARGUMENT, "the Reynolds number must be at least 1, not %g",
                       reynolds);
    FF_SCOPED feflow_stall *self = NULL;
    FF_SCOPED feflow_gas *air = NULL;
    FF_NEW(grid, self, clear_stall);
    FF_TRY(feflow_gas_create(FF_CONTEXT(grid), &air));
    *self = (feflow_stall){.object = self->object,
                           .gas = gas ? *gas : *air,
                           .mach = mach,
                           .reynolds = reynolds,
                           .temperature = 288.15,
                           .end = NAN,
                           .step = papers_step * ff_min(1, papers_cells / (grid->ni - 1)),
                           .parts = (int)ceil(1 / mach - 1e-9),
                           .passes = 2,
                           .steady_tolerance = 1e-4,
                           .most_steady_iterations = 100000};
    FF_TRY(ff_cells_create(grid, &self->block));
    FF_TRY(feflow_table_create(FF_CONTEXT(grid), &self->history));
    FF_TRY(feflow_motion_create(FF_CONTEXT(grid), &self->motion));
    FF_TRY(feflow_motion_set_pivot(self->motion, (vec2){0.25, 0}));
    self->block->viscous = isfinite(reynolds);
    *stall = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_stall_destroy(feflow_stall *stall)
{
    ff_release(stall);
}

static feflow_status require_unstarted(const feflow_stall *run, const char *what)
{
    return run->started
               ? FF_FAIL(run, FEFLOW_ERR_STATE, "%s must be set before the run starts", what)
               : FEFLOW_OK;
}

feflow_status feflow_stall_set_temperature(feflow_stall *stall, double temperature)
{
    FF_REQUIRE(stall, true);
    FF_TRY(require_unstarted(stall, "the temperature"));
    FF_TRY(ff_check_positive(stall, "the temperature", temperature));
    stall->temperature = temperature;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_alpha(feflow_stall *stall, double degrees)
{
    FF_REQUIRE(stall, true);
    FF_TRY(require_unstarted(stall, "the angle of attack"));
    if (!(fabs(degrees) <= 90))
        return FF_FAIL(stall, FEFLOW_ERR_ARGUMENT,
                       "the angle of attack must be from -90 to 90 degrees, not %g", degrees);
    stall->alpha = degrees;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_motion(feflow_stall *stall, const feflow_motion *motion)
{
    FF_REQUIRE(stall, motion);
    FF_SCOPED feflow_motion *copy = NULL;
    FF_TRY(require_unstarted(stall, "the motion"));
    FF_TRY(feflow_motion_copy(motion, &copy));
    FF_ASSIGN(stall->motion, copy);
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_far_boundary(feflow_stall *stall, feflow_far_boundary boundary)
{
    FF_REQUIRE(stall, (unsigned)boundary <= FEFLOW_FIXED_STREAM);
    FF_TRY(require_unstarted(stall, "the far boundary"));
    stall->block->far_boundary = boundary;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_end(feflow_stall *stall, double time)
{
    FF_REQUIRE(stall, true);
    FF_TRY(ff_check_positive(stall, "the end", time));
    stall->end = time;
    return FEFLOW_OK;
}

double feflow_stall_end(const feflow_stall *stall)
{
    if (!stall || !isnan(stall->end))
        return stall ? stall->end : NAN;
    return isfinite(feflow_motion_end(stall->motion)) ? feflow_motion_end(stall->motion)
                                                      : feflow_motion_period(stall->motion);
}

feflow_status feflow_stall_set_step(feflow_stall *stall, double step)
{
    FF_REQUIRE(stall, true);
    FF_TRY(ff_check_positive(stall, "the step", step));
    stall->step = step;
    stall->parts = 1;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_passes(feflow_stall *stall, int passes)
{
    FF_REQUIRE(stall, true);
    if (passes < 1 || passes > 1000)
        return FF_FAIL(stall, FEFLOW_ERR_ARGUMENT, "a step takes from 1 to 1000 passes, not %d",
                       passes);
    stall->passes = passes;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_steady_tolerance(feflow_stall *stall, double tolerance, int64_t most)
{
    FF_REQUIRE(stall, true);
    if (!(tolerance > 0 && tolerance < 1) || most < 1)
        return FF_FAIL(stall, FEFLOW_ERR_ARGUMENT,
                       "the steady flow's tolerance must lie between 0 and 1, and its iterations "
                       "be at least 1; they are %g and %lld",
                       tolerance, (long long)most);
    stall->steady_tolerance = tolerance;
    stall->most_steady_iterations = most;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_splitting(feflow_stall *stall, feflow_splitting splitting)
{
    FF_REQUIRE(stall, (unsigned)splitting <= FEFLOW_EIGENVALUE_SPLITTING);
    stall->block->splitting = splitting;
    return FEFLOW_OK;
}

feflow_status feflow_stall_set_threads(feflow_stall *stall, int threads)
{
    FF_REQUIRE(stall, true);
    FF_TRY(ff_check_threads(stall, threads));
    stall->block->threads = threads;
    return FEFLOW_OK;
}
