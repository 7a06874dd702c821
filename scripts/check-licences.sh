#!/bin/sh
# Fails if any dependency, on any platform, can be had only under a licence that is not listed here. All of these let a
# dependent ship a closed program.
set -eu
cd "$(dirname "$0")/.."

allowed='MIT Apache-2.0 BSD-2-Clause BSD-3-Clause BSL-1.0 CC0-1.0 ISC Unicode-3.0 Zlib'

tree=$(cargo tree --locked --workspace --all-features --target all --prefix none --format '{l}|{p}')
echo "$tree" | sort -u | awk -F '|' -v allowed=" $allowed " '
    # Each part between ANDs must offer an allowed licence. Any other use of brackets is left to a person.
    function is_allowed(expression,    parts, part, names, name, is_met) {
        if (expression ~ /\([^)]* AND / || (expression ~ / AND / && expression ~ /(^[^(]*|\)[^(]*) OR /)) return 0
        for (part = split(expression, parts, / AND /); part > 0; part--) {
            gsub(/[()]/, "", parts[part])
            is_met = 0
            for (name = split(parts[part], names, / OR | ?\/ ?/); name > 0; name--) {
                if (index(allowed, " " names[name] " ")) is_met = 1
            }
            if (!is_met) return 0
        }
        return expression != ""
    }
    NF == 2 && !is_allowed($1) { print $2 " has the licence \"" $1 "\", which is not allowed"; failed = 1 }
    END { exit failed }
'
echo "The licences of all dependencies are allowed."
