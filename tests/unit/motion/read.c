#include "support/support.h"

#include <feflow/motion.h>

static feflow_placement read_at(const char *text, double time)
{
    FF_SCOPED feflow_motion *motion = NULL;
    feflow_placement at;
    warnings[0] = '\0';
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_read_table(motion, write_text("path.csv", text)));
    OK(feflow_motion_evaluate(motion, time, &at, NULL, NULL));
    return at;
}

/* The text gives y = -t and alpha = 4 t^2, with this warning or with none. */
static void check_read(const char *text, const char *warning)
{
    const feflow_placement at = read_at(text, 0.75);
    EXPECT(fabs(at.x) + fabs(at.y + 0.75) + fabs(at.alpha - 2.25) < 1e-12, "misread: %s", text);
    if (warning)
        CONTAINS(warnings, warning);
    else
        assert_string_equal(warnings, "");
}

static void check_refused(const char *text, const char *words)
{
    FF_SCOPED feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    REFUSED(feflow_motion_read_table(motion, write_text("path.csv", text)), FEFLOW_ERR_FORMAT,
            words);
    CONTAINS(feflow_context_message(context), "path.csv");
}

TEST(separators_and_number_forms_give_one_motion)
{
    check_read("0 0 0 0\n.5 0 -.5 1\n1 0 -1 4", NULL);
    check_read("0,0,0,0,\n0.5,0,-0.5,1,\n1,0,-1,4,\n,,,,\n", NULL);
    check_read("0 , 0 , 0 , 0\n0.5 , 0 , -0.5 , 1\n1 , 0 , -1 , 4\n", NULL);
    check_read("\xEF\xBB\xBFsep=;\r\n0;0;0;0\r\n\r\n0,5;0;-0,5;1\r\n1;0;-1;4\r\n", NULL);
    check_read("0\t\t0\t0\t0\n0,5\t\t0\t-0,5\t1\n1\t\t0\t-1\t4\n", NULL);
    check_read("t y alpha\n0,0 0,0 0,0\n0,5 -0,5 1,0\n1,0 -1,0 4,0\n", NULL);
    check_read("\"t\",\"y\",\"alpha\"\n0,0,0\n\"0,5\",\"-0,5\",\"1\"\n1,-1,4\n", NULL);
    check_read("0. 0. 0. 0.\n5.D-1 0.0-5.0d-1 1.\n1. 0.0-1.0 0.4E+01\n", NULL);
}

TEST(headings_name_the_columns_in_any_order)
{
    check_read("Run 3, 2 May\nAoA (deg);Time [s];HEAVE\n0;0;0\n1;0,5;-0,5\n4;1;-1\n", NULL);
    check_read("# alpha (deg) y t x\n0 0 0 0\n1 -.5 .5 0\n4 -1 1 0\n", NULL);
    check_read("# Columns: alpha, y, t, x\n0 0 0 0\n1 -.5 .5 0\n4 -1 1 0\n", NULL);
    check_read("t\ty\tpitch angle\n0\t0\t0\n.5\t-.5\t1\n1\t-1\t4\n", NULL);
    check_read(",t,y,rate\n0,0,0,0\n1,.5,-.5,4\n2,1,-1,8\n", NULL);
    check_read("leg,t,y,pitch,cl\nup,0,0,0,\nup,.5,-.5,1,7\ndown,1,-1,4,8\n", "'cl'");
}

TEST(radians_become_degrees)
{
    NEAR(read_at("t,alpha (rad)\n0,0\n1,1\n", 1).alpha, 180 / M_PI, 1e-13);
    NEAR(read_at("t,alpha_rad\n0,0\n1,1\n", 1).alpha, 180 / M_PI, 1e-13);
    NEAR(read_at("t alpha\n[s] [rad]\n--- ---\n0 0\n1 1\n", 1).alpha, 180 / M_PI, 1e-13);
    NEAR(read_at("t Rate (rad/s)\n0 1\n2 1\n", 2).alpha, 360 / M_PI, 1e-13);
    NEAR(read_at("# angles in radians\nt alpha\n0 0\n1 1\n", 1).alpha, 1, 0);
    CONTAINS(warnings, "read as degrees");
}

