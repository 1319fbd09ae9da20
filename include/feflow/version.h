/** The version of these headers. The build reads it from here. */
#ifndef FEFLOW_VERSION_H
#define FEFLOW_VERSION_H

#define FEFLOW_VERSION_MAJOR 0
#define FEFLOW_VERSION_MINOR 1
#define FEFLOW_VERSION_PATCH 0

#endif
