.PHONY: demo test walk setup

REPORT = $(CURDIR)/trieu-phong.html

## Solves the Trieu Phong case, prints the plan and writes its report. It needs cargo alone.
demo:
	cargo run --locked --profile demo --package agrinet-cli --no-default-features -- \
		solve examples/data/trieu-phong.json --iterations 20000 --out "$(REPORT)"
	@echo
	@echo "Open the report in a browser: $(REPORT)"

## Runs every test. The one that is ignored by default needs a browser.
test: setup
	scripts/install-tools.sh browser
	cargo test --locked --workspace -- --include-ignored

## Walks a release build over bad input, extreme magnitudes, time limits and Ctrl-C. It needs Python 3.9 and an idle machine.
walk: setup
	cargo build --locked --release --workspace --bin agrinet --bin run-scale
	python3 scripts/walk "$${CARGO_TARGET_DIR:-target}/release"

## Installs the missing build tools, and compiles HiGHS once for all profiles and checkouts.
setup:
	scripts/install-tools.sh compiler cmake libclang pkg-config
	scripts/build-highs.sh
