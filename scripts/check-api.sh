#!/bin/sh
# Fails if a program that was written against a release could stop compiling: 0.1, or the commit that is given.
set -eu
cd "$(dirname "$0")/.."
release=${1:-9088ac3}

PATH=$PWD/target/tools/bin:$PATH
command -v cargo-semver-checks >/dev/null || cargo install --locked --root target/tools cargo-semver-checks@0.51.0

# The tool does not follow a re-export into another crate, and so misses these three. A test in compatibility.rs uses them.
moved='^  (struct|function) agrinet_solvers::(Auto|retour|tour_clusters), previously in '

for crate in $(git ls-tree --name-only "$release" crates/); do
    git cat-file -e "$release:$crate/src/lib.rs" 2>/dev/null || continue
    package=$(sed -n 's/^name = "\(agrinet.*\)"/\1/p' "$crate/Cargo.toml")
    # By their numbers, releases before 1.0 may break anything; ours may not.
    if ! report=$(cargo semver-checks --package "$package" --baseline-rev "$release" --release-type minor \
        --all-features --color never 2>&1); then
        broken=$(echo "$report" | sed -n '/^Failed in:/,/^$/{/^  /p;}')
        if [ -z "$broken" ] || echo "$broken" | grep -Evq "$moved"; then
            echo "$report" >&2
            exit 1
        fi
    fi
    echo "ok: $package keeps the API of $release"
done
