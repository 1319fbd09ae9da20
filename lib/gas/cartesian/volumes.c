#include "gas/cartesian/volumes.h"

/* A leaf with less gas than this, at either end of the step, is merged. */
static const double least_fraction = 0.45;

enum {
    DRY = -1,
    UNATTACHED = -2
};

static void clear_volumes(void *self)
{
    ff_volumes *volumes = self;
    ff_release(volumes->leaves);
    free(volumes->of_leaf);
    free(volumes->leaf_before);
    free(volumes->leaf_after);
    free(volumes->items);
    free(volumes->faces.items);
    free(volumes->facets.items);
    ff_halo_free(&volumes->halo);
}

/* What is needed only while they are made. */
typedef struct cutting {
    const ff_solids *solids;
    vec2 *centres;     /* Of each leaf's gas. */
    double per_time;   /* Turns a shift in the step into a velocity. */
    ff_opening *sides; /* For each link: at the end, and in the mean. */
    double *means;
    int *hosts;         /* The leaf that each is merged into, which may be itself. */
    FF_LIST(int) loose; /* The open links of leaves that are to be merged. */
} cutting;

static void free_cutting(const cutting *work)
{
    free(work->centres);
    free(work->sides);
    free(work->means);
    free(work->hosts);
    free(work->loose.items);
}

static double box_area(ff_box box)
{
    return (box.high.x - box.low.x) * (box.high.y - box.low.y);
}

static feflow_status cut_leaves(ff_volumes *self, cutting *work)
{
    const ff_leaves *leaves = self->leaves;
    for (int k = 0; k < leaves->count; k++) {
        const ff_box box = leaves->boxes[k];
        const ff_opening after = ff_open_area(work->solids, leaves->items[k], box, true);
        const double before = work->solids->duration > 0
                                  ? ff_open_area(work->solids, leaves->items[k], box, false).size
                                  : after.size;
        if (after.size < -1e-6 * box_area(box))
            return FF_FAIL(self, FEFLOW_ERR_GEOMETRY, "bodies overlap at (%.4g, %.4g)", box.low.x,
                           box.low.y);
        self->leaf_before[k] = ff_max(before, 0);
        self->leaf_after[k] = ff_max(after.size, 0);
        work->centres[k] = after.centre;
        work->hosts[k] = ff_min(before, after.size) >= least_fraction * box_area(box) ? k
                         : before > 0 || after.size > 0                               ? UNATTACHED
                                                                                      : DRY;
    }
    for (int l = 0; l < leaves->links.count; l++) {
        const ff_link link = leaves->links.items[l];
        const int finer = link.leaves[link.finer];
        bool loose = false;
        work->sides[l] = ff_open_side(work->solids, leaves->items[finer], leaves->boxes[finer],
                                      link.axis, !link.finer, true);
        work->means[l] = work->per_time > 0
                             ? ff_open_side(work->solids, leaves->items[finer],
                                            leaves->boxes[finer], link.axis, !link.finer, false)
                                   .size
                             : work->sides[l].size;
        if (work->sides[l].size + work->means[l] <= 0 || link.leaves[!link.finer] < 0)
            continue;
        for (int end = 0; end < 2; end++) { /* Gas may pass through a leaf only during the step. */
            int *host = &work->hosts[link.leaves[end]];
            *host = *host == DRY ? UNATTACHED : *host;
            loose |= *host == UNATTACHED;
        }
        if (loose)
            FF_APPEND(self, work->loose, l);
    }
    return FEFLOW_OK;
}

/* Each loose leaf joins the host of the neighbour to which it is most open. Whether any did. */
static bool attach_round(const ff_leaves *leaves, const cutting *work, double *best, int *chosen)
{
    bool any = false;
    for (int k = 0; k < 2 * work->loose.count; k++) {
        const int l = work->loose.items[k / 2];
        const ff_link link = leaves->links.items[l];
        const int own = link.leaves[k % 2];
        const int host = work->hosts[link.leaves[1 - k % 2]];
        /* Ties go by direction, so that they do not depend on the ranks. */
        const double size =
            (work->sides[l].size + work->means[l]) *
            (1 + 1e-9 * (2 * link.axis + k % 2 +
                         0.1 * (leaves->items[link.leaves[link.finer]].at[!link.axis] % 2)));
        if (work->hosts[own] != UNATTACHED || host < 0 || size <= best[own])
            continue;
        best[own] = size;
        chosen[own] = host;
        any = true;
    }
    for (int k = 0; k < 2 * work->loose.count; k++) {
        const int own = leaves->links.items[work->loose.items[k / 2]].leaves[k % 2];
        work->hosts[own] =
            work->hosts[own] == UNATTACHED && best[own] > 0 ? chosen[own] : work->hosts[own];
    }
    return any;
}