TEST(titles_notes_and_comments_are_passed_over)
{
    check_read("Pitch and heave over time\n0 0 0 0\n.5 0 -.5 1\n1 0 -1 4\n", "taken as t, x, y");
    check_read("t,y,alpha\n0,0,0 # rest\n! half\n.5,-.5,1 going up\n1,-1,4,top\n", "after a row");
    check_read("t y alpha\n0 0 0\n.5 -.5 1\n1 -1 4\nEnd of data\n", "line 5");
}

TEST(damaged_rows_are_refused_with_their_line)
{
    check_refused("t y\n0 0\n.4 1\n.3 2\n", "line 4: the times must rise, but t = 0.3 follows");
    check_refused("t,x,y\n0,0,0\n1,,2\n2,0,0\n", "line 3: x at t = 1 is missing");
    check_refused("t\tx\ty\n0\t0\t0\n1\t\t2\t3\n2\t0\t0\n", "line 3");
    check_refused("t y cl\n0 0 0\n1 2 note\n2 0 0\n", "line 3");
    check_refused("t y\n0 0\n1 nan\n2 0\n", "line 3: y is 'nan'");
    check_refused("t y\n0 0\n1 1.#INF\n2 0\n", "line 3: y is '1.#INF'");
    check_refused("t,y\n#DIV/0!,0\n1,1\n2,0\n", "line 2: t is '#DIV/0!'");
    check_refused("t y\n0 0\n1 1e999\n2 0\n", "line 3: y at t = 1");
    check_refused("t y\n0 0\nlost\n2 0\n", "line 3");
    check_refused("t y\n0 0\n1 1\nZ.0 3\n", "line 4");
    check_refused("t y\n0 0\n1 1\n2\n", "line 4");
    check_refused("O 0 0 0\n1 0 0 0\n2 0 0 0\n", "line 1");
    check_refused("t,alpha\n0,0\n1,2 rad\n", "belongs in the heading");
}

TEST(ambiguous_layouts_are_refused)
{
    check_refused("", "no line holds");
    check_refused("t,y\n", "two rows");
    check_refused("0 0\n1 1\n", "four numbers");
    check_refused("0 0 0 0 0\n1 1 1 1 1\n", "four numbers");
    check_refused("t,y\n0,0,0,0\n0,5,1,5\n", "semicolons");
    check_refused("t;y\n0;0,5\n1.000;1\n", "thousands");
    check_refused("Zeit;Winkel;Hub;Weg\n0;0;0;0\n1;1;1;1\n", "named t or time");
    check_refused("t,h\n0,0\n1,1\n", "no column is named x, y");
    check_refused("t,y,aplha\n0,0,0\n1,1,1\n", "may mean 'alpha'");
    check_refused("t,y position,alpha\n0,0,0\n1,1,1\n", "may mean 'y'");
    check_refused("t,y,alpha\xEF\xBC\x88rad\xEF\xBC\x89\n0,0,0\n1,1,1\n", "may mean 'alpha'");
    check_refused("t,y,heave\n0,0,0\n1,1,1\n", "both give y");
    check_refused("t,alpha,rate\n0,0,0\n1,1,1\n", "not both");
    check_refused("t (ms),y\n0,0\n1,1\n", "'ms'");
    check_refused("t,alpha (rad/s)\n0,0\n1,1\n", "'rad/s'");
}

RUN_TESTS(CASE(separators_and_number_forms_give_one_motion),
          CASE(headings_name_the_columns_in_any_order), CASE(radians_become_degrees),
          CASE(titles_notes_and_comments_are_passed_over),
          CASE(damaged_rows_are_refused_with_their_line), CASE(ambiguous_layouts_are_refused))
