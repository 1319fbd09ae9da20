#include "airfoil/airfoil.h"
#include "support/support.h"

#include <locale.h>
#include <unistd.h>

enum {
    SIDE = 20,
    LAST = 2 * SIDE
};

/* y = 0.2 x (1 - x) +- 0.15 sqrt(x) (1 - x), whose area is 0.3 (2/3 - 2/5). */
static const double exact_area = 0.08;

static vec2 point(int index)
{
    const double root = (double)(SIDE - index) / SIDE;
    const double x = root * root;
    return (vec2){x, (0.2 * x + 0.15 * root) * (1 - x)};
}

static char text[16384];

static void add(const char *words)
{
    snprintf(text + strlen(text), sizeof text - strlen(text), "%s", words);
}

static void begin(const char *words)
{
    text[0] = warnings[0] = '\0';
    add(words);
}

typedef struct style {
    const char *before, *between, *after;
    char decimal, exponent;
    double unit;
} style;

static const style plain = {"", " ", "\n", '.', 0, 1};

static void add_number(style form, double value)
{
    char number[32];
    snprintf(number, sizeof number, form.exponent ? "%.9e" : "%.9f", form.unit * value);
    *strchr(number, '.') = form.decimal;
    if (form.exponent)
        *strchr(number, 'e') = form.exponent;
    add(number);
}

static void add_points(style form, int from, int to)
{
    for (int k = 0; k <= abs(to - from); k++) {
        const vec2 at = point(to > from ? from + k : from - k);
        add(form.before);
        add_number(form, at.x);
        add(form.between);
        add_number(form, at.y);
        add(form.after);
    }
}

static feflow_status read_text(feflow_airfoil **airfoil)
{
    return feflow_airfoil_read(context, write_text("wing.dat", text), airfoil);
}

/* The text gives the section, with this warning or with none. */
static void check_shape(const char *warning)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    OK(read_text(&airfoil));
    CLOSE(feflow_airfoil_area(airfoil), exact_area, 1e-4);
    NEAR(vec2_distance(airfoil->section->trailing_edge, (vec2){1, 0}), 0, 1e-12);
    NEAR(vec2_norm(airfoil->section->leading_edge), 0, 1e-12);
    assert_true(ff_section_point(airfoil->section, 0.5).y > 0.08);
    if (warning)
        CONTAINS(warnings, warning);
    else
        assert_string_equal(warnings, "");
}

static void check_refused(const char *words)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    REFUSED(read_text(&airfoil), FEFLOW_ERR_FORMAT, words);
    CONTAINS(feflow_context_message(context), "wing.dat");
}

TEST(every_spelling_of_the_numbers_gives_the_same_section)
{
    static const style forms[] = {
        {"  ", "\t", "\r\n", '.', 0, 1},    {"", ",", "\r", '.', 0, 1},
        {"", ";", ";;\n\n", ',', 0, 1},     {"", " ", "\n", ',', 'E', 1},
        {"", ", ", "\n", ',', 0, 1},        {"", " ", " # note 1\n", '.', 'D', 1},
        {"\"", "\",\"", "\"\n", ',', 0, 1}, {"(", ", ", ")\n", '.', 'e', 1},
        {",", ",", ",remark\n", '.', 0, 1}, {"", "\u00A0", "\n", '.', 0, 1}};
    for (int i = 0; i < FF_COUNT(forms); i++) {
        begin("\xEF\xBB\xBFWing 2412 of 1933\n-2.0 3.0 -2.5 3.5\nx y\n");
        add_points(forms[i], 0, LAST);
        add("\nDrawn in 2 days.\n");
        check_shape(NULL);
    }
}

TEST(every_order_of_the_points_gives_the_same_section)
{
    static const int orders[][4] = {
        {SIDE, 0, SIDE, LAST}, {SIDE, LAST, SIDE, 0},     {SIDE, 0, SIDE + 1, LAST},
        {0, SIDE, LAST, SIDE}, {LAST, SIDE, SIDE - 1, 0}, {SIDE, 0, LAST - 1, SIDE},
        {8, LAST, 1, 7}};
    for (int i = 0; i < FF_COUNT(orders); i++) {
        begin(i < 2 ? "Wing\n21. 21.\n\n" : "");
        add_points(plain, orders[i][0], orders[i][1]);
        add_points(plain, orders[i][2], orders[i][3]);
        check_shape(i >= 5 ? "taken for the trailing edge" : NULL);
    }
}

