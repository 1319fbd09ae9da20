# The libraries, the tools and the examples.

objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
LIB_OBJECTS := $(call objects_of,$(sort $(wildcard lib/*/*.c)))
TOOL_OBJECTS := $(call objects_of,$(sort $(wildcard tools/*/*.c)))
TOOLS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(wildcard tools/*.c))
EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))
SONAME := libfeflow.so.$(MAJOR)
SHARED := $(BUILD)/lib/libfeflow.so.$(VERSION)
STATIC := $(BUILD)/lib/libfeflow.a
USE_SHARED = -L$(BUILD)/lib -lfeflow -Wl,-rpath,'$$ORIGIN/../lib' -Wl,--as-needed

.PHONY: all study clean always
.SECONDARY:
.DELETE_ON_ERROR:

all: $(SHARED) $(STATIC) $(TOOLS) $(EXAMPLES)

# Changes only when the flags do, which then rebuilds everything.
$(BUILD)/flags: always
	@mkdir -p $(@D)
	@echo '$(COMPILE) $(LINK) $(DEPENDENCY_LIBS)' | cmp -s - $@ || echo '$(COMPILE) $(LINK) $(DEPENDENCY_LIBS)' > $@

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call say,CC,$<) $(COMPILE) -MMD -MP -c $< -o $@

# It is never unloaded, since PETSc and exit() keep pointers to its functions.
$(SHARED): $(LIB_OBJECTS) make/exports.map
	@mkdir -p $(@D)
	$(call say,LINK,$@) $(LINK) -shared -Wl,-z,nodelete -Wl,-soname,$(SONAME) -Wl,--version-script=make/exports.map \
	    $(LIB_OBJECTS) $(DEPENDENCY_LIBS) -o $@
	@ln -sf $(@F) $(@D)/$(SONAME) && ln -sf $(SONAME) $(@D)/libfeflow.so

# One object with only the public names global, so that no private name can clash with a host's.
$(STATIC): $(LIB_OBJECTS)
	@mkdir -p $(@D)
	@$(LD) -r $^ -o $(BUILD)/obj/feflow.o && $(OBJCOPY) --wildcard -G 'feflow_*' $(BUILD)/obj/feflow.o
	$(call say,AR,$@) rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/feflow.o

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