/* A pocket in which no leaf is large enough becomes one volume. */
static feflow_status merge(const ff_volumes *self, const cutting *work)
{
    const ff_leaves *leaves = self->leaves;
    FF_SCRATCH double *best = NULL;
    FF_SCRATCH int *chosen = NULL;
    FF_ALLOCATE(self, best, leaves->count);
    FF_ALLOCATE(self, chosen, leaves->count);
    for (int k = 0; k < leaves->count;) {
        while (attach_round(leaves, work, best, chosen))
            continue;
        for (; k < leaves->count; k++)
            if (work->hosts[k] == UNATTACHED && ff_min(self->leaf_before[k], self->leaf_after[k]) >
                                                    1e-6 * box_area(leaves->boxes[k]))
                break;
        if (k < leaves->count)
            work->hosts[k] = k;
    }
    for (int k = 0; k < leaves->count; k++)
        if (work->hosts[k] == UNATTACHED &&
            self->leaf_before[k] + self->leaf_after[k] > 1e-5 * box_area(leaves->boxes[k]))
            return FF_FAIL(self, FEFLOW_ERR_GEOMETRY,
                           "a closed pocket of gas appears or vanishes at (%.4g, %.4g)",
                           work->centres[k].x, work->centres[k].y);
    return FEFLOW_OK;
}

static feflow_status number_volumes(ff_volumes *self, const cutting *work)
{
    const ff_leaves *leaves = self->leaves;
    ff_halo *halo = &self->halo;
    FF_ALLOCATE(self, halo->starts, halo->ranks + 1);
    for (int rank = 0; rank < halo->ranks; rank++) {
        for (int k = leaves->rank_starts[rank]; k < leaves->rank_starts[rank + 1]; k++)
            self->of_leaf[k] = work->hosts[k] == k ? self->count++ : -1;
        halo->starts[rank + 1] = self->count;
    }
    if (self->count == 0)
        return FF_FAIL(self, FEFLOW_ERR_GEOMETRY, "the bodies fill the whole grid");
    self->first = halo->starts[halo->rank];
    self->end = halo->starts[halo->rank + 1];
    FF_ALLOCATE(self, self->items, self->count);
    for (int k = 0; k < leaves->count; k++) {
        const int host = work->hosts[k];
        if (host < 0)
            continue;
        ff_volume *volume = &self->items[self->of_leaf[k] = self->of_leaf[host]];
        const vec2 size = vec2_sub(leaves->boxes[host].high, leaves->boxes[host].low);
        volume->before += self->leaf_before[k];
        volume->after += self->leaf_after[k];
        volume->centre = vec2_step(volume->centre, self->leaf_after[k], work->centres[k]);
        volume->per_size = (vec2){1 / size.x, 1 / size.y};
    }
    for (int v = 0; v < self->count; v++)
        self->items[v].centre = vec2_scale(1 / self->items[v].after, self->items[v].centre);
    return FEFLOW_OK;
}

static void add_to_fit(ff_fit *fit, vec2 weighted, vec2 way)
{
    fit->rows[0] = vec2_step(fit->rows[0], weighted.x, way);
    fit->rows[1] = vec2_step(fit->rows[1], weighted.y, way);
}

static vec2 velocity_of(const ff_edge *edge, double fraction, double per_time)
{
    return vec2_scale(per_time, vec2_blend(vec2_sub(edge->after[0], edge->before[0]),
                                           vec2_sub(edge->after[1], edge->before[1]), fraction));
}

static double sweep_through(const cutting *work, const ff_face *face, double mean)
{
    if (mean == face->area)
        return 0;
    const ff_foot foot = ff_foot_of(work->solids, face->centre);
    return foot.edge
               ? (mean - face->area) *
                     ff_part(velocity_of(foot.edge, foot.fraction, work->per_time), face->axis)
               : 0;
}

static feflow_status make_faces(ff_volumes *self, const cutting *work)
{
    for (int l = 0; l < self->leaves->links.count; l++) {
        const ff_link link = self->leaves->links.items[l];
        ff_face face = {{0, 0}, link.axis, work->sides[l].size, work->sides[l].centre};
        bool wet = face.area + work->means[l] > 0;
        for (int end = 0; end < 2; end++) {
            face.volumes[end] =
                link.leaves[end] < 0 ? link.leaves[end] : self->of_leaf[link.leaves[end]];
            wet &= link.leaves[end] < 0 || face.volumes[end] >= 0;
        }
        if (!wet || face.volumes[0] == face.volumes[1] ||
            !(ff_owns(self, face.volumes[0]) || ff_owns(self, face.volumes[1])))
            continue;
        face.sweep = sweep_through(work, &face, work->means[l]);
        FF_APPEND(self, self->faces, face);
        for (int end = 0; end < 2 && face.area > 0 && face.volumes[0] >= 0 && face.volumes[1] >= 0;
             end++) {
            ff_volume *own = &self->items[face.volumes[end]];
            const vec2 way = vec2_sub(self->items[face.volumes[!end]].centre, own->centre);
            add_to_fit(&own->fits[0], ff_weighted(own, way), way);
        }
    }
    return FEFLOW_OK;
}

