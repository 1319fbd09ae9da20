/* The one way to pass errors up and the one way to clean up.
 *
 * A function returns early through FF_TRY or FF_FAIL. Whatever it holds is declared FF_SCOPED (an
 * object) or FF_SCRATCH (an array), and is dropped on every path out. A constructor builds its
 * object in a scoped variable and ends with `*result = ff_retain(object)`. */
#ifndef FF_OBJECT_H
#define FF_OBJECT_H

#include <feflow/context.h>

#include <stdbool.h>
#include <stdlib.h>

enum {
    FF_MESSAGE_SIZE = 1024
};

/* The first member of every counted object. The companion libraries count references to the core's
 * objects too, so this may change only with the soname. */
typedef struct ff_object {
    feflow_context *context;
    int64_t references;
    void (*clear)(void *self); /* Frees the members; must cope with a half-built object. */
} ff_object;

void *ff_object_new(feflow_context *context, size_t size, void (*clear)(void *self));

/* Both accept NULL. Counting is bookkeeping, not a change of the object: hence the const. */
void *ff_retain(const void *object);
void ff_release(const void *object);

/* Zeroed memory, or NULL. */
void *ff_allocate(size_t count, size_t size);
/* Makes room for `needed` items in the array that `array_address` points to. */
bool ff_reserve(void *array_address, size_t *capacity, size_t needed, size_t size);

void ff_release_variable(void *address);
void ff_free_variable(void *address);

#define FF_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* The arguments may include the present message, to put it in a wider setting. */
void ff_set_message(feflow_context *context, const char *format, ...) FF_PRINTF(2);
void ff_log(feflow_context *context, feflow_log_level level, const char *format, ...) FF_PRINTF(3);
void ff_progress(feflow_context *context, double fraction, const char *format, ...) FF_PRINTF(3);
bool ff_cancelled(const feflow_context *context);

/* A variable may be there only to drop its reference, which clang takes for no use. */
#define FF_SCOPED __attribute__((cleanup(ff_release_variable), unused))
#define FF_SCRATCH __attribute__((cleanup(ff_free_variable)))

#define FF_CONTEXT(object) (((const ff_object *)(object))->context)
#define FF_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Below, `owner` is any object, the context included: it says where the message goes. */
#define FF_FAIL(owner, status, ...) (ff_set_message(FF_CONTEXT(owner), __VA_ARGS__), (status))
#define FF_OUT_OF_MEMORY(owner) FF_FAIL(owner, FEFLOW_ERR_MEMORY, "out of memory in %s", __func__)

#define FF_TRY(call)                           \
    do {                                       \
        const feflow_status ff_tried = (call); \
        if (ff_tried != FEFLOW_OK)             \
            return ff_tried;                   \
    } while (0)

/* Opens a public function: the handle must be there, and `others` must hold. */
#define FF_REQUIRE(owner, others)                                                          \
    do {                                                                                   \
        if (!(owner))                                                                      \
            return FEFLOW_ERR_ARGUMENT;                                                    \
        if (!(others))                                                                     \
            return FF_FAIL(owner, FEFLOW_ERR_ARGUMENT, "%s needs: %s", __func__, #others); \
    } while (0)

#define FF_NEW(owner, variable, clear)                                            \
    do {                                                                          \
        (variable) = ff_object_new(FF_CONTEXT(owner), sizeof *(variable), clear); \
        if (!(variable))                                                          \
            return FF_OUT_OF_MEMORY(owner);                                       \
    } while (0)

#define FF_ALLOCATE(owner, array, count)                         \
    do {                                                         \
        (array) = ff_allocate((size_t)(count), sizeof *(array)); \
        if (!(array))                                            \
            return FF_OUT_OF_MEMORY(owner);                      \
    } while (0)

#define FF_DUPLICATE(owner, array, source, count)                         \
    do {                                                                  \
        (array) = ff_duplicate(source, (size_t)(count), sizeof *(array)); \
        if (!(array))                                                     \
            return FF_OUT_OF_MEMORY(owner);                               \
    } while (0)
void *ff_duplicate(const void *source, size_t count, size_t size);

/* A growing array, to be freed through `items`. */
#define FF_LIST(type)    \
    struct {             \
        type *items;     \
        int count;       \
        size_t capacity; \
    }

#define FF_APPEND(owner, list, ...)                                                \
    do {                                                                           \
        if (!ff_reserve(&(list).items, &(list).capacity, (size_t)(list).count + 1, \
                        sizeof *(list).items))                                     \
            return FF_OUT_OF_MEMORY(owner);                                        \
        (list).items[(list).count] = (__VA_ARGS__);                                \
        (list).count++;                                                            \
    } while (0)

/* Makes `variable` hold a reference to `object` in place of what it held. */
#define FF_ASSIGN(variable, object)             \
    do {                                        \
        void *const ff_new = ff_retain(object); \
        ff_release(variable);                   \
        (variable) = ff_new;                    \
    } while (0)

#define FF_SWAP(a, b)                       \
    do {                                    \
        __typeof__(a) const ff_other = (a); \
        (a) = (b);                          \
        (b) = ff_other;                     \
    } while (0)

/* Refuses a value that is not finite, or not above zero; `what` names it for the user. */
feflow_status ff_check_finite(const void *owner, const char *what, double value);
feflow_status ff_check_positive(const void *owner, const char *what, double value);
feflow_status ff_check_threads(const void *owner, int threads);

#endif
