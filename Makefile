CARGO ?= cargo
OBJCOPY ?= objcopy
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
RELEASE_DIR := $(TARGET_DIR)/release

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

VERSION := $(shell sed -n 's/^.define DHC_VERSION "\(.*\)"/\1/p' include/dhc.h)
# The number in the soname changes only if the C interface breaks.
SONAME := libdhc.so.0
SHARED_FILE := libdhc.so.$(VERSION)
SYSTEM_LIBS := -lm -lpthread -ldl

.PHONY: lib header demo install uninstall bench quality paper-table fit-score
.PHONY: test test-lib test-install test-freestanding test-valgrind test-asan test-asan-c test-asan-rust

# libdhc.a and libdhc.so in target/release.
lib:
ifeq ($(shell uname),Darwin)
	$(CARGO) rustc --release --lib --features capi --crate-type staticlib,cdylib
else
	$(CARGO) rustc --release --lib --features capi --crate-type staticlib,cdylib -- -C link-arg=-Wl,-soname,$(SONAME)
	ln -sf libdhc.so $(RELEASE_DIR)/$(SONAME)
	@# LTO leaves these few symbols of std global, where they would clash with a second Rust library's.
	$(OBJCOPY) --wildcard --weaken-symbol=rust_eh_personality --weaken-symbol='_R*3std*' --weaken-symbol='_ZN3std*' $(RELEASE_DIR)/libdhc.a
endif
	@touch $(RELEASE_DIR)/lib.stamp

# Unlike `lib`, this leaves cargo alone when nothing changed, so `sudo make install` does not need it.
$(RELEASE_DIR)/lib.stamp: $(shell find src -name '*.rs') build.rs Cargo.toml Makefile
	$(MAKE) lib

header:
	DHC_WRITE_HEADER=1 $(CARGO) test -p dhc-ffi-tests --test header

demo: lib
	$(CC) -O2 -Iinclude examples-c/demo.c $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(TARGET_DIR)/demo
	@$(TARGET_DIR)/demo $(TARGET_DIR)/demo.svg

# $(call install_template,NAME,FOLDER) fills in packaging/NAME.in and puts it in LIBDIR/FOLDER.
LIBDIR_FROM_PREFIX = $(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))
INCLUDEDIR_FROM_PREFIX = $(patsubst $(PREFIX)/%,$${prefix}/%,$(INCLUDEDIR))
TEMPLATE_VARIABLES := PREFIX LIBDIR INCLUDEDIR LIBDIR_FROM_PREFIX INCLUDEDIR_FROM_PREFIX VERSION SONAME SHARED_FILE
install_template = @sed $(foreach name,$(TEMPLATE_VARIABLES),-e 's|@$(name)@|$($(name))|g') \
	packaging/$(1).in >"$(DESTDIR)$(LIBDIR)/$(2)/$(1)" && chmod 644 "$(DESTDIR)$(LIBDIR)/$(2)/$(1)"

install: $(RELEASE_DIR)/lib.stamp
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(LIBDIR)/cmake/dhc"
	install -m 644 include/dhc.h include/dhc.hpp "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(RELEASE_DIR)/libdhc.a "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(RELEASE_DIR)/libdhc.so "$(DESTDIR)$(LIBDIR)/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libdhc.so"
	$(call install_template,dhc.pc,pkgconfig)
	$(call install_template,dhcConfig.cmake,cmake/dhc)
	$(call install_template,dhcConfigVersion.cmake,cmake/dhc)

uninstall:
	rm -f $(foreach file,dhc.h dhc.hpp,"$(DESTDIR)$(INCLUDEDIR)/$(file)")
	rm -f $(foreach file,libdhc.a libdhc.so $(SONAME) $(SHARED_FILE) pkgconfig/dhc.pc,"$(DESTDIR)$(LIBDIR)/$(file)")
	rm -rf "$(DESTDIR)$(LIBDIR)/cmake/dhc"

test:
	$(CARGO) test --workspace

# What `lib` built: the exported symbols, and a program from the frozen header linked both ways.
test-lib: lib
	nm -D --defined-only $(RELEASE_DIR)/libdhc.so | awk '{ print $$NF }' | LC_ALL=C sort | diff ffi-tests/abi/symbols.txt -
	$(CC) -Iffi-tests/abi ffi-tests/abi/old_program.c $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(TARGET_DIR)/old-static
	$(TARGET_DIR)/old-static
	$(CC) -Iffi-tests/abi ffi-tests/abi/old_program.c -L$(RELEASE_DIR) -ldhc -o $(TARGET_DIR)/old-shared
	readelf -d $(TARGET_DIR)/old-shared | grep -F '[$(SONAME)]'
	LD_LIBRARY_PATH=$(RELEASE_DIR) $(TARGET_DIR)/old-shared

test-install: lib
	CC='$(CC)' MAKE='$(MAKE)' ffi-tests/install/check.sh

test-freestanding:
	$(CARGO) test -p dhc-ffi-tests --test freestanding -- --include-ignored

C_TESTS = $(CARGO) test -p dhc-ffi-tests --test programs --test abi -- --include-ignored

test-valgrind: lib
	DHC_TEST_LIBRARY=$(abspath $(RELEASE_DIR))/libdhc.a \
	DHC_TEST_RUNNER='valgrind -q --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect --show-possibly-lost=no' \
	$(C_TESTS)

# Naming the target keeps the sanitizer out of build scripts and macros.
HOST = $(shell rustc -vV | sed -n 's/^host: //p')
ASAN_CARGO = RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address CARGO_TARGET_DIR=$(TARGET_DIR)/asan CARGO_BUILD_TARGET=$(HOST) $(CARGO)

test-asan: test-asan-c test-asan-rust

test-asan-c:
	$(ASAN_CARGO) rustc --lib --features capi --crate-type staticlib
	DHC_TEST_LIBRARY=$(abspath $(TARGET_DIR))/asan/$(HOST)/debug/libdhc.a ASAN_OPTIONS=allocator_may_return_null=1 \
	CFLAGS=-fsanitize=address CXXFLAGS=-fsanitize=address $(C_TESTS)

test-asan-rust:
	ASAN_OPTIONS=allocator_may_return_null=1 $(ASAN_CARGO) test -p dhc-ecs --tests

bench:
	$(CARGO) bench -p dhc-benches

DATA_FOLDER = $(or $(DHC_DATA),$(error set DHC_DATA to the folder of benchmark sets))

quality:
	$(CARGO) run --release -q -p dhc-benches --bin quality -- $(DATA_FOLDER) $(DHC_REAL_DATA)

paper-table:
	$(CARGO) run --release -q -p dhc-benches --bin paper-table -- $(DATA_FOLDER)

fit-score:
	$(CARGO) run --release -q --manifest-path fit/Cargo.toml --target-dir $(TARGET_DIR)

-include cross/cross.mk
-include released/released.mk
