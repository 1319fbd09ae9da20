/** The context, and the conventions that every module follows.
 *
 *  Ownership: a function that returns a handle through a pointer gives the caller one reference,
 *  to be dropped by that type's destroy function, which accepts NULL. Objects keep what they depend
 *  on alive, so they may be destroyed in any order.
 *
 *  Errors: a call that fails returns a status other than FEFLOW_OK, leaves its objects usable and
 *  puts the cause in the context's message.
 *
 *  Callbacks return 0 for success. Any other value makes the calling function fail with
 *  FEFLOW_ERR_CALLBACK, unless the callback's type says otherwise.
 *
 *  Threads: only one thread at a time may be inside the library, since PETSc and Gmsh keep global
 *  state. The one exception is feflow_context_cancel(). */
#ifndef FEFLOW_CONTEXT_H
#define FEFLOW_CONTEXT_H

#include <feflow/version.h>

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define FEFLOW_VISIBLE __attribute__((visibility("default")))
#else
#define FEFLOW_VISIBLE
#endif

#ifdef __cplusplus
#define FEFLOW_API extern "C" FEFLOW_VISIBLE
#else
#define FEFLOW_API extern FEFLOW_VISIBLE
#endif

/** A point or a vector of the plane. */
typedef struct feflow_vec2 {
    double x, y;
} feflow_vec2;

/** A computed value, and a bound on how far the true one is from it. */
typedef struct feflow_estimate {
    double value, error;
} feflow_estimate;

#define FEFLOW_STATUS_LIST(X)                            \
    X(FEFLOW_OK, 0, "ok")                                \
    X(FEFLOW_ERR_ARGUMENT, 1, "invalid argument")        \
    X(FEFLOW_ERR_NOT_FOUND, 2, "not found")              \
    X(FEFLOW_ERR_STATE, 3, "not possible in this state") \
    X(FEFLOW_ERR_MEMORY, 4, "out of memory")             \
    X(FEFLOW_ERR_IO, 5, "cannot read or write")          \
    X(FEFLOW_ERR_FORMAT, 6, "malformed file")            \
    X(FEFLOW_ERR_GEOMETRY, 7, "invalid geometry")        \
    X(FEFLOW_ERR_MESH, 8, "invalid mesh")                \
    X(FEFLOW_ERR_PROBLEM, 9, "ill-posed problem")        \
    X(FEFLOW_ERR_LIMIT, 10, "beyond a limit")            \
    X(FEFLOW_ERR_CALLBACK, 11, "a callback failed")      \
    X(FEFLOW_ERR_DEPENDENCY, 12, "an underlying library failed")

#define FEFLOW_REASON_LIST(X)                 \
    X(FEFLOW_UNFINISHED, 0, "unfinished")     \
    X(FEFLOW_CONVERGED, 1, "converged")       \
    X(FEFLOW_BUDGET_SPENT, 2, "budget_spent") \
    X(FEFLOW_DIVERGED, 3, "diverged")         \
    X(FEFLOW_CANCELLED, 4, "cancelled")

#define FEFLOW_ENUMERATOR(name, value, text) name = (value),

/** Whether a call worked. */
typedef enum feflow_status {
    FEFLOW_STATUS_LIST(FEFLOW_ENUMERATOR)
} feflow_status;

/** Why an iteration stopped. An iteration that fails to converge still returns FEFLOW_OK, with an
 *  explanation in the context's message. */
typedef enum feflow_reason {
    FEFLOW_REASON_LIST(FEFLOW_ENUMERATOR)
} feflow_reason;

typedef enum feflow_log_level {
    FEFLOW_LOG_WARNING = 0, /**< Something that a user should read. */
    FEFLOW_LOG_INFO = 1,    /**< A line per mesh or design point. */
    FEFLOW_LOG_DEBUG = 2    /**< A line per iteration. */
} feflow_log_level;

typedef struct feflow_context feflow_context;

/** Receives one line of text, without a line end. */
typedef void (*feflow_log_fn)(feflow_log_level level, const char *text, void *user);

/** Is told what is going on, and the fraction done if that is known, or else a negative number.
 *  A return value other than 0 acts as feflow_context_cancel(). */
typedef int (*feflow_progress_fn)(const char *activity, double fraction, void *user);

/** The version of the library that is running, as "MAJOR.MINOR.PATCH". */
FEFLOW_API const char *feflow_version(void);
FEFLOW_API const char *feflow_status_name(feflow_status status);
FEFLOW_API const char *feflow_reason_name(feflow_reason reason);

/** A context for this process alone; <feflow/mpi.h> makes one for a communicator.
 *  MPI, PETSc and Gmsh are started when first needed, unless the host has started them. */
FEFLOW_API feflow_status feflow_context_create(feflow_context **context);
FEFLOW_API void feflow_context_destroy(feflow_context *context);

/** The cause of the latest failure. The text is valid until the next call on this context. */
FEFLOW_API const char *feflow_context_message(const feflow_context *context);

/** Sends messages of at most this level to `log`. Without one, they are dropped. */
FEFLOW_API feflow_status feflow_context_set_log(feflow_context *context, feflow_log_level level,
                                                feflow_log_fn log, void *user);
FEFLOW_API feflow_status feflow_context_set_progress(feflow_context *context,
                                                     feflow_progress_fn progress, void *user);

/** Sets a PETSc option, such as "-feflow_snes_monitor", for this context's solvers. `value` may be
 *  NULL. The name must begin with "-feflow_". Options with that prefix in the host's database or in
 *  PETSC_OPTIONS apply too; the host's other options never do. */
FEFLOW_API feflow_status feflow_context_set_option(feflow_context *context, const char *name,
                                                   const char *value);

/** Makes every iteration on this context stop soon with FEFLOW_CANCELLED, until
 *  feflow_context_resume(). Safe in a signal handler and from another thread. */
FEFLOW_API void feflow_context_cancel(feflow_context *context);
FEFLOW_API void feflow_context_resume(feflow_context *context);

/* For a solver of your own that shares the context, as the companion libraries do. */

FEFLOW_API int feflow_context_is_cancelled(const feflow_context *context);
FEFLOW_API void feflow_context_set_message(feflow_context *context, const char *text);
FEFLOW_API void feflow_context_log(feflow_context *context, feflow_log_level level,
                                   const char *text);
FEFLOW_API void feflow_context_report_progress(feflow_context *context, const char *activity,
                                               double fraction);

#endif
