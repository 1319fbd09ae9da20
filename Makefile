# `make help` lists the targets and the settings.

PACKAGES := build-essential pkg-config libpetsc-real-dev libslepc-real-dev libopenblas-dev \
            libgmsh-dev libgsl-dev libp4est-dev openmpi-bin gnuplot-nox fonts-dejavu-core libcmocka-dev \
            gfortran python3-meshio locales clang-format clang-tidy

.DEFAULT_GOAL := all
.PHONY: help deps

define HELP
Targets
  deps        install the Debian packages; may precede any other target
  all         build the libraries, tools and examples in build/
  study       run the rotating-cylinder study and write build/study/report.html
  check       run the tests (ONLY=pattern picks some)
  validate    run the long comparisons with exact and published values
  bench       time the tools against FreeFEM (needs the package freefem++)
  lint        check the format, run clang-tidy, and compile with warnings as errors
  format      rewrite the sources in the project's format
  sanitize    run the tests under the address and undefined-behaviour sanitizers
  fuzz        fuzz each file reader for FUZZ_SECONDS (needs clang and libclang-rt-dev)
  abi-check   compare the ABI with the recorded one (needs abigail-tools)
  abi-record  record the present ABI, at a release
  install, uninstall, dist, clean

Settings
  CC, CFLAGS, CPPFLAGS, LDFLAGS    the compiler and its flags
  PREFIX, DESTDIR                  where to install; /usr/local by default
  PETSC_DIR, PETSC_ARCH, SLEPC_DIR builds to use in place of the system's; SLEPC=no leaves it out
  GMSH_DIR, P4EST_DIR              a Gmsh SDK folder and a p4est one, with include/ and lib/
  BUILD                            the output folder; build by default
  STUDY_FLAGS                      more flags for feflow-study
endef
export HELP

help:
	@echo "$$HELP"

deps:
	@missing=$$(for package in $(PACKAGES); do \
	    dpkg-query -W -f '$${Status}\n' $$package 2>/dev/null | grep -q 'ok installed' || echo $$package; \
	done); \
	if [ -z "$$missing" ]; then echo "All packages are installed."; exit 0; fi; \
	command -v apt-get >/dev/null || { echo "make deps needs apt-get; install the like of:" $$missing >&2; exit 1; }; \
	sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	$$sudo apt-get update && \
	$$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing

ifeq ($(filter deps,$(MAKECMDGOALS)),)
include make/config.mk make/build.mk make/test.mk make/harden.mk make/install.mk
else
# The flags depend on what is installed, so a fresh make reads them once deps is done.
LATER := $(filter-out deps help,$(MAKECMDGOALS))
.PHONY: after-deps $(LATER)
after-deps: deps
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS))$(filter clean,$(LATER)),,-j$$(nproc)) $(LATER)
$(LATER): after-deps ; @:
endif
