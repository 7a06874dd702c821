#!/bin/sh
# Compares the public API with the first release's, and packages the crates. Then, outside the checkout, it runs each
# release's program and installs the CLI: from the packages and from a git URL, with and without HiGHS. It needs a clean
# tree, and compiles the bundled HiGHS.
set -eu
cd "$(dirname "$0")/.."
root=$PWD
case=$root/examples/data/trieu-phong.json

make setup
scripts/check-api.sh
# Left to itself, cargo would also package the crates that are not published.
cargo package --locked $(sed -n 's/^name = "\(agrinet-.*\)"/--package \1/p' crates/*/Cargo.toml) --package agrinet

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export CARGO_TARGET_DIR="$work/target"

# The packages are not in a registry, so their unpacked copies stand in for it.
mkdir packages
echo '[patch.crates-io]' >packages.toml
for package in "$root"/target/package/agrinet-*.crate; do
    tar -xzf "$package" -C packages
    folder=$(basename "$package" .crate)
    echo "${folder%-*} = { path = \"$work/packages/$folder\" }" >>packages.toml
done

# The source of the dependency, and whether it has HiGHS. Further arguments go to cargo.
run_dependent() {
    source=$1 has_highs=$2
    shift 2
    rm -rf dependent
    cargo new --quiet --vcs none dependent
    echo "agrinet = { $source, default-features = $has_highs }" >>dependent/Cargo.toml
    cp "$root/testkit/api-0.1/program.rs" dependent/src/program_0_1.rs
    cp "$root/testkit/api-0.2/program.rs" dependent/src/program_0_2.rs
    cat >dependent/src/main.rs <<MAIN
mod program_0_1;
mod program_0_2;

fn main() {
    assert_eq!(program_0_1::run(r"$case".as_ref()).unwrap(), $has_highs);
    program_0_2::run(r"$root/testkit/files-0.2".as_ref()).unwrap();
}
MAIN
    cargo run --quiet --manifest-path dependent/Cargo.toml "$@"
    echo "ok: a dependent with $source, HiGHS $has_highs"
}

# The method to try. Further arguments go to cargo.
install_and_solve() {
    method=$1
    shift
    cargo install --quiet --debug --force --root installed "$@"
    installed/bin/agrinet solve "$case" --method "$method" --iterations 20000 --json | grep -q '"objective": 536\.\(7\|69999\)'
    echo "ok: cargo install $*"
}

for has_highs in false true; do
    run_dependent 'version = "*"' $has_highs --config packages.toml
    run_dependent "git = \"file://$root\"" $has_highs
done
install_and_solve auto --locked --git "file://$root" agrinet-cli --no-default-features
install_and_solve milp --locked --git "file://$root" agrinet-cli
install_and_solve auto --config packages.toml --path packages/agrinet-cli-* --no-default-features
install_and_solve milp --config packages.toml --path packages/agrinet-cli-*
