/** The loop that solves, estimates the error and remeshes until the error is small enough.
 *
 *  It starts on a coarse mesh, where any continuation is cheap, and starts each later solve from
 *  the one before. Every mesh is made afresh from the exact outline. */
#ifndef FEFLOW_ADAPT_H
#define FEFLOW_ADAPT_H

#include <feflow/estimator.h>

typedef struct feflow_adapt feflow_adapt;

/** The first mesh is chosen from the geometry and the problem's reference scales. */
FEFLOW_API feflow_status feflow_adapt_create(const feflow_geometry *geometry,
                                             const feflow_problem *problem, feflow_adapt **adapt);
FEFLOW_API feflow_status feflow_adapt_create_from_mesh(const feflow_mesh *mesh,
                                                       const feflow_problem *problem,
                                                       feflow_adapt **adapt);
FEFLOW_API void feflow_adapt_destroy(feflow_adapt *adapt);

/* Changing the flow. Each starts the history afresh. */

/** Keeps the mesh, and the last flow as a guess. */
FEFLOW_API feflow_status feflow_adapt_set_problem(feflow_adapt *adapt,
                                                  const feflow_problem *problem);
/** Starts again from a coarse mesh, and from rest. */
FEFLOW_API feflow_status feflow_adapt_set_geometry(feflow_adapt *adapt,
                                                   const feflow_geometry *geometry);
/** Goes on from this field, on its mesh. */
FEFLOW_API feflow_status feflow_adapt_set_start(feflow_adapt *adapt, const feflow_field *start);

/* Accuracy and budget. The later of the next two calls chooses the estimator. */

/** Stops when the error bar of each goal is at most max(absolute, relative times its size). This is
 *  the default, with 1e-3 and 1e-5. For the objective, `absolute` is divided by cd + cpower if that
 * is below 1, so that it asks no more than it does of the lift. If the body has no finite force,
 * because there is none or because its velocity jumps, the loop warns and adapts to the target
 * below instead. */
FEFLOW_API feflow_status feflow_adapt_set_tolerance(feflow_adapt *adapt, double relative,
                                                    double absolute);
/** Stops when the estimate of feflow_estimator_project() is at most `eta` times the flow's norm,
 *  and aims each new mesh at that: the thesis's fixed-target operator. By default 0.005. */
FEFLOW_API feflow_status feflow_adapt_set_target(feflow_adapt *adapt, double eta);
/** The quantities of the body that the tolerance applies to, as a comma-separated list of their
 *  names; "cl,cd,cpower,objective" by default. The others still get their bars. */
FEFLOW_API feflow_status feflow_adapt_set_goals(feflow_adapt *adapt, const char *quantities);
/** Aims each new mesh at `factor`, below 1, times the present error instead: the reduction
 *  operator. The tolerance or the target still says when to stop. A factor of 0 turns this off. */
FEFLOW_API feflow_status feflow_adapt_set_reduction(feflow_adapt *adapt, double factor);
/** 200,000 by default. A mesh is larger only if the outline itself needs it. */
FEFLOW_API feflow_status feflow_adapt_set_max_triangles(feflow_adapt *adapt, int64_t triangles);
/** The most remeshings for one problem; 30 by default. With 0 the first mesh is kept, and a solved
 *  flow counts as converged whatever its error. */
FEFLOW_API feflow_status feflow_adapt_set_max_cycles(feflow_adapt *adapt, int64_t cycles);

/* Running. With FEFLOW_BUDGET_SPENT the best flow so far is still there to get. */

/** Solves on one more mesh. The reason is FEFLOW_UNFINISHED while another step is due. */
FEFLOW_API feflow_status feflow_adapt_step(feflow_adapt *adapt, feflow_reason *reason);
FEFLOW_API feflow_status feflow_adapt_run(feflow_adapt *adapt, feflow_reason *reason);

/** The present mesh; before the first step, that which it will use. */
FEFLOW_API feflow_status feflow_adapt_get_mesh(feflow_adapt *adapt, feflow_mesh **mesh);
/** The flow on the latest mesh. Fails with FEFLOW_ERR_STATE if the problem has not been solved. */
FEFLOW_API feflow_status feflow_adapt_get_field(const feflow_adapt *adapt, feflow_field **field);
/** A quantity of the body, with its error bar. */
FEFLOW_API feflow_status feflow_adapt_get_estimate(const feflow_adapt *adapt,
                                                   feflow_quantity quantity,
                                                   feflow_estimate *estimate);
/** The table of feflow_forces_by_boundary(), with a column KEY_error for each quantity. */
FEFLOW_API feflow_status feflow_adapt_get_forces(feflow_adapt *adapt, feflow_table **forces);
/** The solver of that flow, for tangents and further estimates. */
FEFLOW_API feflow_status feflow_adapt_get_solver(const feflow_adapt *adapt, feflow_solver **solver);
/** A row per mesh: cycle, triangles, excess (the error over what is allowed, so at most 1 when
 *  done), each quantity of the body as KEY and KEY_error, and eta if that is the target. */
FEFLOW_API feflow_status feflow_adapt_get_history(const feflow_adapt *adapt,
                                                  feflow_table **history);

/** The transition operator alone, for a loop of your own. From the triangle errors of
 *  feflow_estimator_project() it fills a size per vertex, for feflow_mesher_set_background(), that
 * should bring the total error to `target`. The change of each size, and its gradient, are bounded.
 */
FEFLOW_API feflow_status feflow_adapt_sizes(const feflow_mesh *mesh, const double *triangle_errors,
                                            double target, double *sizes);

/** The same from the shares of feflow_estimator_get_shares(): the fewest triangles that should
 * bring the bar to `target`. */
FEFLOW_API feflow_status feflow_adapt_sizes_for_goal(const feflow_mesh *mesh, const double *shares,
                                                     double target, double *sizes);

#endif
