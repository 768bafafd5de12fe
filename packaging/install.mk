# The library as others get it: installed, as an archive, and as a wheel. docs/installing.md describes each.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DOCDIR ?= $(PREFIX)/share/doc/dhc
PYTHON ?= python3

HEADERS = $(wildcard include/*.h include/*.hpp) $(FEATURES_HEADER)
LICENCES := $(wildcard LICENSE-*)
# Windows looks for a DLL beside programs, and links through its import library.
SHARED_DIR = $(if $(IMPORT_FILE),$(BINDIR),$(LIBDIR))

.PHONY: features-header install uninstall dist wheel

# It is written with the library, as `make install` is not told the features again.
FEATURES_HEADER := $(RELEASE_DIR)/dhc_features.h
lib: features-header
features-header:
	@mkdir -p $(RELEASE_DIR)
	@rm -f $(RELEASE_DIR)/lib.stamp
	@CARGO='$(CARGO)' packaging/write-features-header '$(BASE_FEATURES) $(FEATURES)' >$(FEATURES_HEADER)

# No toolchain has a compiled `core` for Xtensa. Espressif's has its source, and takes the unstable flag that builds it.
ifeq ($(ARCHITECTURE),xtensa)
export CARGO_UNSTABLE_BUILD_STD := core
.PHONY: xtensa-toolchain
features-header: xtensa-toolchain
xtensa-toolchain:
	@test -d "$$($(RUSTC) -Zunstable-options --print sysroot 2>/dev/null)/lib/rustlib/src/rust/library/core" || { \
		echo "Xtensa needs Espressif's Rust toolchain, which rustup does not offer. Run 'cargo install espup --locked'" \
			"and 'espup install', and then make with RUSTUP_TOOLCHAIN=esp." >&2; false; }
endif

PC_PREFIX = $(PREFIX)
PC_LIBDIR = $(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))
PC_INCLUDEDIR = $(patsubst $(PREFIX)/%,$${prefix}/%,$(INCLUDEDIR))
# Without a shared library, every link is a static one.
PC_LIBS = $(if $(SHARED_FILE),,$(SYSTEM_LIBS))
POINTER_BITS = $(shell sed -n 's/^target_pointer_width="\(.*\)"/\1/p' $(RELEASE_DIR)/lib.stamp)
TEMPLATE_VARIABLES := VERSION POINTER_BITS LIBDIR INCLUDEDIR SHARED_DIR PC_PREFIX PC_LIBDIR PC_INCLUDEDIR PC_LIBS \
	STATIC_FILE SHARED_FILE IMPORT_FILE SONAME SYSTEM_LIBS

# $(call install_template,NAME,FOLDER) fills in packaging/NAME.in and puts it in LIBDIR/FOLDER.
install_template = @sed $(foreach name,$(TEMPLATE_VARIABLES),-e 's|@$(name)@|$($(name))|g') \
	packaging/$(1).in >"$(DESTDIR)$(LIBDIR)/$(2)/$(1)" && chmod 644 "$(DESTDIR)$(LIBDIR)/$(2)/$(1)"

install: $(RELEASE_DIR)/lib.stamp
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(DOCDIR)" "$(DESTDIR)$(SHARED_DIR)" \
		"$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(LIBDIR)/cmake/dhc"
	install -m 644 $(HEADERS) "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(LICENCES) "$(DESTDIR)$(DOCDIR)"
	install -m 644 $(addprefix $(RELEASE_DIR)/,$(STATIC_FILE) $(IMPORT_FILE)) "$(DESTDIR)$(LIBDIR)"
ifneq ($(SHARED_FILE),)
	install -m 755 $(RELEASE_DIR)/$(BUILT_SHARED) "$(DESTDIR)$(SHARED_DIR)/$(SHARED_FILE)"
endif
ifneq ($(SONAME),)
	ln -sf $(SHARED_FILE) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(BUILT_SHARED)"
endif
	$(call install_template,dhc.pc,pkgconfig)
	$(call install_template,dhcConfig.cmake,cmake/dhc)
	$(call install_template,dhcConfigVersion.cmake,cmake/dhc)

# $(call remove,FOLDER,FILES)
remove = rm -f $(foreach file,$(2),"$(DESTDIR)$(1)/$(file)")

uninstall:
	$(call remove,$(INCLUDEDIR),$(notdir $(HEADERS)))
	$(call remove,$(DOCDIR),$(LICENCES))
	$(call remove,$(SHARED_DIR),$(SHARED_FILE))
	$(call remove,$(LIBDIR),$(STATIC_FILE) $(IMPORT_FILE) $(if $(SONAME),$(SONAME) $(BUILT_SHARED)) pkgconfig/dhc.pc)
	rm -rf "$(DESTDIR)$(LIBDIR)/cmake/dhc"
	rmdir "$(DESTDIR)$(DOCDIR)" 2>/dev/null || true

DIST_DIR := $(TARGET_DIR)/dist
DIST_NAME = dhc-$(VERSION)-$(or $(TARGET),$(HOST))

# An installed tree in which no file names an absolute folder. The layout is fixed, whatever LIBDIR and the like say.
dist: lib
	rm -rf $(DIST_DIR)/$(DIST_NAME)
	$(MAKE) -s install DESTDIR=$(DIST_DIR)/$(DIST_NAME) PREFIX= BINDIR=/bin LIBDIR=/lib INCLUDEDIR=/include \
		DOCDIR=/ 'PC_PREFIX=$$$${pcfiledir}/../..'
	install -m 644 packaging/archive-readme.md $(DIST_DIR)/$(DIST_NAME)/README.md
	printf '\n%s\n' 'This is $(DIST_NAME), built with the Cargo features `$(strip $(BASE_FEATURES) $(FEATURES))`.' \
		>>$(DIST_DIR)/$(DIST_NAME)/README.md
ifneq ($(BARE_METAL),)
	packaging/firmware/add-build-systems $(DIST_DIR)/$(DIST_NAME) $(TARGET) $(VERSION)
endif
	tar -czf $(DIST_DIR)/$(DIST_NAME).tar.gz --owner=0 --group=0 -C $(DIST_DIR) $(DIST_NAME)
	@echo "Wrote $(DIST_DIR)/$(DIST_NAME).tar.gz"

# The wheel is built from the source archive. 2.17 is the oldest glibc that Rust supports.
wheel:
	DHC_GLIBC=2.17 $(if $(TARGET),CARGO_BUILD_TARGET=$(TARGET)) $(PYTHON) -m build --outdir $(DIST_DIR) $(WHEEL_FLAGS) bindings/python
