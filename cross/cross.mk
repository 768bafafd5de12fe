# Checks that need other compilers, emulators or a fuzzer. cross/install-tools installs them.

TOOLS := $(abspath $(TARGET_DIR))/tools

.PHONY: fuzz fuzz-build fuzz-c_calls fuzz-model_reader

# Fuzzing, with AddressSanitizer, debug assertions and overflow checks.

FUZZ_SECONDS ?= 20
CARGO_FUZZ = PATH="$(TOOLS)/bin:$$PATH" RUSTC_BOOTSTRAP=1 $(CARGO) fuzz
FUZZ_OPTIONS = --debug-assertions --codegen-units 16 --target-dir $(abspath $(TARGET_DIR))/fuzz

fuzz: fuzz-c_calls fuzz-model_reader

fuzz-build:
	$(CARGO_FUZZ) build $(FUZZ_OPTIONS)

fuzz-c_calls: FUZZ_INPUT = -max_len=400 -len_control=0
fuzz-c_calls fuzz-model_reader: fuzz-%: fuzz-build
	$(CARGO_FUZZ) run $(FUZZ_OPTIONS) $* -- $(FUZZ_INPUT) -max_total_time=$(FUZZ_SECONDS) -timeout=60 -verbosity=0 -print_final_stats=1
