#!/bin/sh
# Compiles the HiGHS that highs-sys bundles into the user's cache, and links .highs to it. Left to itself, cargo would
# compile it again for each profile and each set of features.
set -eu
cd "$(dirname "$0")/.."

version=$(sed -n '/^name = "highs-sys"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
prefix=${XDG_CACHE_HOME:-$HOME/.cache}/agrinet/highs-$version

if [ ! -f "$prefix/lib/pkgconfig/highs.pc" ]; then
    manifest=$(cargo metadata --locked --format-version 1 | tr ',' '\n' |
        sed -n "s|^\"manifest_path\":\"\(.*/highs-sys-$version/Cargo.toml\)\".*|\1|p")
    [ -n "$manifest" ] || { echo "cargo did not fetch highs-sys $version" >&2; exit 1; }
    echo "Compiling HiGHS $version into $prefix. This takes some minutes, once."
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cmake -S "$(dirname "$manifest")/HiGHS" -B "$work/build" --log-level=WARNING -DCMAKE_BUILD_TYPE=Release -DFAST_BUILD=ON \
        -DBUILD_SHARED_LIBS=OFF -DBUILD_CXX_EXE=OFF -DBUILD_EXAMPLES=OFF -DBUILD_TESTING=OFF -DZLIB=OFF \
        -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
        -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib >/dev/null
    cmake --build "$work/build" --parallel "$(getconf _NPROCESSORS_ONLN)" >/dev/null
    DESTDIR=$work/staged cmake --install "$work/build" >/dev/null

    # The library is static, so its users must link the C++ runtime.
    if [ "$(uname)" = Darwin ]; then runtime=-lc++; else runtime=-lstdc++; fi
    sed -i.bak "s/^Libs:.*/& $runtime/" "$work/staged$prefix/lib/pkgconfig/highs.pc"
    # Moved in whole, so that an interrupted build is never taken for a finished one.
    mkdir -p "$(dirname "$prefix")"
    rm -rf "$prefix" "$prefix.part"
    mv "$work/staged$prefix" "$prefix.part"
    mv "$prefix.part" "$prefix"
fi
[ "$(readlink .highs || true)" = "$prefix" ] || ln -sfn "$prefix" .highs
