# What the library is built for, and what its files and tools are called there.
# CMakeLists.txt makes the same choices for projects that build it with CMake.

# A Rust target. Empty means this machine.
TARGET ?= $(CARGO_BUILD_TARGET)
HOST = $(shell $(RUSTC) -vV | sed -n 's/^host: //p')
# Otherwise a HOST in the environment would have make run rustc before every command.
unexport HOST

# `sudo make install` has no rustc to ask, so uname names this machine.
PLATFORM := $(or $(TARGET),$(if $(filter Darwin,$(shell uname)),apple,$(if $(filter Windows_NT,$(OS)),windows,linux)))
platform_is = $(filter $(1),$(subst -, ,$(PLATFORM)))
BARE_METAL := $(call platform_is,none)

VERSION := $(shell sed -n 's/^.define DHC_VERSION "\(.*\)"/\1/p' include/dhc.h)
# It changes only if the C interface breaks.
ABI_VERSION := 0

# LTO leaves a few symbols of std global in the static library, where they would clash with a second Rust library's.
# HIDE_STD is the command that prevents it.
WEAKENING = --wildcard --weaken-symbols=packaging/weak-symbols.txt $(RELEASE_DIR)/$(STATIC_FILE)

# BUILT_SHARED is cargo's name for the shared library, and SHARED_FILE the installed one.
STATIC_FILE := libdhc.a
PROFILE := release
FEATURES := default
BASE_FEATURES := capi std
ifneq ($(BARE_METAL),)
    PROFILE := firmware
    FEATURES :=
    BASE_FEATURES := capi panic-handler
    SYSTEM_LIBS := -lm
else ifneq ($(call platform_is,msvc),)
    $(error this Makefile cannot build for MSVC; use CMakeLists.txt)
else ifneq ($(call platform_is,windows),)
    BUILT_SHARED := dhc.dll
    SHARED_FILE := dhc.dll
    IMPORT_FILE := libdhc.dll.a
    SYSTEM_LIBS := -lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp$(if $(call platform_is,gnullvm), -lunwind)
    HIDE_STD = $(RUSTC) --edition 2021 -O packaging/rename_std.rs -o $(RELEASE_DIR)/rename_std.exe && \
        $(RELEASE_DIR)/rename_std.exe $(RELEASE_DIR)/$(STATIC_FILE)
else ifneq ($(call platform_is,apple),)
    BUILT_SHARED := libdhc.dylib
    SHARED_FILE := libdhc.$(VERSION).dylib
    SONAME := libdhc.$(ABI_VERSION).dylib
    SHARED_FLAGS := -C link-arg=-Wl,-install_name,@rpath/$(SONAME)
    SYSTEM_LIBS := -lm
    # Xcode has no objcopy. Rust's finds its LLVM only if told where.
    RUST_LIB = $(shell $(RUSTC) --print sysroot)/lib
    RUST_OBJCOPY = $(RUST_LIB)/rustlib/$(HOST)/bin/rust-objcopy
    HIDE_STD = if [ -x '$(RUST_OBJCOPY)' ]; then \
        LD_LIBRARY_PATH='$(RUST_LIB)' DYLD_LIBRARY_PATH='$(RUST_LIB)' '$(RUST_OBJCOPY)' $(WEAKENING); \
        else echo "Without rust-objcopy, $(STATIC_FILE) cannot share a program with another Rust library."; fi
else
    # Android has no libpthread: threads are in its libc.
    SYSTEM_LIBS := -lm $(if $(call platform_is,android%),-ldl -llog -lunwind,-lpthread -ldl)
    HIDE_STD = $(OBJCOPY) $(WEAKENING)
    # Rust links musl statically, so it makes no shared library there.
    ifeq ($(call platform_is,musl%),)
        BUILT_SHARED := libdhc.so
        SHARED_FILE := libdhc.so.$(VERSION)
        SONAME := libdhc.so.$(ABI_VERSION)
        SHARED_FLAGS := -C link-arg=-Wl,-soname,$(SONAME)
    endif
endif

RELEASE_DIR := $(TARGET_DIR)/$(if $(TARGET),$(TARGET)/)$(PROFILE)

# CROSS_COMPILE is the prefix of the target's gcc, objcopy and ar. The default is GNU's usual one, if it is installed.
ARCHITECTURE := $(patsubst riscv64%,riscv64,$(patsubst armv%,arm,$(firstword $(subst -, ,$(TARGET)))))
ifneq ($(BARE_METAL),)
    USUAL_PREFIX := $(strip $(if $(filter arm thumb%,$(ARCHITECTURE)),arm-none-eabi-) \
        $(if $(filter riscv%,$(ARCHITECTURE)),riscv64-unknown-elf-) \
        $(if $(filter xtensa,$(ARCHITECTURE)),$(TARGET:none-elf=elf-)))
else ifneq ($(call platform_is,windows),)
    USUAL_PREFIX := $(ARCHITECTURE)-w64-mingw32-
else
    USUAL_PREFIX := $(ARCHITECTURE)-linux-$(lastword $(subst -, ,$(TARGET)))-
endif
CROSS_COMPILE ?= $(if $(TARGET),$(if $(shell command -v $(USUAL_PREFIX)gcc),$(USUAL_PREFIX)))
OBJCOPY ?= $(CROSS_COMPILE)objcopy
ifeq ($(origin AR),default)
    AR = $(CROSS_COMPILE)ar
endif

# A linker that the environment gives to cargo comes first.
CARGO_LINKER = $(CARGO_TARGET_$(shell echo $(TARGET) | tr a-z.- A-Z__)_LINKER)
SHARED_FLAGS += $(if $(TARGET),$(if $(CROSS_COMPILE),$(if $(CARGO_LINKER),,-C linker=$(CROSS_COMPILE)gcc)))

# Ends a command. With the host's linker, a cross build fails in pages of errors that do not name the cause.
LINKER_ADVICE = $(if $(filter-out $(HOST),$(TARGET)),$(if $(CROSS_COMPILE)$(CARGO_LINKER),,\
	|| { echo "If linking failed: install $(USUAL_PREFIX)gcc or set CROSS_COMPILE to the prefix of a compiler for $(TARGET)." >&2; false; }))
