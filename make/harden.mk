# Sanitizers, fuzzing and the ABI. The first two build again in folders of their own.

SANITIZED := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_SECONDS ?= 60
FUZZERS := $(call chosen,$(call programs_in,tests/fuzz/*.c))
CORPUS := $(BUILD)/corpus
ABI := $(LIBRARIES:%=$(BUILD)/%.abi)

.PHONY: sanitize fuzz fuzz-programs abi-check abi-record

# A finding has an exit status of its own, so that no test takes it for the 1 or 2 that it expects.
sanitize: $(BUILD)/obj/tests/sanitize/foreign_leaks.o
	@ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
	LSAN_OPTIONS='suppressions="$(abspath tests/sanitize/leaks.supp)":print_suppressions=0' \
	    $(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize LOCALES=$(LOCALES) CFLAGS='$(SANITIZED)' \
	    LDFLAGS='$(LDFLAGS) $<' check-programs
	@echo "All tests passed under the sanitizers."

fuzz:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=clang \
	    CFLAGS='$(SANITIZED) -fsanitize=fuzzer-no-link' fuzz-programs

$(call programs_in,tests/fuzz/*.c): $(BUILD)/tests/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LINK,$@) $(LINK) -fsanitize=fuzzer $^ $(P4EST_LIBS) $(DEPENDENCY_LIBS) $(OPENMP) -o $@

$(CORPUS)/seeded: $(BUILD)/tests/fuzz/seeds/write
	@mkdir -p $(addprefix $(@D)/,$(notdir $(basename $(wildcard tests/fuzz/*.c))))
	@cp tests/unit/output/version1.restart $(@D)/restart
	@cd $(@D) && ASAN_OPTIONS=detect_leaks=0 $(abspath $<) && touch seeded

# The corpus grows from run to run. An input that fails is left beside the log. The timeout is long
# because a slender outline is refused only at its limit of segments.
$(FUZZERS:=.fuzzed): $(BUILD)/tests/fuzz/%.fuzzed: $(BUILD)/tests/fuzz/% $(CORPUS)/seeded always
	@mkdir -p $<.work
	$(call say,FUZZ,$*) cd $<.work && \
	    $(abspath $<) -max_total_time=$(FUZZ_SECONDS) -timeout=120 $(abspath $(CORPUS))/$* > log 2>&1 || \
	    { tail -n 60 log; echo "The input is in $<.work"; exit 1; }
	@tail -n 1 $<.work/log

fuzz-programs: $(FUZZERS:=.fuzzed)

# Only what the public headers show, and nothing of the machine or the folder.
$(ABI): $(BUILD)/%.abi: $(BUILD)/lib/lib%.so.$(VERSION) make/abi.suppr
	@readelf -S $< | grep -q debug_info || { echo "The ABI is read from debugging data: add -g to CFLAGS." >&2; exit 1; }
	$(call say,ABI,$@) abidw --suppressions make/abi.suppr --exported-interfaces-only \
	    --drop-undefined-syms --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed \
	    --no-architecture --no-parameter-names --type-id-style hash --out-file $@ $<

abi-check: $(ABI)
	set -e; for file in $(^F); do abidiff --no-added-syms tests/package/$$file $(BUILD)/$$file; done
	@echo "The ABI keeps all that was recorded."

abi-record: $(ABI)
	cp $^ tests/package
