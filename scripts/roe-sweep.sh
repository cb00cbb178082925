#!/bin/bash
# Draws docs/roe-sweep.svg: the most that can be proved of Roe's shock, over Mach number and mass.
# The certificates stay in BUILD/roe-sweep, and a second run reuses them.
# Usage: scripts/roe-sweep.sh BUILD [OPTION FOR BATCH]...
set -euo pipefail
shockcert=$1/shockcert sweep=$1/roe-sweep
shift

# The instability lies close to the sharp shock at q = 1/2, so the masses crowd there.
# Status 1 means that some point is undecided, which the map shows.
"$shockcert" batch proofs/euler-roe-unstable.shock --set property=best --no-sign -o "$sweep" \
    --sweep mach=20,15,10,8,7,6,5,3 --sweep q=0,0.25,0.4,0.45,0.47,0.48,0.49,0.495,0.499 "$@" ||
    [ $? -eq 1 ]
"$shockcert" report "$sweep" -o docs/roe-sweep.svg
