# The ways in for C and C++ projects, each tried as its users would. cross/install-tools installs the tools.

ARCHIVE_CHECKS := $(addprefix test-archive-,host aarch64 windows cortex-m4f)
.PHONY: test-install test-cmake test-archives $(ARCHIVE_CHECKS)

CHECK_SETTINGS = MAKE='$(MAKE)' VERSION=$(VERSION) HOST=$(HOST) BUILT='$(abspath $(TARGET_DIR))' M4F_CC='$(M4F_CC)'
HOST_LABELS := $(TARGET_DIR)/host-labels.txt

# What every other platform and way of linking must print.
$(HOST_LABELS): ffi-tests/install/programs/labels.c $(RELEASE_DIR)/lib.stamp
	$(CC) -Iinclude $< $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(@:.txt=)
	$(@:.txt=) >$@.partial && mv $@.partial $@

test-install: $(RELEASE_DIR)/lib.stamp
	@CC='$(CC)' $(CHECK_SETTINGS) ffi-tests/install/check-install

test-cmake: $(HOST_LABELS)
	@$(CHECK_SETTINGS) ffi-tests/install/check-cmake

test-archives: $(ARCHIVE_CHECKS)

$(ARCHIVE_CHECKS): test-archive-%: $(HOST_LABELS)
	@$(CHECK_SETTINGS) ffi-tests/install/check-archive $*
