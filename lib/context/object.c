#include "context/object.h"

#include <limits.h>
#include <math.h>
#include <string.h>

void *ff_object_new(feflow_context *context, size_t size, void (*clear)(void *self))
{
    ff_object *object = calloc(1, size);
    if (object)
        *object = (ff_object){.context = ff_retain(context), .references = 1, .clear = clear};
    return object;
}

static ff_object *header(const void *object)
{
    union {
        const void *constant;
        ff_object *counted;
    } view = {object};
    return view.counted;
}

void *ff_retain(const void *object)
{
    if (object)
        header(object)->references++;
    return header(object);
}

void ff_release(const void *object)
{
    ff_object *self = header(object);
    while (self && --self->references == 0) {
        ff_object *context = header(self->context);
        const bool is_context = context == self;
        if (self->clear)
            self->clear(self);
        free(self);
        self = is_context ? NULL : context;
    }
}

static void *pointer_at(const void *address)
{
    void *pointer = NULL;
    memcpy(&pointer, address, sizeof pointer);
    return pointer;
}

void ff_release_variable(void *address)
{
    ff_release(pointer_at(address));
}

void ff_free_variable(void *address)
{
    free(pointer_at(address));
}

void *ff_allocate(size_t count, size_t size)
{
    return calloc(count > 0 ? count : 1, size);
}

void *ff_duplicate(const void *source, size_t count, size_t size)
{
    void *copy = ff_allocate(count, size);
    if (copy && count > 0)
        memcpy(copy, source, count * size);
    return copy;
}

bool ff_reserve(void *array_address, size_t *capacity, size_t needed, size_t size)
{
    if (needed <= *capacity)
        return true;
    if (needed > INT_MAX || needed > SIZE_MAX / size / 4)
        return false;
    const size_t larger = 2 * needed + 8;
    void *grown = realloc(pointer_at(array_address), larger * size);
    if (!grown)
        return false;
    memcpy(array_address, &grown, sizeof grown);
    *capacity = larger;
    return true;
}

feflow_status ff_check_finite(const void *owner, const char *what, double value)
{
    if (!isfinite(value))
        return FF_FAIL(owner, FEFLOW_ERR_ARGUMENT, "%s must be a finite number, not %g", what,
                       value);
    return FEFLOW_OK;
}

feflow_status ff_check_positive(const void *owner, const char *what, double value)
{
    FF_TRY(ff_check_finite(owner, what, value));
    if (value <= 0)
        return FF_FAIL(owner, FEFLOW_ERR_ARGUMENT, "%s must be above zero, not %g", what, value);
    return FEFLOW_OK;
}

feflow_status ff_check_threads(const void *owner, int threads)
{
    return threads >= 1 && threads <= 1024
               ? FEFLOW_OK
               : FF_FAIL(owner, FEFLOW_ERR_ARGUMENT, "the threads must be from 1 to 1024, not %d",
                         threads);
}
