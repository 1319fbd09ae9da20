/* What every test program shares. */
#ifndef TEST_SUPPORT_H
#define TEST_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "context/object.h"
#include "geometry/vec2.h"

#include <stdio.h>
#include <string.h>

/* A fresh one for each test. Its warnings are collected, a line each, in `warnings`. */
extern feflow_context *context;
extern char warnings[8192];

int set_up(void **state);
int tear_down(void **state);

/* Defines a test, and lists it in main(). */
#define TEST(name) static void name(__attribute__((unused)) void **state)
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
#define RUN_TESTS(...)                                                   \
    int main(void)                                                       \
    {                                                                    \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                 \
        if (getenv("TEST"))                                              \
            cmocka_set_test_filter(getenv("TEST"));                      \
        return cmocka_run_group_tests_name(__FILE__, tests, NULL, NULL); \
    }

/* Fails the test; unlike cmocka's own, it is known not to return. */
__attribute__((noreturn)) void fail_at(const char *file, int line, const char *format, ...)
    FF_PRINTF(3);

#define EXPECT(condition, ...)                        \
    do {                                              \
        if (!(condition))                             \
            fail_at(__FILE__, __LINE__, __VA_ARGS__); \
    } while (0)

#define OK(call) EXPECT((call) == FEFLOW_OK, "%s: %s", #call, feflow_context_message(context))

/* The call fails with this status, and a message that holds these words. */
#define REFUSED(call, status, words) check_refusal(call, status, words, __FILE__, __LINE__)
#define NEAR(value, expected, tolerance) \
    check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
#define CLOSE(value, expected, relative) NEAR(value, expected, (relative)*fabs((double)(expected)))
#define BETWEEN(value, low, high) NEAR(value, ((low) + (high)) / 2.0, ((high) - (low)) / 2.0)
#define CONTAINS(text, words) EXPECT(strstr(text, words), "'%s' lacks '%s'", text, words)

void check_refusal(feflow_status found, feflow_status expected, const char *words, const char *file,
                   int line);
void check_near(double value, double expected, double tolerance, const char *what, const char *file,
                int line);

/* A path in a folder that is emptied after each test. The last eight results stay valid. */
const char *scratch(const char *name);
/* These return the path. */
const char *write_bytes(const char *name, const void *bytes, size_t size);
const char *write_text(const char *name, const char *text);
/* The whole file with a zero after it, to be freed; `size` may be NULL. */
char *read_file(const char *path, size_t *size);

/* For benchmarks. */
double seconds_now(void);

/* A seeded generator, the same on every machine. */
double random_between(uint64_t *seed, double low, double high);

#endif
