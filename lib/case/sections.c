/* The aerofoils of a case, and the cylinders set into them. */
#include "case/case.h"

#include <string.h>

feflow_status feflow_case_add_airfoil(feflow_case *flow_case, const feflow_airfoil *airfoil)
{
    FF_REQUIRE(flow_case, airfoil);
    if (strcmp(flow_case->family->name, "airfoil") != 0)
        return FF_FAIL(flow_case, FEFLOW_ERR_STATE,
                       "the case '%s' takes no aerofoils; use the case 'airfoil'",
                       flow_case->family->name);
    if (flow_case->section_count == FF_MAX_SECTIONS)
        return FF_FAIL(flow_case, FEFLOW_ERR_LIMIT, "a case has at most %d aerofoils",
                       FF_MAX_SECTIONS);
    FF_TRY(feflow_airfoil_copy(airfoil, &flow_case->sections[flow_case->section_count]));
    flow_case->section_count++;
    return FEFLOW_OK;
}

static double rotor_value(const feflow_case *flow_case, const char *name, int rotor)
{
    return ff_case_value(flow_case, ff_numbered(name, rotor).text);
}

/* The section with its cylinders, whose centres are filled in by their indices. */
static feflow_status fit_section(const feflow_case *flow_case, int section, vec2 *centres,
                                 feflow_airfoil **fitted)
{
    FF_TRY(feflow_airfoil_copy(flow_case->sections[section], fitted));
    for (int r = 0; r < flow_case->rotor_count; r++)
        if (flow_case->rotors[r].section == section)
            FF_TRY(feflow_airfoil_add_cylinder(*fitted, ff_numbered("cylinder", r).text,
                                               rotor_value(flow_case, "position", r),
                                               rotor_value(flow_case, "diameter", r),
                                               rotor_value(flow_case, "gap", r), &centres[r]));
    return FEFLOW_OK;
}

static feflow_status add_cylinder(feflow_case *flow_case, double position, double diameter,
                                  double gap)
{
    const ff_parameter parameters[] = {FF_SPEED,
                                       {"position", position, -1e-300, 1, 0.1, true},
                                       {"diameter", diameter, 0, 1, 0, true},
                                       {"gap", gap, 0, 1, 0, true}};
    for (int i = 0; i < FF_COUNT(parameters); i++)
        FF_TRY(ff_case_add(flow_case, parameters[i], flow_case->rotor_count));
    flow_case->rotors[flow_case->rotor_count++] =
        (ff_rotor){.section = flow_case->section_count - 1};
    FF_SCOPED feflow_airfoil *fitted = NULL;
    vec2 centres[FF_MAX_ROTORS];
    return fit_section(flow_case, flow_case->section_count - 1, centres, &fitted);
}

feflow_status feflow_case_add_cylinder(feflow_case *flow_case, double position, double diameter,
                                       double gap)
{
    FF_REQUIRE(flow_case, true);
    if (flow_case->section_count == 0)
        return FF_FAIL(flow_case, FEFLOW_ERR_STATE, "a cylinder needs an aerofoil to be set into");
    if (flow_case->rotor_count == FF_MAX_ROTORS)
        return FF_FAIL(flow_case, FEFLOW_ERR_LIMIT, "a case has at most %d cylinders",
                       FF_MAX_ROTORS);
    const feflow_case before = *flow_case;
    const feflow_status status = add_cylinder(flow_case, position, diameter, gap);
    if (status != FEFLOW_OK)
        *flow_case = before;
    return status;
}

feflow_status ff_draw_sections(const feflow_case *flow_case, feflow_geometry *geometry)
{
    if (flow_case->section_count == 0)
        return FF_FAIL(flow_case, FEFLOW_ERR_GEOMETRY,
                       "the case 'airfoil' has been given no aerofoil");
    for (int s = 0; s < flow_case->section_count; s++) {
        FF_SCOPED feflow_airfoil *fitted = NULL;
        vec2 centres[FF_MAX_ROTORS];
        FF_TRY(fit_section(flow_case, s, centres, &fitted));
        FF_TRY(feflow_geometry_add_airfoil(geometry, ff_numbered("airfoil", s).text, fitted));
    }
    return FEFLOW_OK;
}

feflow_status ff_pose_sections(const feflow_case *flow_case, vec2 pivot, feflow_problem *problem)
{
    vec2 centres[FF_MAX_ROTORS] = {{0, 0}};
    for (int s = 0; s < flow_case->section_count; s++) {
        FF_SCOPED feflow_airfoil *fitted = NULL;
        FF_TRY(fit_section(flow_case, s, centres, &fitted));
        FF_TRY(feflow_problem_set_wall(problem, ff_numbered("airfoil", s).text));
    }
    for (int r = 0; r < flow_case->rotor_count; r++)
        FF_TRY(feflow_problem_set_rotation(problem, ff_numbered("cylinder", r).text,
                                           -2 * rotor_value(flow_case, "speed", r) /
                                               rotor_value(flow_case, "diameter", r),
                                           ff_at_incidence(flow_case, pivot, centres[r])));
    return FEFLOW_OK;
}
