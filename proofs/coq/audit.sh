#!/bin/sh
# Usage: audit.sh Theorems.v, once it is compiled, from its folder.
# Fails unless Print Assumptions is closed for every theorem of that file.
set -eu

module=$(basename "$1" .v)
names=$(sed -n 's/^Theorem \([A-Za-z0-9_]*\).*/\1/p' "$1")
[ -n "$names" ] || { echo "$1 has no theorem" >&2; exit 1; }

folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
for name in $names; do
    printf 'From Kantorovich Require %s.\nPrint Assumptions %s.%s.\n' "$module" "$module" "$name" >"$folder/Audit.v"
    verdict=$(timeout 120 coqc -q -R . Kantorovich "$folder/Audit.v")
    echo "$name: $verdict"
    [ "$verdict" = "Closed under the global context" ] || exit 1
done