static feflow_status make_facets(ff_volumes *self, const ff_solids *solids, int leaf,
                                 double per_time)
{
    const ff_box box = self->leaves->boxes[leaf];
    const int *starts =
        &solids->starts[0][self->leaves->items[leaf].at[0] >> self->leaves->items[leaf].level];
    ff_volume *volume = &self->items[self->of_leaf[leaf]];
    for (int k = starts[0]; k < starts[1]; k++) {
        const ff_edge *edge = &solids->edges.items[solids->listed[0][k]];
        const vec2 stretch = ff_edge_within(edge, box);
        const vec2 along = vec2_sub(edge->after[1], edge->after[0]);
        if (stretch.x >= stretch.y || vec2_dot(along, along) == 0)
            continue;
        const double middle = (stretch.x + stretch.y) / 2;
        ff_facet facet = {self->of_leaf[leaf],
                          edge,
                          stretch,
                          vec2_step(edge->after[0], middle, along),
                          vec2_right(vec2_unit(along)),
                          velocity_of(edge, middle, per_time),
                          (stretch.y - stretch.x) * vec2_norm(along),
                          0};
        facet.height = ff_max(vec2_dot(vec2_sub(facet.centre, volume->centre), facet.normal),
                              0.1 * (fabs(facet.normal.x) / volume->per_size.x +
                                     fabs(facet.normal.y) / volume->per_size.y));
        FF_APPEND(self, self->facets, facet);

        add_to_fit(&volume->fits[1], ff_facet_weight(volume, &facet),
                   vec2_scale(facet.height, facet.normal));
    }
    return FEFLOW_OK;
}

/* Along a direction in which there is no neighbour, the gradient is then zero. */
static ff_fit inverse_of(ff_fit fit, vec2 per_size)
{
    fit.rows[0].x += 1e-8 / ff_square(per_size.x);
    fit.rows[1].y += 1e-8 / ff_square(per_size.y);
    const double scale = 1 / vec2_cross(fit.rows[0], fit.rows[1]);
    return (ff_fit){{{scale * fit.rows[1].y, -scale * fit.rows[0].y},
                     {-scale * fit.rows[1].x, scale * fit.rows[0].x}}};
}

static void finish_fits(ff_volume *volume)
{
    for (int row = 0; row < 2; row++)
        volume->fits[1].rows[row] = vec2_add(volume->fits[1].rows[row], volume->fits[0].rows[row]);
    for (int k = 0; k < 2; k++)
        volume->fits[k] = inverse_of(volume->fits[k], volume->per_size);
}

feflow_status ff_volumes_create(ff_leaves *leaves, const ff_solids *solids, MPI_Comm communicator,
                                double per_speed, ff_volumes **volumes)
{
    const double per_time = solids->duration > 0 ? per_speed / solids->duration : 0;
    __attribute__((cleanup(free_cutting))) cutting work = {.solids = solids, .per_time = per_time};
    FF_SCOPED ff_volumes *self = NULL;
    FF_NEW(leaves, self, clear_volumes);
    self->leaves = ff_retain(leaves);
    self->halo.communicator = communicator;
    MPI_Comm_rank(communicator, &self->halo.rank);
    MPI_Comm_size(communicator, &self->halo.ranks);
    FF_ALLOCATE(self, self->of_leaf, leaves->count);
    FF_ALLOCATE(self, self->leaf_before, leaves->count);
    FF_ALLOCATE(self, self->leaf_after, leaves->count);
    FF_ALLOCATE(self, work.centres, leaves->count);
    FF_ALLOCATE(self, work.hosts, leaves->count);
    FF_ALLOCATE(self, work.sides, leaves->links.count);
    FF_ALLOCATE(self, work.means, leaves->links.count);
    FF_TRY(cut_leaves(self, &work));
    FF_TRY(merge(self, &work));
    FF_TRY(number_volumes(self, &work));
    FF_TRY(make_faces(self, &work));
    for (int k = 0; k < leaves->count; k++)
        if (ff_owns(self, self->of_leaf[k]) && self->leaf_after[k] < box_area(leaves->boxes[k]))
            FF_TRY(make_facets(self, solids, k, per_time));
    for (int v = self->first; v < self->end; v++)
        finish_fits(&self->items[v]);
    FF_TRY(ff_halo_plan(self));
    *volumes = ff_retain(self);
    return FEFLOW_OK;
}
