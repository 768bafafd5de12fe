# Builds and runs the programs that were written against release 0.1.0.

.PHONY: test-released test-released-rust test-released-cpp test-released-cli

test-released: test-released-rust test-released-cpp test-released-cli

RELEASED_RUST = --manifest-path released/rust/Cargo.toml --target-dir $(TARGET_DIR)/released
RELEASED_FEATURES := alloc pool std paper whitening cosine haversine all-metrics heapless capi

test-released-rust:
	$(CARGO) run -q $(RELEASED_RUST)
	for feature in $(RELEASED_FEATURES); do \
		echo "released Rust program with the feature $$feature"; \
		$(CARGO) run -q $(RELEASED_RUST) --features $$feature || exit 1; \
	done
	$(CARGO) run -q $(RELEASED_RUST) --features defaults,panic-handler

test-released-cpp: $(RELEASE_DIR)/lib.stamp
	$(CXX) -std=c++17 -Wall -Wextra -Werror -Iinclude released/wrapper.cpp $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(TARGET_DIR)/released-wrapper
	$(TARGET_DIR)/released-wrapper

test-released-cli:
	$(CARGO) build -q -p dhc-cli
	released/flags.sh $(abspath $(TARGET_DIR))/debug/dhc
