/* A run on the Cartesian grid.
 *
 * Inside it the stream's density is 1, and so is the sum of its speed and its speed of sound.
 * Lengths and the clock are the user's. Between steps the flow is kept on the leaves, whole on
 * every rank. */
#ifndef FF_CARTESIAN_RUN_H
#define FF_CARTESIAN_RUN_H

#include "gas/cartesian/volumes.h"
#include "gas/gas.h"

/* The variables that are reconstructed. The temperature is pressure over density. */
enum {
    FF_ALONG_X,
    FF_ALONG_Y,
    FF_PRESSURE,
    FF_HEAT,
    FF_VARIABLES
};

typedef struct ff_content {
    ff_conserved gas;
    double eddy; /* The eddy viscosity. */
} ff_content;

typedef struct ff_values {
    double of[FF_VARIABLES];
    double eddy;
} ff_values;

typedef struct ff_slopes {
    double x[FF_VARIABLES], y[FF_VARIABLES];
    double calm; /* 1 where the pressure is smooth, and 0 in a shock. */
} ff_slopes;

/* Sums over the wetted length of a stretch of wall, which are then made means. */
typedef struct ff_station {
    double length;
    vec2 centre;
    double distance;
    double pressure, shear, heating; /* The shear is along the edge. */
    double density, viscosity;       /* Of the gas on the wall. */
} ff_station;

typedef struct ff_loads {
    vec2 force;
    double moment, power;
} ff_loads;

/* The flow on the volumes, while a step or the steady flow is being found. */
typedef struct ff_field {
    ff_object object;
    ff_volumes *volumes;
    ff_content *now;
    ff_conserved *held; /* What each held when the step began. */
    ff_conserved *outflow;
    ff_values *values;
    ff_slopes *slopes;
    ff_station *stations;
    ff_loads loads;
    ff_foot *feet;              /* Made for the first eddy viscosity. */
    struct ff_implicit *solver; /* Made for the first implicit iteration. */
} ff_field;

/* The flow between steps. */
typedef struct ff_snapshot {
    ff_object object;
    ff_leaves *leaves;
    ff_content *contents;
    double *areas; /* Of gas. */
} ff_snapshot;

typedef struct ff_course {
    double time;
    int64_t steps;
    double steady_change; /* How much the steady flow changed in its last round. */
    vec2 transition;      /* Where it begins and ends along the wall; infinite if nowhere. */
} ff_course;

struct feflow_cartesian {
    ff_object object;
    ff_lines lines;
    ff_solids solids;
    feflow_gas gas;
    feflow_gas_state given_stream;
    double density, speed; /* The units. */
    ff_gas_law law;
    ff_values stream;
    feflow_side_kind sides[4];
    bool viscous;
    double wall_heat; /* Its temperature, or 0. */
    feflow_transition transition;
    double transition_value;
    bool has_start;
    feflow_gas_state_fn first_state;
    void *user;
    int wall_levels, flow_levels;
    double wall_spacing, growth, jump;
    double length;
    vec2 moment_centre;
    double end, courant, implicit_step, steady_tolerance;
    int64_t most_iterations, most_cells;

    bool started;
    bool may_iterate; /* The steady flow has a new tolerance or budget, or was read. */
    bool warned_of_leap, warned_of_side;
    MPI_Comm communicator;
    ff_forest *forest; /* At the snapshot's leaves, or NULL. */
    ff_snapshot *snapshot;
    ff_field *field; /* Kept while the grid and the bodies stay as they are. */
    ff_course course;
    ff_station *stations;
    feflow_table *history;
};

FF_INLINE ff_values ff_values_of(double gamma, ff_content content)
{
    const ff_primitive w = ff_primitive_of(gamma, content.gas);
    return (ff_values){{w.velocity.x, w.velocity.y, w.pressure, w.pressure / w.density},
                       content.eddy};
}

FF_INLINE vec2 ff_velocity_in(const double *values)
{
    return (vec2){values[FF_ALONG_X], values[FF_ALONG_Y]};
}

