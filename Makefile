.PHONY: demo test setup

## Solves the Trieu Phong case and prints the plan.
demo: setup
	cargo run --locked --release --example trieu_phong

## Runs every test. The one that is ignored by default needs a browser.
test: setup
	scripts/install-tools.sh browser
	cargo test --locked --workspace -- --include-ignored

## Installs the missing build tools, and compiles HiGHS once for all profiles and checkouts.
setup:
	scripts/install-tools.sh compiler cmake libclang pkg-config
	scripts/build-highs.sh
