# The ways in for C and C++ projects, each tried as its users would. The two scripts cross/install-* install the tools.

ARCHIVE_CHECKS := $(addprefix test-archive-,host aarch64 windows cortex-m4f cortex-m0 riscv32imc)
SCRIPT_CHECKS := $(addprefix test-,cmake msvc macos android musl-wheel chips)
.PHONY: test-install $(SCRIPT_CHECKS) test-archives $(ARCHIVE_CHECKS)

CHECK_SETTINGS = MAKE='$(MAKE)' VERSION=$(VERSION) HOST=$(HOST) BUILT='$(abspath $(TARGET_DIR))' M4F_CC='$(M4F_CC)' \
	M0_CC='$(CORTEX_M_CC) -mcpu=cortex-m0' RISCV_CC='$(RISCV_CC)' RELEASE_TOOLS='$(TOOLS)/release/bin'
HOST_LABELS := $(TARGET_DIR)/host-labels.txt

# What every other platform and way of linking must print.
$(HOST_LABELS): ffi-tests/install/programs/labels.c $(RELEASE_DIR)/lib.stamp
	$(CC) -Iinclude $< $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(@:.txt=)
	$(@:.txt=) >$@.partial && mv $@.partial $@

test-install: $(RELEASE_DIR)/lib.stamp
	@CC='$(CC)' $(CHECK_SETTINGS) ffi-tests/install/check-install

$(SCRIPT_CHECKS): test-%: $(HOST_LABELS)
	@$(CHECK_SETTINGS) ffi-tests/install/check-$*

test-archives: $(ARCHIVE_CHECKS)

$(ARCHIVE_CHECKS): test-archive-%: $(HOST_LABELS)
	@$(CHECK_SETTINGS) ffi-tests/install/check-archive $*
