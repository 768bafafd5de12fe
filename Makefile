CARGO ?= cargo
RUSTC ?= rustc
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)

include packaging/platform.mk

.PHONY: lib header demo bench quality stream-quality paper-table fit-score test-fit
.PHONY: test test-lib test-clang test-freestanding test-valgrind test-asan test-asan-c test-asan-rust

TARGET_FLAG := $(if $(TARGET),--target $(TARGET))
BUILD_LIBRARY = $(CARGO) rustc --lib --profile $(PROFILE) $(TARGET_FLAG) \
	--no-default-features --features '$(strip $(BASE_FEATURES) $(FEATURES))' --crate-type staticlib
# Cargo does not write the object again for features that it has built before, so each set has its own.
FIRMWARE_OBJECT = $(abspath $(RELEASE_DIR))/dhc-$(firstword $(shell echo $(FEATURES) | cksum)).o

# The static and the shared library, in target/release or target/TARGET/PROFILE.
lib:
	@rm -f $(RELEASE_DIR)/$(STATIC_FILE) $(RELEASE_DIR)/lib.stamp
ifneq ($(BARE_METAL),)
	@mkdir -p $(RELEASE_DIR)
	$(BUILD_LIBRARY) -- --emit obj=$(FIRMWARE_OBJECT)
	@# Cargo's archive also holds memcpy and software doubles. Those of the C toolchain are smaller.
	rm $(RELEASE_DIR)/$(STATIC_FILE) && $(AR) rcs $(RELEASE_DIR)/$(STATIC_FILE) $(FIRMWARE_OBJECT)
else
	$(BUILD_LIBRARY) $(if $(BUILT_SHARED),--crate-type cdylib -- $(SHARED_FLAGS) $(LINKER_ADVICE))
	@test -f $(RELEASE_DIR)/$(STATIC_FILE) || { echo "cargo did not write $(RELEASE_DIR)/$(STATIC_FILE). If its" \
		"configuration sets build.target or build.target-dir, give make the same TARGET or CARGO_TARGET_DIR." >&2; false; }
endif
ifneq ($(SONAME),)
	ln -sf $(BUILT_SHARED) $(RELEASE_DIR)/$(SONAME)
endif
	$(HIDE_STD)
	@$(RUSTC) --print cfg $(TARGET_FLAG) >$(RELEASE_DIR)/lib.stamp

# Unlike `lib`, this leaves cargo alone when nothing changed, so `sudo make install` does not need it.
# It describes the target for the same reason.
$(RELEASE_DIR)/lib.stamp: $(shell find src -name '*.rs') build.rs Cargo.toml Makefile packaging/platform.mk
	$(MAKE) lib

header:
	DHC_WRITE_HEADER=1 $(CARGO) test -p dhc-ffi-tests --test header

demo: lib
	$(CC) -O2 -Iinclude examples-c/demo.c $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(TARGET_DIR)/demo
	@$(TARGET_DIR)/demo $(TARGET_DIR)/demo.svg

test:
	$(CARGO) test --workspace

define test_old_program
	$(CC) -I$(1) $(1)/old_program.c $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(TARGET_DIR)/old-static
	$(TARGET_DIR)/old-static
	$(CC) -I$(1) $(1)/old_program.c -L$(RELEASE_DIR) -ldhc -lm -o $(TARGET_DIR)/old-shared
	readelf -d $(TARGET_DIR)/old-shared | grep -F '[$(SONAME)]'
	LD_LIBRARY_PATH=$(RELEASE_DIR) $(TARGET_DIR)/old-shared
endef

# What `lib` built: the exported symbols, and a program from each frozen header linked both ways.
test-lib: lib
	nm -D --defined-only $(RELEASE_DIR)/libdhc.so | awk '{ print $$NF }' | LC_ALL=C sort | diff ffi-tests/abi/symbols.txt -
	$(call test_old_program,ffi-tests/abi)
	$(call test_old_program,ffi-tests/abi/0.2.0)
	$(call test_old_program,ffi-tests/abi/0.3.0)

test-freestanding:
	$(CARGO) test -p dhc-ffi-tests --test freestanding -- --include-ignored

C_TESTS = $(CARGO) test -p dhc-ffi-tests --test programs --test abi -- --include-ignored

test-clang:
	CC=clang CXX=clang++ $(CARGO) test -p dhc-ffi-tests --test programs --test abi

test-valgrind: lib
	DHC_TEST_LIBRARY=$(abspath $(RELEASE_DIR))/libdhc.a \
	DHC_TEST_RUNNER='valgrind -q --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect --show-possibly-lost=no' \
	$(C_TESTS)

# Naming the target keeps the sanitizer out of build scripts and macros.
ASAN_CARGO = RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address CARGO_TARGET_DIR=$(TARGET_DIR)/asan CARGO_BUILD_TARGET=$(HOST) $(CARGO)

test-asan: test-asan-c test-asan-rust

test-asan-c:
	$(ASAN_CARGO) rustc --lib --features capi --crate-type staticlib
	DHC_TEST_LIBRARY=$(abspath $(TARGET_DIR))/asan/$(HOST)/debug/libdhc.a ASAN_OPTIONS=allocator_may_return_null=1 \
	CFLAGS=-fsanitize=address CXXFLAGS=-fsanitize=address $(C_TESTS)

# The skipped tests score thousands of fits, which takes a sanitizer very long. `test` runs them.
test-asan-rust:
	ASAN_OPTIONS=allocator_may_return_null=1 $(ASAN_CARGO) test -p dhc-ecs --tests -- \
		--skip obvious:: --skip suite:: --skip limits_on_data:: --skip laws:: --skip like_plain::

bench:
	$(CARGO) bench -p dhc-benches

DATA_FOLDER = $(or $(DHC_DATA),$(error set DHC_DATA to the folder of benchmark sets))

quality:
	$(CARGO) run --release -q -p dhc-benches --bin quality -- $(DATA_FOLDER) $(DHC_REAL_DATA)

stream-quality:
	$(CARGO) run --release -q -p dhc-benches --bin stream-quality -- $(DATA_FOLDER) $(DHC_REAL_DATA)

paper-table:
	$(CARGO) run --release -q -p dhc-benches --bin paper-table -- $(DATA_FOLDER)

fit-score:
	$(CARGO) run --release -q --manifest-path fit/Cargo.toml --target-dir $(TARGET_DIR) -- $(FIT)

test-fit:
	$(CARGO) test --release -q --manifest-path fit/Cargo.toml --target-dir $(TARGET_DIR)

include packaging/install.mk
-include cross/cross.mk cross/small.mk
-include ffi-tests/install/checks.mk
-include released/released.mk
-include bindings/js/js.mk
