#include "vortex/flow/run.h"

#include <string.h>

feflow_status ff_cloud_reserve(const void *owner, ff_cloud *cloud, int count)
{
    const size_t needed = (size_t)count + 1;
    return ff_reserve(&cloud->at, &cloud->capacities[0], needed, sizeof(vec2)) &&
                   ff_reserve(&cloud->velocity, &cloud->capacities[1], needed, sizeof(vec2)) &&
                   ff_reserve(&cloud->circulation, &cloud->capacities[2], needed, sizeof(double)) &&
                   ff_reserve(&cloud->core, &cloud->capacities[3], needed, sizeof(double))
               ? FEFLOW_OK
               : FF_OUT_OF_MEMORY(owner);
}

/* All but the velocities. */
feflow_status ff_cloud_copy(const void *owner, const ff_cloud *from, ff_cloud *to)
{
    const size_t count = (size_t)from->count;
    FF_TRY(ff_cloud_reserve(owner, to, from->count));
    to->count = from->count;
    memcpy(to->at, from->at, count * sizeof(vec2));
    memcpy(to->circulation, from->circulation, count * sizeof(double));
    memcpy(to->core, from->core, count * sizeof(double));
    return FEFLOW_OK;
}

void ff_cloud_free(const ff_cloud *cloud)
{
    free(cloud->at);
    free(cloud->velocity);
    free(cloud->circulation);
    free(cloud->core);
}

feflow_status ff_flow_allocate(const ff_walls *walls, ff_flow *flow)
{
    FF_ALLOCATE(walls, flow->shed, walls->body_count);
    FF_ALLOCATE(walls, flow->stresses, walls->drawn.count);
    return ff_cloud_reserve(walls, &flow->cloud, 0);
}

void ff_flow_free(const ff_flow *flow)
{
    ff_cloud_free(&flow->cloud);
    free(flow->shed);
    free(flow->stresses);
}
