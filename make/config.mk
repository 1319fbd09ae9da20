# The version, the dependencies and the flags.

BUILD ?= build
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
JOBS := $(shell nproc 2>/dev/null || echo 1)
ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS))$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(JOBS)
endif

version_part = $(shell sed -n 's/^.define FEFLOW_VERSION_$(1) //p' include/feflow/version.h)
MAJOR := $(call version_part,MAJOR)
VERSION := $(MAJOR).$(call version_part,MINOR).$(call version_part,PATCH)

comma := ,
PC_FOLDERS := $(if $(PETSC_DIR),$(PETSC_DIR)/$(PETSC_ARCH)/lib/pkgconfig:)$(if $(SLEPC_DIR),$(SLEPC_DIR)/$(PETSC_ARCH)/lib/pkgconfig:)
pkg = $(shell PKG_CONFIG_PATH='$(PC_FOLDERS)$(PKG_CONFIG_PATH)' pkg-config $(1) 2>/dev/null)
found = $(if $(call pkg,--modversion $(1)),$(1))
# Warnings in other people's headers are not ours to mend.
includes = $(patsubst -I%,-isystem %,$(filter -I%,$(call pkg,--cflags $(1))))

PETSC := $(firstword $(call found,PETSc) $(call found,petsc))
# An MPI compiler wrapper brings its own flags.
MPI := $(if $(findstring mpi,$(notdir $(CC))),,$(firstword $(call found,mpi-c) $(call found,mpich) $(call found,ompi)))
# The system's SLEPc suits only the system's PETSc.
SLEPC ?= $(if $(PETSC_DIR),$(if $(SLEPC_DIR),yes,no),yes)
SLEPC_PACKAGE := $(if $(filter yes,$(SLEPC)),$(firstword $(call found,SLEPc) $(call found,slepc)))

ifneq ($(filter-out help clean dist uninstall format,$(or $(MAKECMDGOALS),all)),)
ifneq ($(if $(PETSC_DIR),$(if $(wildcard $(PETSC_DIR)/$(PETSC_ARCH)/lib/pkgconfig/[Pp]*.pc),,missing)),)
$(error PETSC_DIR has no lib/pkgconfig/PETSc.pc; set PETSC_ARCH too for a build in place)
endif
ifneq ($(if $(GMSH_DIR),$(if $(wildcard $(GMSH_DIR)/include/gmshc.h),,missing)),)
$(error GMSH_DIR has no include/gmshc.h)
endif
ifeq ($(and $(PETSC),$(call found,gsl)),)
$(error pkg-config finds no PETSc or no GSL; run `make deps`, or set PETSC_DIR)
endif
endif

MPI_CFLAGS := $(if $(MPI),$(call includes,$(MPI)))
MPI_LIBS := $(if $(MPI),$(call pkg,--libs $(MPI)))
PETSC_CFLAGS := $(call includes,$(PETSC)) $(MPI_CFLAGS)
with_rpath = $(1) $(if $(2),$(patsubst -L%,-Wl$(comma)-rpath$(comma)%,$(filter -L%,$(1))))
PETSC_LIBS := $(call with_rpath,$(call pkg,--libs $(PETSC)),$(PETSC_DIR)) $(MPI_LIBS)
DEPENDENCY_CFLAGS := $(PETSC_CFLAGS) $(call includes,gsl) $(patsubst %,-isystem %/include,$(GMSH_DIR) $(P4EST_DIR)) \
                     $(if $(SLEPC_PACKAGE),-DFF_HAVE_SLEPC $(call includes,$(SLEPC_PACKAGE)))
# Gmsh has the most symbols to bind, so a program loads sooner with it first.
DEPENDENCY_LIBS := $(call with_rpath,$(if $(GMSH_DIR),-L$(abspath $(GMSH_DIR))/lib) -lgmsh,$(GMSH_DIR)) \
                   $(if $(SLEPC_PACKAGE),$(call with_rpath,$(call pkg,--libs $(SLEPC_PACKAGE)),$(SLEPC_DIR))) \
                   $(PETSC_LIBS) $(call pkg,--libs gsl) -ldl -lm

# Only libfeflow-gas needs it.
P4EST_LIBS := $(call with_rpath,$(if $(P4EST_DIR),-L$(abspath $(P4EST_DIR))/lib) -lp4est -lsc,$(P4EST_DIR))

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
            -Wold-style-definition -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla \
            -Wno-missing-field-initializers
LANGUAGE := -std=c11 -D_GNU_SOURCE -Iinclude -Ilib -Itools -Itests $(DEPENDENCY_CFLAGS)
CODEGEN := -fPIC -fvisibility=hidden -fno-math-errno -ffp-contract=fast
# Without OpenMP the companions run on one thread.
OPENMP ?= $(if $(shell echo 'int main(void){return 0;}' | $(CC) -fopenmp -x c - -o /dev/null 2>&1),-Wno-unknown-pragmas,-fopenmp)
VECTORISE := $(if $(filter -O2,$(CFLAGS)),-O3) -fno-trapping-math
COMPILE := $(CC) $(LANGUAGE) $(WARNINGS) $(CODEGEN) $(CPPFLAGS) $(CFLAGS)
LINK := $(CC) $(CFLAGS) $(LDFLAGS)

# Prints one short line for a command; V=1 prints the command.
say = $(if $(V),,@printf '  %-7s %s\n' '$(1)' '$(2)';)