FF_INLINE ff_conserved ff_conserve_values(double gamma, const double *values)
{
    return ff_conserve(gamma, (ff_primitive){values[FF_PRESSURE] / values[FF_HEAT],
                                             ff_velocity_in(values), values[FF_PRESSURE]});
}

static inline ff_values ff_scaled_state(const feflow_cartesian *run, feflow_gas_state state)
{
    const double square = ff_square(run->speed);
    return (ff_values){{state.velocity.x / run->speed, state.velocity.y / run->speed,
                        state.pressure / (run->density * square),
                        run->gas.gas_constant * state.temperature / square},
                       0};
}

/* settings.c: `what` names it for the user. */
feflow_status ff_check_gas_state(const void *owner, const char *what, feflow_gas_state state);

/* regrid.c. The solids must be placed for the snapshot's time. */
feflow_status ff_snapshot_create(ff_leaves *leaves, const ff_solids *solids,
                                 ff_snapshot **snapshot);
/* Makes the forest anew, at these leaves or else at the base grid, and lists its own. */
feflow_status ff_plant_forest(feflow_cartesian *run, const ff_snapshot *wanted, ff_leaves **leaves);
/* Each leaf may gain or lose one level, and rises to `deepest` at most. */
feflow_status ff_regrid(feflow_cartesian *run, int deepest, feflow_reason *reason);
/* Keeps what is conserved. */
void ff_transfer(const ff_snapshot *from, const ff_snapshot *to);

/* field.c: from the snapshot to the volumes of a step until `time`, and back. */
feflow_status ff_field_begin(feflow_cartesian *run, double time);
feflow_status ff_field_keep(feflow_cartesian *run);
/* Whether every density and pressure is positive. If not, the message says where. */
bool ff_field_is_physical(const feflow_cartesian *run, const char *when, const char *remedy);

/* slopes.c: the values and slopes of the present contents. */
void ff_find_slopes(const feflow_cartesian *run);
/* fluxes.c: after that, what leaves each volume. */
void ff_find_outflow(const feflow_cartesian *run);
/* The pressure, the viscous flux and the gas's state on a facet. */
typedef struct ff_contact {
    double pressure, heat, viscosity;
    vec2 traction;  /* Of friction on the wall. */
    double heating; /* Into it. */
} ff_contact;
ff_contact ff_contact_on(const feflow_cartesian *run, const ff_facet *facet);

/* implicit.c. One iteration towards the end of a step of this length, or towards the steady flow if
 * that is infinite, with local steps of a Courant number too. */
typedef struct ff_iteration {
    double step, courant;
    bool fresh;        /* Whether the Jacobian is made anew. */
    double change;     /* The mean relative change that it made. */
    double restraint;  /* The greatest factor by which a volume's change was cut. */
    double restrained; /* The fraction of volumes whose change was. */
} ff_iteration;
feflow_status ff_iterate(const feflow_cartesian *run, ff_iteration *iteration);

/* wall.c: after the slopes, the field's stations and loads. */
void ff_survey_walls(const feflow_cartesian *run);
/* Separation and reattachment, or NaN. */
vec2 ff_find_bubble(const feflow_cartesian *run, const ff_station *stations);
/* Makes the history's row for the present time, from the field that was kept. */
feflow_status ff_cartesian_record(const feflow_cartesian *run, int64_t iterations);

/* turbulence.c: after the slopes, moves the eddy viscosity and the transition by this share of the
 * way. */
feflow_status ff_update_turbulence(feflow_cartesian *run, double share);

/* steady.c. In a run that has started, it goes on from the flow that there is. */
feflow_status ff_find_steady_flow(feflow_cartesian *run, int64_t *iterations,
                                  feflow_reason *reason);
/* Whether any rank has been asked to stop. */
bool ff_all_cancelled(const feflow_cartesian *run);

/* doubts.c: warnings of what may spoil the result. The first is for the step until `time`. */
void ff_warn_of_leap(feflow_cartesian *run, double time);
void ff_warn_of_sides(feflow_cartesian *run);
/* After a step from `before`. */
void ff_warn_of_late_bubble(const feflow_cartesian *run, ff_course before);

#endif
