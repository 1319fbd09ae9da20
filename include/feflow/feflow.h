/** All of libfeflow, except <feflow/mpi.h> and <feflow/petsc.h>, which need outside headers. */
#ifndef FEFLOW_H
#define FEFLOW_H

#include <feflow/adapt.h>
#include <feflow/airfoil.h>
#include <feflow/assembly.h>
#include <feflow/average.h>
#include <feflow/branch.h>
#include <feflow/case.h>
#include <feflow/context.h>
#include <feflow/dataset.h>
#include <feflow/design.h>
#include <feflow/element.h>
#include <feflow/estimator.h>
#include <feflow/field.h>
#include <feflow/forces.h>
#include <feflow/geometry.h>
#include <feflow/mesh.h>
#include <feflow/motion.h>
#include <feflow/optimizer.h>
#include <feflow/output.h>
#include <feflow/problem.h>
#include <feflow/solver.h>
#include <feflow/stability.h>
#include <feflow/statistics.h>
#include <feflow/study.h>
#include <feflow/table.h>
#include <feflow/unsteady.h>

#endif
