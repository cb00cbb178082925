#!/bin/bash
# Runs the tutorial's commands as they stand, and looks at what they leave.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
awk '/^```/ { inside = /sh$/; next } inside' docs/tutorial.md > "$work/commands"
ln -s "$(realpath "${SHOCKCERT:-build/shockcert}")" "$work/shockcert"
ln -s "$(realpath "${SHOCKCERT:-build/shockcert}-check")" "$work/shockcert-check"
cd "$work"
if ! PATH=$work:$PATH XDG_CONFIG_HOME=$work/config bash -e commands > output 2>&1; then
    cat output
    exit 1
fi
for file in run.html queue.cert.minisig queue.html queue.tex range.cert map.svg; do
    test -s "$file"
done
test ! -e wide.cert
grep -q 'continuous discrete shock profile' output
grep -q 'can be claimed with .lambda in \[1, ' output
