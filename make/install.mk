# Installing, and the source archive.

PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(abspath $(PREFIX))
HEADERS := $(wildcard include/feflow/*.h)
PC_FILES := $(patsubst pkgconfig/%.in,%,$(wildcard pkgconfig/*.pc.in))
DISTRIBUTED := Makefile README.md CHANGELOG.md LICENSE .ci .clang-format .clang-tidy .gitignore \
               docs examples include lib make pkgconfig tests tools

# Outside the system's folders, a program needs to be told where the library is.
RPATH = $(if $(filter /usr,$(abspath $(PREFIX))),,-Wl$(comma)-rpath$(comma)$${libdir})

.PHONY: install uninstall dist

install: $(SHARED) $(STATIC) $(TOOLS)
	install -d '$(ROOT)/bin' '$(ROOT)/lib/pkgconfig' '$(ROOT)/include/feflow' '$(ROOT)/share/doc/feflow/examples'
	install -m 755 $(TOOLS) '$(ROOT)/bin'
	install -m 644 $(SHARED) $(STATIC) '$(ROOT)/lib'
	set -e; cd '$(ROOT)/lib'; for name in $(LIBRARIES); do \
	    ln -sf lib$$name.so.$(VERSION) lib$$name.so.$(MAJOR); ln -sf lib$$name.so.$(MAJOR) lib$$name.so; \
	done
	install -m 644 $(HEADERS) '$(ROOT)/include/feflow'
	install -m 644 README.md CHANGELOG.md LICENSE '$(ROOT)/share/doc/feflow'
	install -m 644 $(wildcard examples/*.*) '$(ROOT)/share/doc/feflow/examples'
	cp -R docs '$(ROOT)/share/doc/feflow'
	@set -e; for file in $(PC_FILES); do \
	    sed -e 's|@PREFIX@|$(abspath $(PREFIX))|' -e 's|@VERSION@|$(VERSION)|' -e 's|@RPATH@|$(RPATH)|' \
	        -e 's|@DEPENDENCY_LIBS@|$(strip $(DEPENDENCY_LIBS))|' -e 's|@PETSC_LIBS@|$(strip $(PETSC_LIBS))|' \
	        -e 's|@P4EST_LIBS@|$(strip $(P4EST_LIBS))|' \
	        -e 's|@OPENMP@|$(filter -f%,$(OPENMP))|' -e 's|@PETSC_CFLAGS@|$(subst -isystem ,-I,$(strip $(PETSC_CFLAGS)))|' \
	        pkgconfig/$$file.in > '$(ROOT)/lib/pkgconfig/'$$file; \
	done

uninstall:
	rm -f $(foreach tool,$(notdir $(TOOLS)),'$(ROOT)/bin/$(tool)')
	rm -f $(foreach file,$(notdir $(SHARED) $(STATIC)) $(LIBRARIES:%=lib%.so.$(MAJOR)) $(LIBRARIES:%=lib%.so),'$(ROOT)/lib/$(file)')
	rm -f $(foreach file,$(PC_FILES),'$(ROOT)/lib/pkgconfig/$(file)')
	rm -rf '$(ROOT)/include/feflow' '$(ROOT)/share/doc/feflow'

dist:
	@mkdir -p $(BUILD)
	tar --sort=name --owner=0 --group=0 --numeric-owner --transform 's|^|libfeflow-$(VERSION)/|' \
	    -czf $(BUILD)/libfeflow-$(VERSION).tar.gz $(DISTRIBUTED)
