# Builds and runs the programs that were written against each release.

.PHONY: test-released test-released-rust test-released-cpp test-released-cli

test-released: test-released-rust test-released-cpp test-released-cli

RELEASED_RUST = --manifest-path released/rust/Cargo.toml --target-dir $(TARGET_DIR)/released
RELEASED_FEATURES := alloc pool std paper whitening cosine haversine all-metrics heapless capi wide limits graph stream
# What 0.3.0 added is the same under the other features.
RELEASED_0_3_FEATURES := capi stream

test-released-rust:
	for features in '' $(RELEASED_FEATURES) defaults,panic-handler; do \
		echo "released Rust programs with the features [$$features]"; \
		for program in dhc-released release_0_2; do \
			$(CARGO) run -q $(RELEASED_RUST) --bin $$program --features "$$features" || exit 1; \
		done; \
	done
	for features in '' $(RELEASED_0_3_FEATURES) defaults,panic-handler; do \
		echo "release_0_3 with the features [$$features]"; \
		$(CARGO) run -q $(RELEASED_RUST) --bin release_0_3 --features "$$features" || exit 1; \
	done

test-released-cpp: $(RELEASE_DIR)/lib.stamp
	for program in wrapper wrapper_0_2 wrapper_0_3; do \
		$(CXX) -std=c++17 -Wall -Wextra -Werror -Iinclude released/$$program.cpp $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) \
			-o $(TARGET_DIR)/released-$$program && $(TARGET_DIR)/released-$$program || exit 1; \
	done

# Each script starts by running that of the release before.
test-released-cli:
	$(CARGO) build -q -p dhc-cli
	released/flags_0_3.sh $(abspath $(TARGET_DIR))/debug/dhc
