CARGO ?= cargo
TARGET_DIR := target

.PHONY: lib header test bench quality paper-table

# libdhc.a and libdhc.so in target/release.
lib:
	$(CARGO) rustc --release --lib --features capi --crate-type staticlib,cdylib

header:
	DHC_WRITE_HEADER=1 $(CARGO) test -p dhc-ffi-tests --test header

test:
	$(CARGO) test --workspace

bench:
	$(CARGO) bench -p dhc-benches

quality paper-table:
	$(CARGO) run --release -q -p dhc-benches --bin $@ -- $(or $(DHC_DATA),$(error set DHC_DATA to the folder of benchmark sets))
