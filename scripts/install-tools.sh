#!/bin/sh
# Installs those of the named tools that are missing, with apt, dnf or brew. After --missing, it only names them.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

has_libclang() {
    for library in "${LIBCLANG_PATH:-/nowhere}"/libclang* /usr/lib/llvm-*/lib/libclang.so* /usr/lib/llvm-*/lib/libclang-[0-9]*.so* \
        /usr/lib*/libclang.so* /usr/lib/*/libclang-[0-9]*.so* /Library/Developer/CommandLineTools/usr/lib/libclang.dylib \
        /opt/homebrew/opt/llvm/lib/libclang.dylib /usr/local/opt/llvm/lib/libclang.dylib; do
        [ -e "$library" ] && return 0
    done
    return 1
}

is_present() {
    case $1 in
        compiler) has c++ ;;
        libclang) has_libclang ;;
        browser) [ -n "${CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome ;;
        *) has "$1" ;;
    esac
}

package() {
    case $manager:$1 in
        apt-get:compiler) echo g++ ;;
        apt-get:libclang) echo libclang-dev ;;
        dnf:compiler) echo gcc-c++ ;;
        dnf:libclang) echo clang-devel ;;
        dnf:pkg-config) echo pkgconf-pkg-config ;;
        brew:compiler | brew:libclang) echo llvm ;;
        *:browser) echo chromium ;;
        *) echo "$1" ;;
    esac
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

if [ "${1:-}" = --missing ]; then
    shift
    for tool in "$@"; do
        is_present "$tool" || printf ' %s' "$tool"
    done
    exit 0
fi

has cargo || { echo "Rust is missing: install it from https://rustup.rs" >&2; exit 1; }
manager=none
for candidate in brew dnf apt-get; do
    if has $candidate; then manager=$candidate; fi
done
missing=
for tool in "$@"; do
    is_present "$tool" || missing="$missing $(package "$tool")"
done
[ -n "$missing" ] || exit 0

echo "Installing what is missing:$missing"
# $missing is a list of words.
# shellcheck disable=SC2086
case $manager in
    apt-get)
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
        ;;
    dnf) as_root dnf install -y $missing ;;
    brew) brew install $missing ;;
    *) echo "Found none of apt, dnf and brew: please install these by hand." >&2; exit 1 ;;
esac
