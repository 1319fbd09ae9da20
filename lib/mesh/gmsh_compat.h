/* Every difference between the C interfaces of Gmsh 4.8 and later SDKs. */
#ifndef FF_GMSH_COMPAT_H
#define FF_GMSH_COMPAT_H

#include <dlfcn.h>
#include <gmshc.h>
#include <stdbool.h>

#define FF_GMSH_SINCE(minor) (GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= (minor))

#if !FF_GMSH_SINCE(8)
#error "libfeflow needs Gmsh 4.8 or later"
#endif

#if FF_GMSH_SINCE(9)
#define FF_GMSH_SIZE_PARAMETERS \
    int dim, int tag, double x, double y, double z, double lc, void *data
#define FF_GMSH_SIZE_IGNORE_OTHERS ((void)dim, (void)tag, (void)z, (void)lc)
#define FF_GMSH_INITIALIZE(error) gmshInitialize(0, NULL, 0, 0, error)
#else
#define FF_GMSH_SIZE_PARAMETERS int dim, int tag, double x, double y, double z, void *data
#define FF_GMSH_SIZE_IGNORE_OTHERS ((void)dim, (void)tag, (void)z)
#define FF_GMSH_INITIALIZE(error) gmshInitialize(0, NULL, 0, error)
#endif

static inline bool ff_gmsh_is_running(void)
{
#if FF_GMSH_SINCE(11)
    int error = 0;
    return gmshIsInitialized(&error) != 0;
#else
    /* Asking through the interface prints an error. But Gmsh has a model exactly while it runs, and
     * its std::vector of models starts with a pointer to the first and one past the last. */
    void *const *models = dlsym(RTLD_DEFAULT, "_ZN6GModel4listE");
    return models && models[0] != models[1];
#endif
}

#endif