TEST(repairs_are_stated_with_their_line)
{
    static const struct {
        const char *head, *middle, *tail, *warning;
    } cases[] = {{"", "0 0\n", "", "line 22: a repeated point"},
                 {"", "0.0 .....\n", "", "line 22: x = 0 has no y"},
                 {"", "lower side\n", "", "line 22: 'lower side'"},
                 {"4412 12\n", "", "", "line 1: (4412, 12) lies far"},
                 {"", "", "999 999\n", "line 42: (999, 999) lies far"}};
    for (int i = 0; i < FF_COUNT(cases); i++) {
        begin(cases[i].head);
        add_points(plain, 0, SIDE);
        add(cases[i].middle);
        add_points(plain, SIDE + 1, LAST);
        add(cases[i].tail);
        check_shape(cases[i].warning);
    }
    begin("30 12\n");
    add_points(plain, SIDE, 0);
    add_points(plain, SIDE, LAST);
    check_shape("line 1: the counts");
    begin("");
    add_points(plain, 0, LAST - 1);
    check_shape("continued to the trailing edge");
    begin("");
    add_points((style){"", " ", " 0\n", '.', 0, 1}, 0, LAST);
    check_shape("columns 1 and 2");
}

TEST(only_per_cent_is_rescaled)
{
    style form = plain;
    form.unit = 100;
    begin("");
    add_points(form, 0, LAST);
    check_shape("per cent");

    form.unit = 250;
    begin("");
    add_points(form, 0, LAST);
    check_refused("the chord is 250");

    FF_SCOPED feflow_airfoil *flap = NULL;
    form.unit = 0.3;
    begin("");
    add_points(form, 0, LAST);
    OK(read_text(&flap));
    CLOSE(feflow_airfoil_area(flap), 0.09 * exact_area, 1e-4);
    CONTAINS(warnings, "the chord is 0.3");
}

TEST(a_doubtful_line_is_refused_by_its_number)
{
    static const char *const lines[] = {"0.2 0.1O\n", "0.2\n",     "0,2,0,1\n",
                                        "0.2 nan\n",  "999 999\n", "0.2 1e999\n"};
    for (int i = 0; i < FF_COUNT(lines); i++) {
        begin("Wing\n");
        add_points(plain, 0, 10);
        add(lines[i]);
        add_points(plain, 11, LAST);
        check_refused("line 13");
    }
}

TEST(part_of_a_section_or_two_of_them_are_refused)
{
    begin("");
    check_refused("empty");
    add_points(plain, 0, SIDE);
    check_refused("one side is missing");
    add_points(plain, SIDE + 1, LAST - 3);
    check_refused("line 38: one surface stops");
    add_points(plain, LAST - 2, LAST);
    add_points(plain, 1, LAST);
    check_refused("line 42: more points follow");
    begin("");
    add_points(plain, 0, 8);
    add("0.6 0.12\n0.5 0.04\n");
    add_points(plain, 9, LAST);
    check_refused("crosses or touches itself");
    begin("0 0 0\n0.3 0.1 -0.1\n0.7 0.05 -0.04\n1 0 0\n");
    check_refused("which are x and y");
}

TEST(a_title_is_clean_text)
{
    FF_SCOPED feflow_airfoil *titled = NULL;
    FF_SCOPED feflow_airfoil *untitled = NULL;
    begin("\"G\xF6ttingen\t398\",,\n");
    add_points(plain, 0, LAST);
    OK(read_text(&titled));
    assert_string_equal(feflow_airfoil_title(titled), "G\u00F6ttingen 398");
    begin("x,y\n");
    add_points(plain, 0, LAST);
    OK(feflow_airfoil_read(context, write_text("a\xFF\n.csv", text), &untitled));
    assert_string_equal(feflow_airfoil_title(untitled), "a? .csv");
}

TEST(the_locale_does_not_matter)
{
    begin("");
    add_points(plain, 0, LAST);
    if (!setlocale(LC_ALL, "de_DE.UTF-8"))
        skip();
    check_shape(NULL);
    setlocale(LC_ALL, "C");
}

TEST(files_beyond_the_limits_are_refused)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    const char *path = scratch("long.dat");
    FILE *stream = fopen(path, "w");
    assert_non_null(stream);
    for (int i = 0; i <= FF_MAX_AIRFOIL_POINTS; i++)
        fputs("1 0\n", stream);
    fclose(stream);
    REFUSED(feflow_airfoil_read(context, path, &airfoil), FEFLOW_ERR_LIMIT, "100000 points");
    assert_int_equal(truncate(path, 17000000), 0);
    REFUSED(feflow_airfoil_read(context, path, &airfoil), FEFLOW_ERR_LIMIT, "16 MB");
}

RUN_TESTS(CASE(every_spelling_of_the_numbers_gives_the_same_section),
          CASE(every_order_of_the_points_gives_the_same_section),
          CASE(repairs_are_stated_with_their_line), CASE(only_per_cent_is_rescaled),
          CASE(a_doubtful_line_is_refused_by_its_number),
          CASE(part_of_a_section_or_two_of_them_are_refused), CASE(a_title_is_clean_text),
          CASE(the_locale_does_not_matter), CASE(files_beyond_the_limits_are_refused))
