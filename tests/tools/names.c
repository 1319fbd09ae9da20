/* Names and titles from users' files stay text wherever they go. */
#include "support/tools.h"

/* A formula, markup and a shell command; then terminal commands, in seven and in eight bits. */
#define MARKUP "=<script>&'`touch made`\\"
#define AWKWARD MARKUP "\033[2J\302\233"

static void check_terminal(void)
{
    EXPECT(!strpbrk(ran.out, "\033\233\377") && !strpbrk(ran.err, "\033\233\377"),
           "%s sent commands to the terminal", ran.command);
}

/* gnuplot is safest never to be told a name at all. */
static void check_files(void)
{
    PYTHON("import glob, xml.dom.minidom\n"
           "paths = glob.glob('out/**/*.*', recursive=True)\n"
           "assert any(path.endswith('.gp') for path in paths)\n"
           "assert not glob.glob('**/made', recursive=True)\n"
           "for path in paths:\n"
           "    kind = path.split('.')[-1]\n"
           "    if kind in ('png', 'restart', 'point'): continue\n"
           "    text = open(path, encoding='utf-8').read()\n"
           "    if kind in ('vtu', 'svg'): xml.dom.minidom.parseString(text)\n"
           "    if kind in ('gp', 'dat'): assert 'touch' not in text, path\n"
           "    if kind == 'html': assert '<script' not in text and '&#60;script&#62;' in text\n"
           "    if kind == 'json': json.loads(text)");
}

TEST(a_groups_name_stays_text)
{
    write_text("ring.geo",
               "SetFactory(\"OpenCASCADE\"); Circle(1)={0,0,0,1}; Circle(2)={0,0,0,2};\n"
               "Curve Loop(1)={2}; Curve Loop(2)={1}; Plane Surface(1)={1,2};\n"
               "Physical Curve(\"" AWKWARD "\",7)={1}; Physical Curve(8)={2};\n");
    EXITS(0, "feflow-mesh --geo ring.geo");
    CONTAINS(ran.out, "<script>");
    check_terminal();
    EXITS(2, "feflow-solve --geo ring.geo --nu 1 --bc 8=wall");
    CONTAINS(ran.err, "<script>");
    check_terminal();
    EXITS(0, "feflow-mesh --geo ring.geo --json --out out");
    PYTHON("assert result()['boundaries'][0].startswith(\"=<script>&'`touch made`\\\\\")");
    EXITS(
        0,
        "feflow-solve --geo ring.geo --nu 1 --bc 7=rotate:1,0,0 --bc 8=wall --no-adapt --out out");
    PYTHON("assert rows('out/forces.csv')[0]['boundary'].startswith(\"'=<script>\")");
    check_files();
}

TEST(an_aerofoils_title_stays_text)
{
    write_text("lens.dat", "\"" MARKUP "\302\233\n1 0\n.75 .04\n.5 .05\n.25 .04\n.1 .025\n0 0\n"
                           ".1 -.025\n.25 -.04\n.5 -.05\n.75 -.04\n1 0\n");
    EXITS(0,
          "feflow-study --airfoil lens.dat --re 20 --far-field 3 --alpha 5 --no-adapt --out out");
    check_terminal();
    check_files();
}

TEST(the_name_of_a_file_or_folder_stays_text)
{
    write_text(AWKWARD "\377.geo", ANNULUS_GEO);
    EXITS(0, WITHOUT_GNUPLOT
          "feflow-study --geo *.geo --nu 1 --bc 7=rotate:-1,0,0 --bc 8=wall --alpha 0 "
          "--speed 1 --vary speed=1:2 --no-adapt --no-stability --out \"$(echo *.geo).d\"");
    check_terminal();
    EXITS(0, "mv *.d out");
    check_files();
}

RUN_TESTS(CASE(a_groups_name_stays_text), CASE(an_aerofoils_title_stays_text),
          CASE(the_name_of_a_file_or_folder_stays_text))
