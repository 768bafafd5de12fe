# The npm package and its page. They need Node 20.19 or later, and Rust's target wasm32-unknown-unknown.

JS := bindings/js
JS_BUILD := $(abspath $(TARGET_DIR))/js
JS_TOOLS := $(JS)/node_modules/.package-lock.json
JS_BIN := $(JS)/node_modules/.bin
WASM := $(JS_BUILD)/wasm32-unknown-unknown/release/dhc_wasm.wasm
NPM_FILE := $(abspath $(DIST_DIR))/dhc-ecs-$(VERSION).tgz
# Rust runs this pass only at opt-level 3. It vectorises the smoothing of wide data.
WITH_SIMD128 := RUSTFLAGS='-C target-feature=+simd128 -C passes=slp-vectorizer \
	--remap-path-prefix=$(HOME)=~ --remap-path-prefix=$(CURDIR)=.'

.PHONY: npm page page-files lint-js test-js test-simd128 bench-js

$(JS_TOOLS): $(JS)/package-lock.json
	cd $(JS) && npm ci --ignore-scripts --loglevel=error

$(WASM): $(shell find src $(JS)/wasm/src -name '*.rs') $(JS)/wasm/Cargo.toml Cargo.toml $(JS)/js.mk
	$(WITH_SIMD128) $(CARGO) build -q --release --manifest-path $(JS)/wasm/Cargo.toml \
		--target wasm32-unknown-unknown --target-dir $(JS_BUILD)
	@touch $@

$(JS)/dist/index.js: $(WASM) $(JS_TOOLS) $(wildcard $(JS)/src/*.ts $(JS)/scripts/*.js) $(JS)/tsconfig.json
	rm -rf $(@D)
	$(JS_BIN)/tsc -p $(JS)/tsconfig.json
	node $(JS)/scripts/bundle.js $(WASM)

npm: $(NPM_FILE)

# The packed manifest takes its version from the header, and leaves out the tools.
$(NPM_FILE): $(JS)/dist/index.js $(JS)/package.json $(JS)/README.md $(LICENCES)
	rm -rf $(JS_BUILD)/package && mkdir -p $(JS_BUILD)/package $(@D)
	cp -r $(JS)/dist $(filter-out $<,$^) $(JS_BUILD)/package
	cd $(JS_BUILD)/package && npm pkg set version=$(VERSION) && npm pkg delete devDependencies private && \
		npm pack --loglevel=error --pack-destination $(@D)

page-files: $(JS)/dist/index.js
	$(JS_BIN)/vite build $(JS)/page --base ./ --outDir $(JS_BUILD)/page --emptyOutDir --logLevel error

page: page-files
	$(JS_BIN)/vite preview $(JS)/page --outDir $(JS_BUILD)/page

lint-js: $(JS_TOOLS)
	$(JS_BIN)/eslint --config $(JS)/eslint.config.js --max-warnings 0 $(shell git ls-files '*.js' '*.mjs' '*.cjs' '*.ts')
	$(JS_BIN)/prettier --log-level warn --check '$(JS)/**/*.{js,ts}'
	$(JS_BIN)/tsc -p $(JS)/tsconfig.json --noEmit
	$(JS_BIN)/tsc -p $(JS)/page/tsconfig.json
	$(CARGO) fmt --check --manifest-path $(JS)/wasm/Cargo.toml
	$(WITH_SIMD128) $(CARGO) clippy -q --manifest-path $(JS)/wasm/Cargo.toml -p dhc-wasm -p dhc-ecs \
		--target wasm32-unknown-unknown --target-dir $(JS_BUILD) -- -D warnings

# What the package is compared with.
$(JS_BUILD)/native: $(JS)/test/native.c include/dhc.h $(RELEASE_DIR)/lib.stamp
	@mkdir -p $(@D)
	$(CC) $(STRICT_C) -O2 $< $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $@

JS_INPUTS := DHC_NATIVE=$(JS_BUILD)/native DHC_NPM_FILE=$(NPM_FILE) DHC_PAGE=$(JS_BUILD)/page

test-js: npm page-files $(JS_BUILD)/native
	$(JS_INPUTS) node --test --test-concurrency=1 --test-reporter=spec $(JS)/test/*.test.js

# The kernels against their naive twins, under Node's WASI.
test-simd128:
	$(WITH_SIMD128) CARGO_TARGET_WASM32_WASIP1_RUNNER='node --no-warnings $(abspath $(JS))/scripts/run-wasi.js' \
		$(CARGO) test -q -p dhc-ecs --lib --target wasm32-wasip1 --target-dir $(JS_BUILD) \
		--config profile.dev.package.dhc-ecs.opt-level=0 lanes::

bench-js: $(JS)/dist/index.js $(JS_BUILD)/native
	$(JS_INPUTS) node $(JS)/bench/main.js $(or $(DHC_REAL_DATA),$(error set DHC_REAL_DATA to the folder of real sets)) $(BENCH_FLAGS)
