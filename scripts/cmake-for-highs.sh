#!/bin/sh
# Stands in for cmake when cargo compiles HiGHS in this checkout, to name the remedy if a tool is missing.
set -eu

missing=$("$(dirname "$0")/install-tools.sh" --missing compiler cmake libclang)
if [ -n "$missing" ]; then
    cat >&2 <<END

    This needs the exact solver HiGHS, and these tools to compile it are missing:$missing.
    Run this once, and then your command again:

        make setup

END
    exit 1
fi
exec "${CMAKE:-cmake}" "$@"
