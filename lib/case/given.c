/* A case round a shape and a problem that the caller gives. */
#include "case/case.h"

static feflow_status draw_given(const feflow_case *self, feflow_geometry *geometry)
{
    const feflow_geometry *given = self->outline->geometry;
    const double turn = ff_case_turn(self);
    if (turn != 0 && given->loops.count == 1)
        return FF_FAIL(self, FEFLOW_ERR_GEOMETRY,
                       "alpha turns the bodies inside the fluid, and there are none");
    FF_ASSIGN(geometry->names, NULL);
    FF_TRY(ff_names_copy(given->names, &geometry->names));
    for (int l = 0; l < given->loops.count; l++) {
        const ff_loop loop = given->loops.items[l];
        for (int i = 0; i < loop.count; i++) {
            ff_curve curve = given->curves.items[loop.first + i];
            if (turn != 0 && l != self->outline->outer_loop) {
                curve.origin = ff_at_incidence(self, self->problem->moment_centre, curve.origin);
                curve.axis = ff_at_incidence(self, (vec2){0, 0}, curve.axis);
            }
            FF_TRY(ff_geometry_append(geometry, curve));
        }
        FF_TRY(ff_geometry_end_loop(geometry));
    }
    return FEFLOW_OK;
}

static double speed_of(const feflow_problem *problem, const ff_rotor *rotor)
{
    return -problem->conditions.items[rotor->condition].amount * rotor->radius /
               problem->reference_speed +
           0.0;
}

/* `problem` comes as a copy of the given one. What has not been changed keeps all its digits. */
static feflow_status pose_given(const feflow_case *self, feflow_problem *problem)
{
    problem->viscosity *= ff_reynolds(problem) / ff_case_value(self, "re");
    for (int r = 0; r < self->rotor_count; r++) {
        const ff_rotor *rotor = &self->rotors[r];
        ff_condition *rotation = &problem->conditions.items[rotor->condition];
        const double speed = ff_case_value(self, ff_numbered("speed", r).text);
        if (speed != speed_of(problem, rotor))
            rotation->amount = -speed * problem->reference_speed / rotor->radius;
        if (rotor->turns_with_alpha && ff_case_turn(self) != 0)
            rotation->centre = ff_at_incidence(self, problem->moment_centre, rotation->centre);
    }
    return FEFLOW_OK;
}

static feflow_status find_rotors(feflow_case *self)
{
    const feflow_geometry *geometry = self->outline->geometry;
    const feflow_problem *problem = self->problem;
    FF_SCRATCH int *conditions = NULL;
    FF_TRY(ff_problem_resolve(problem, geometry->names, true, &conditions));
    for (int c = 0; c < problem->conditions.count && self->rotor_count < FF_MAX_ROTORS; c++)
        for (int i = 0;
             i < self->outline->polygon.count && problem->conditions.items[c].kind == FF_ROTATION;
             i++) {
            const ff_segment *segment = &self->outline->polygon.items[i];
            if (conditions[geometry->curves.items[segment->curve].patch] != c)
                continue;
            const ff_rotor rotor = {
                0, c, vec2_distance(segment->start, problem->conditions.items[c].centre),
                segment->loop != self->outline->outer_loop};
            ff_parameter speed = FF_SPEED;
            speed.value = speed_of(problem, &rotor);
            FF_TRY(ff_case_add(self, speed, self->rotor_count));
            self->rotors[self->rotor_count++] = rotor;
            break;
        }
    return FEFLOW_OK;
}

static feflow_status create(const ff_outline *outline, const feflow_mesh *mesh,
                            const feflow_problem *problem, feflow_case **flow_case)
{
    static const ff_parameter parameters[] = {FF_REYNOLDS(1), FF_ALPHA, {"", 0, 0, 0, 0, false}};
    static const ff_family family = {"given", parameters, draw_given, pose_given};
    FF_SCOPED feflow_case *self = NULL;
    FF_TRY(ff_case_create(FF_CONTEXT(outline), &family, &self));
    self->outline = ff_retain(outline);
    self->mesh = ff_retain(mesh);
    FF_TRY(feflow_problem_copy(problem, &self->problem));
    FF_TRY(feflow_case_set(self, "re", ff_reynolds(problem)));
    FF_TRY(feflow_case_set(self, "alpha", problem->alpha));
    FF_TRY(find_rotors(self));
    *flow_case = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_case_create_from_geometry(const feflow_geometry *geometry,
                                               const feflow_problem *problem,
                                               feflow_case **flow_case)
{
    FF_REQUIRE(geometry, problem && flow_case);
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(ff_outline_create(geometry, &outline));
    return create(outline, NULL, problem, flow_case);
}

feflow_status feflow_case_create_from_mesh(const feflow_mesh *mesh, const feflow_problem *problem,
                                           feflow_case **flow_case)
{
    FF_REQUIRE(mesh, problem && flow_case);
    return create(mesh->outline, mesh, problem, flow_case);
}
