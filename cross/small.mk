# dhc_cluster_small on microcontrollers. `firmware-small-riscv` needs cross/install-release-tools.

.PHONY: firmware-small firmware-small-riscv

SMALL_SHARED := $(addprefix cross/firmware/,count.h radar.c radar.h) include/dhc.h cross/small.mk
SMALL_INPUTS := $(addprefix cross/firmware/,small.c dbscan.c dbscan.h) $(SMALL_SHARED)
FRAME_INPUTS := cross/firmware/one_frame.c $(SMALL_SHARED)
images_for = $(FIRMWARE)/frame-host $(foreach chip,$(1),$(FIRMWARE)/frame-$(chip).elf $(FIRMWARE)/empty-$(chip).elf)

firmware-small: $(addprefix $(FIRMWARE)/,small-host small.elf small-gauged.elf) $(call images_for,cortex-m4f cortex-m0)
	@cross/firmware/check-small $(FIRMWARE)
	@cross/firmware/report-chip $(FIRMWARE) cortex-m4f
	@cross/firmware/report-chip $(FIRMWARE) cortex-m0

firmware-small-riscv: $(call images_for,riscv32imc)
	@cross/firmware/report-chip $(FIRMWARE) riscv32imc

$(FIRMWARE)/small-host: $(SMALL_INPUTS)
$(FIRMWARE)/frame-host: $(FRAME_INPUTS)
$(FIRMWARE)/small-host $(FIRMWARE)/frame-host: $(RELEASE_DIR)/lib.stamp
	@mkdir -p $(@D)
	@$(CC) $(STRICT_C) $(filter %.c,$^) $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $@

$(FIRMWARE)/small.elf: $(SMALL_INPUTS) $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) -O2

$(FIRMWARE)/small-gauged.elf: $(SMALL_INPUTS) cross/firmware/stack_gauge.c $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) $(GAUGED_CALLS)

# $(call chip_rules,CHIP,C_COMPILER,OBJECT)
define chip_rules
$(FIRMWARE)/frame-$(1).elf: $(FRAME_INPUTS) $(3)
	@$(2) $$(filter %.c %.o,$$^) -o $$@
$(FIRMWARE)/empty-$(1).elf: $(FRAME_INPUTS)
	@mkdir -p $$(@D)
	@$(2) -DWITHOUT_LIBRARY $$(filter %.c,$$^) -o $$@
endef
$(eval $(call chip_rules,cortex-m4f,$(M4F_CC),$(FIRMWARE)/none/dhc.o))
$(eval $(call chip_rules,cortex-m0,$(CORTEX_M_CC) -mcpu=cortex-m0,$(FIRMWARE)/thumbv6m-none-eabi.o))
$(eval $(call chip_rules,riscv32imc,$(RISCV_CC),$(FIRMWARE)/riscv32imc-unknown-none-elf.o))

$(FIRMWARE)/thumbv6m-none-eabi.o $(FIRMWARE)/riscv32imc-unknown-none-elf.o: $(FIRMWARE)/%.o: FORCE
	$(CARGO) rustc -q --lib --crate-type staticlib --profile firmware --target $* \
		--no-default-features --features 'capi panic-handler' --target-dir $(FIRMWARE)/none -- --emit obj=$@
