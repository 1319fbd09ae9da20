/** Many flows at once, shared among the ranks of the context; see <feflow/mpi.h>. The run functions
 *  are collective. Every rank gets all results, and the same status. */
#ifndef FEFLOW_STUDY_H
#define FEFLOW_STUDY_H

#include <feflow/design.h>

/** Does one case of a sweep, and adds its results to `rows`, which is empty. */
typedef int (*feflow_sweep_fn)(int64_t index, feflow_table *rows, void *user);

/** Calls `work` once for each index below `count`, on whichever group of ranks is free, and joins
 * the rows in the order of the indices. After feflow_context_cancel() a rank starts no further
 * case. */
FEFLOW_API feflow_status feflow_sweep_run(feflow_context *context, int64_t count,
                                          feflow_sweep_fn work, void *user, feflow_table **rows);

/** The study of the thesis: each angle of attack at each speed, and the best speed for each angle.
 *  For a case without the parameter speed it is a plain polar. */
typedef struct feflow_study feflow_study;

/** The study works on a copy of the case, and to the loop's present accuracy and budget. */
FEFLOW_API feflow_status feflow_study_create(const feflow_case *flow_case,
                                             const feflow_adapt *adapt, feflow_study **study);
FEFLOW_API void feflow_study_destroy(feflow_study *study);

/** By default each is the case's own value. */
FEFLOW_API feflow_status feflow_study_set_angles(feflow_study *study, size_t count,
                                                 const double *degrees);
FEFLOW_API feflow_status feflow_study_set_speeds(feflow_study *study, size_t count,
                                                 const double *speeds);
/** Where the best speed is sought; 0 to 4 by default. */
FEFLOW_API feflow_status feflow_study_set_speed_range(feflow_study *study, double low, double high);
/** Whether to check the stability of each optimum; by default, if the build can. */
FEFLOW_API feflow_status feflow_study_set_stability(feflow_study *study, int check);
/** Keeps each finished point in this folder, which must exist and be seen by all ranks, and takes
 *  from it those that an earlier run finished. A point is found by everything that determines it,
 *  except what your own callbacks do: give each version of those its own folder. */
FEFLOW_API feflow_status feflow_study_set_folder(feflow_study *study, const char *folder);

/** A point that fails is marked, and the rest go on. The reason is the worst of any point. */
FEFLOW_API feflow_status feflow_study_run(feflow_study *study, feflow_reason *reason);

/** A row per angle and speed: alpha, speed, status (a reason's name, or "failed"), triangles, each
 *  quantity as KEY and KEY_error, message, and restart. The last names a restart file in the
 * folder, and is kept for the speed nearest to rest. */
FEFLOW_API feflow_status feflow_study_get_sweep(const feflow_study *study, feflow_table **table);
/** A row per angle, with those columns and bound (feflow_bound_name()), growth_rate,
 *  angular_frequency and stability ("stable", "unstable" or "unknown"). All keep their restart. */
FEFLOW_API feflow_status feflow_study_get_optima(const feflow_study *study, feflow_table **table);
/** The rows of feflow_adapt_get_history() for every point of the sweep, with alpha and speed. */
FEFLOW_API feflow_status feflow_study_get_history(const feflow_study *study, feflow_table **table);

#endif
