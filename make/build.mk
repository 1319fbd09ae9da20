# The libraries, the tools and the examples.

objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
COMPANIONS := gas vortex
LIBRARIES := feflow $(addprefix feflow-,$(COMPANIONS))
objects_in = $(call objects_of,$(sort $(wildcard lib/$(1)/*.c lib/$(1)/*/*.c)))
COMPANION_OBJECTS := $(foreach name,$(COMPANIONS),$(call objects_in,$(name)))
LIB_OBJECTS := $(call objects_in,*)
CORE_OBJECTS := $(filter-out $(COMPANION_OBJECTS),$(LIB_OBJECTS))
# Private helpers that use only the public API. Each companion has its own hidden copy of them.
HELPER_OBJECTS := $(call objects_of,$(addprefix lib/,context/object.c context/text.c context/file.c context/report.c \
    context/anderson.c output/bytes.c))
TOOL_OBJECTS := $(call objects_of,$(sort $(wildcard tools/*/*.c)))
TOOLS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(wildcard tools/*.c))
EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))
SHARED := $(LIBRARIES:%=$(BUILD)/lib/lib%.so.$(VERSION))
STATIC := $(LIBRARIES:%=$(BUILD)/lib/lib%.a)
USE_SHARED = -L$(BUILD)/lib -Wl,--as-needed $(COMPANIONS:%=-lfeflow-%) -lfeflow -Wl,-rpath,'$$ORIGIN/../lib'

.PHONY: all study clean always
.SECONDARY:
.SECONDEXPANSION:
.DELETE_ON_ERROR:

all: $(SHARED) $(STATIC) $(TOOLS) $(EXAMPLES)

# Changes only when the flags do, which then rebuilds everything.
$(BUILD)/flags: always
	@mkdir -p $(@D)
	@echo '$(COMPILE) $(LINK) $(DEPENDENCY_LIBS)' | cmp -s - $@ || echo '$(COMPILE) $(LINK) $(DEPENDENCY_LIBS)' > $@

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call say,CC,$<) $(COMPILE) $(KERNEL_FLAGS) -MMD -MP -c $< -o $@

# The companions' kernels are plain loops, which the compiler vectorises and OpenMP shares out.
$(COMPANION_OBJECTS) $(COMPANION_OBJECTS:$(BUILD)/obj/%.o=$(BUILD)/lint/%.ok): KERNEL_FLAGS := $(VECTORISE) $(OPENMP)

# A library is never unloaded, since PETSc, OpenMP and exit() keep pointers to its functions.
define link_shared
@mkdir -p $(@D)
$(call say,LINK,$@) $(LINK) -shared -Wl,-z,nodelete -Wl,-soname,$(@F:.$(VERSION)=.$(MAJOR)) \
    -Wl,--version-script=make/exports.map $(filter %.o,$^) $(1) -o $@
@ln -sf $(@F) $(@:.$(VERSION)=.$(MAJOR)) && ln -sf $(@F:.$(VERSION)=.$(MAJOR)) $(@:.$(VERSION)=)
endef

# One object with only the public names global, so that no private name can clash with a host's.
define archive
@mkdir -p $(@D)
@$(LD) -r $^ -o $(BUILD)/obj/$(@F:.a=.o) && $(OBJCOPY) --wildcard -G 'feflow_*' $(BUILD)/obj/$(@F:.a=.o)
$(call say,AR,$@) rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/$(@F:.a=.o)
endef

$(firstword $(SHARED)): $(CORE_OBJECTS) make/exports.map
	$(call link_shared,$(DEPENDENCY_LIBS))

$(BUILD)/lib/libfeflow-%.so.$(VERSION): $$(call objects_in,$$*) $(HELPER_OBJECTS) $(firstword $(SHARED))
	$(call link_shared,-L$(@D) -lfeflow -Wl$(comma)-rpath$(comma)'$$ORIGIN' $(OPENMP) -Wl$(comma)--as-needed $(P4EST_LIBS) $(DEPENDENCY_LIBS))

$(firstword $(STATIC)): $(CORE_OBJECTS)
	$(archive)

$(BUILD)/lib/libfeflow-%.a: $$(call objects_in,$$*) $(HELPER_OBJECTS)
	$(archive)

$(BUILD)/obj/tools.a: $(TOOL_OBJECTS)
	@rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(BUILD)/obj/tools.a $(SHARED)
	@mkdir -p $(@D)
	$(call say,LINK,$@) $(LINK) $< $(BUILD)/obj/tools.a $(USE_SHARED) $(MPI_LIBS) -ldl -lm -o $@

$(BUILD)/examples/%: $(BUILD)/obj/examples/%.o $(SHARED)
	@mkdir -p $(@D)
	$(call say,LINK,$@) $(LINK) $< $(USE_SHARED) $(PETSC_LIBS) -lm -o $@

study: $(BUILD)/bin/feflow-study
	$< --out $(BUILD)/study $(STUDY_FLAGS)

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
