# Everything builds in the release profile, so that the demo, the tests and the benchmarks share one build.

DRIVERS := mesa-vulkan-drivers libvulkan1 libegl1 libgles2 libgl1-mesa-dri
WINDOW := libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0
TESTING := neovim xvfb xdotool ffmpeg slurmctld slurmd slurm-client munge vulkan-validationlayers weston
PELLUCID := cargo run --release --locked --quiet --

BUILT := $(or $(CARGO_TARGET_DIR),target)
PREFIX ?= $(or $(CARGO_HOME),$(HOME)/.cargo)
ARCHIVE = pellucid-$(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)-$(shell rustc --print host-tuple)

.PHONY: build demo test player web test-web install dist bench lint pictures cross-check install-check

build:
	@tools/install-packages gcc libc6-dev $(DRIVERS) $(WINDOW)
	cargo build --release --locked

demo: build
	$(PELLUCID) render scripts/blending.rhai -o out/blending.png
	@echo "Rendered out/blending.png"
	@if [ -n "$$DISPLAY$$WAYLAND_DISPLAY" ] || [ "$$(uname)" != Linux ]; then \
		echo "Opening scripts/blending.rhai: edit it and save, and the window follows."; \
		$(PELLUCID) scripts/blending.rhai; \
	else \
		echo "There is no display, so the live window stays closed."; \
	fi

# The ignored tests are those that need more than a graphics driver. The unit tests compile the library a second time, which
# would take minutes with optimisation.
test:
	@tools/install-packages gcc libc6-dev $(DRIVERS) $(WINDOW) $(TESTING)
	cargo test --release --locked --lib --config profile.release.package.pellucid.opt-level=0 -- --include-ignored
	cargo test --release --locked --test suite -- --include-ignored
	cargo test --release --locked --doc

player: build
	tools/build-player

web: player
	tools/build-site

test-web: web
	@tools/install-packages chromium
	npm --prefix web run --silent check
	npm --prefix web run --silent test

install: player
	tools/install-into "$(PREFIX)"
	@echo "Installed $(PREFIX)/bin/pellucid"

dist: player
	tools/install-into "$(BUILT)/dist/$(ARCHIVE)"
	cp README.md LICENSE-* "$(BUILT)/dist/$(ARCHIVE)"
	tar -C "$(BUILT)/dist" -czf "$(BUILT)/dist/$(ARCHIVE).tar.gz" "$(ARCHIVE)"
	@echo "Made $(BUILT)/dist/$(ARCHIVE).tar.gz"

bench: player
	@tools/install-packages chromium xvfb xdotool time python3-venv
	test -d target/python || python3 -m venv target/python
	target/python/bin/pip install --quiet -r benches/peers/requirements.txt
	npm install --silent --prefix target/python three@0.187.0
	cargo bench --locked --bench ratios
	target/python/bin/python -B benches/peers/race.py "$(BUILT)/release/pellucid"

# Formats and lints all code but the page's, which `test-web` checks.
lint:
	@tools/install-packages gcc libc6-dev python3-venv
	cargo fmt --check
	cargo clippy --locked --all-targets --all-features -- -D warnings
	cargo clippy --locked --no-default-features --features cli -- -D warnings
	cargo fmt --check --manifest-path web/bindgen/Cargo.toml
	cargo clippy --locked --examples --manifest-path web/bindgen/Cargo.toml --target-dir "$(BUILT)/bindgen" -- -D warnings
	test -d target/python || python3 -m venv target/python
	target/python/bin/pip install --quiet -r benches/peers/lint-requirements.txt
	cd benches/peers && PATH="$(CURDIR)/target/python/bin:$$PATH" && \
		ruff format --check --no-cache && ruff check --no-cache && mypy --cache-dir=/dev/null .

# Redraws the manual's pictures, which are also the tests' golden images, and rewrites its reference.
pictures: build
	tools/draw-pictures

# Type-checks for Windows and macOS. The C compilers are for one dependency's build script.
cross-check:
	@tools/install-packages gcc libc6-dev gcc-mingw-w64-x86-64-win32 clang
	tools/cargo-for x86_64-pc-windows-gnu check --all-targets
	CC_aarch64_apple_darwin=clang tools/cargo-for aarch64-apple-darwin check --all-targets

install-check:
	@tools/install-packages gcc libc6-dev git $(DRIVERS)
	tools/check-install
