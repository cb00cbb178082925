#!/bin/bash
# Proves and audits the Lax-Wendroff profile in BUILD/demo, with a key made for the occasion.
# Usage: scripts/demo.sh BUILD
set -euo pipefail
shockcert=$1/shockcert demo=$1/demo
rm -rf "$demo"
mkdir -p "$demo"

run() {
    printf '\n$ %s\n' "$*"
    "$@"
}

run cat proofs/lax-wendroff.shock
run "$shockcert" keygen -p "$demo/demo.pub" -s "$demo/demo.key"
run "$shockcert" prove proofs/lax-wendroff.shock -o "$demo/lax-wendroff.cert" --key "$demo/demo.key"
run "$shockcert" audit "$demo/lax-wendroff.cert" --pubkey "$demo/demo.pub"
