# Tests, validation, benchmarks and lint.

programs_in = $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard $(1))))
chosen = $(if $(ONLY),$(foreach program,$(1),$(if $(findstring $(ONLY),$(program)),$(program))),$(1))
UNIT_TESTS := $(call chosen,$(call programs_in,tests/unit/*/*.c))
TOOL_TESTS := $(call chosen,$(call programs_in,tests/tools/*.c))
VALIDATIONS := $(call chosen,$(call programs_in,tests/validation/*.c))
SCRIPT_TESTS := $(call chosen,$(sort $(wildcard tests/package/*.sh)))
SUPPORT_OBJECTS := $(call objects_of,$(wildcard tests/support/*.c))
LOCALES ?= $(BUILD)/locale
# Debian's own, which sees the package python3-meshio.
PYTHON ?= /usr/bin/python3
CMOCKA_LIBS = $(or $(call pkg,--libs cmocka),-lcmocka)

# One thread per process, and an MPI that starts quickly and may run as root in a container.
TEST_ENVIRONMENT := FEFLOW_BUILD='$(abspath $(BUILD))' LOCPATH='$(abspath $(LOCALES))' PYTHON='$(PYTHON)' \
    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 \
    OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_plm=isolated \
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

.PHONY: check check-programs validate bench lint format

# Tests link the objects themselves, so that they can reach private functions too.
$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(SUPPORT_OBJECTS) $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@) $(LINK) $^ $(P4EST_LIBS) $(DEPENDENCY_LIBS) $(OPENMP) $(CMOCKA_LIBS) -o $@

# Each program's output is kept together, also when several run at once.
$(BUILD)/tests/%.log: $(BUILD)/tests/% always
	@$(TEST_ENVIRONMENT) $< > $@.part 2>&1; status=$$?; mv $@.part $@; cat $@; exit $$status

$(TOOL_TESTS:=.log) $(VALIDATIONS:=.log): $(TOOLS) $(EXAMPLES)

# A locale with a decimal comma. Few systems have it installed, and Latin-1 is the quickest to make.
$(LOCALES)/de_DE/LC_NUMERIC:
	@mkdir -p $(LOCALES)
	$(call say,LOCALE,$(@D)) localedef -i de_DE -f ISO-8859-1 $(abspath $(@D))

$(BUILD)/tests/unit/context/locale.log: $(LOCALES)/de_DE/LC_NUMERIC

check-programs: $(UNIT_TESTS:=.log) $(TOOL_TESTS:=.log)

check: check-programs $(if $(SCRIPT_TESTS),all)
	@set -e; for script in $(SCRIPT_TESTS); do \
	    echo "$$script"; $(TEST_ENVIRONMENT) CC='$(CC)' bash $$script; \
	done
	@echo "All tests passed."

validate: $(VALIDATIONS:=.log)

# The same kernels, for the same processor, without the vector unit.
$(BUILD)/scalar/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call say,CC,$<) $(COMPILE) $(VECTORISE) $(OPENMP) -fno-tree-vectorize -c $< -o $@

$(COMPANION_OBJECTS:$(BUILD)/obj/%=$(BUILD)/scalar/%): $(BUILD)/scalar/%: $(BUILD)/obj/%

$(BUILD)/tests/bench/%-scalar: $(BUILD)/obj/tests/bench/%.o $(SUPPORT_OBJECTS) $(CORE_OBJECTS) \
                               $(COMPANION_OBJECTS:$(BUILD)/obj/%=$(BUILD)/scalar/%)
	$(call say,LINK,$@) $(LINK) $^ $(P4EST_LIBS) $(DEPENDENCY_LIBS) $(OPENMP) $(CMOCKA_LIBS) -o $@

# The tools run as a user's would, without the tests' settings for MPI.
bench: $(TOOLS) $(call programs_in,tests/bench/*.c) $(BUILD)/tests/bench/stall-scalar
	@OPENBLAS_NUM_THREADS=1 $(PYTHON) tests/bench/run.py $(BUILD) $(ONLY)

C_FILES := $(shell find include lib tools examples tests -name '*.[ch]' -o -name '*.cpp' | sort)
LINTED := $(patsubst %.c,$(BUILD)/lint/%.ok,$(call chosen,$(filter %.c,$(C_FILES))))

$(BUILD)/lint/%.ok: %.c .clang-tidy $(BUILD)/flags
	@mkdir -p $(@D)
	$(call say,LINT,$<) $(COMPILE) $(filter-out -O3,$(KERNEL_FLAGS)) -Werror -MMD -MP -MT $@ -MF $(@:.ok=.d) -c $< -o /dev/null
	@clang-tidy --quiet $< -- $(LANGUAGE) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint: $(LINTED)
	$(call say,FORMAT,all sources) clang-format --dry-run --Werror $(call chosen,$(C_FILES))

format:
	$(call say,FORMAT,all sources) clang-format -i $(call chosen,$(C_FILES))

-include $(shell find $(BUILD)/lint -name '*.d' 2>/dev/null)
