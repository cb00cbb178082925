#!/bin/bash
# The second checker confirms proofs that are too slow for `make check`.
set -euo pipefail
for name in weno3 muscl-minmod euler-roe-unstable; do
    scripts/recheck.py "proofs/$name.cert"
done

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
printf '%s\n' 'f(u) = u^2/2' 'u_minus = 2' 'u_plus = 0' 'scheme = rusanov' >"$folder/moving.shock"
confirm() {
    "${SHOCKCERT:-build/shockcert}" prove --no-sign "$folder/moving.shock" "$@" >/dev/null
    scripts/recheck.py "$folder/moving.cert"
    rm "$folder/moving.cert"
}
confirm --set property=trapping --set lambda=0.2501 # boxes that drift
confirm --set method=travelling --set 'lambda=[0.33, 0.331]'
