#!/bin/sh
# Times the audit of Jiang and Yu's Lax-Wendroff certificate beside hand-written loops, then whole
# proofs, then the survey.
set -eu
BUILD=${BUILD:-build}
export SHOCKCERT="${SHOCKCERT:-$BUILD/shockcert}"
problem=proofs/jiang-yu-lax-wendroff.shock

"${MAKE:-make}" -s BUILD="$BUILD" "$BUILD/tests/bench/bench"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$SHOCKCERT" prove "$problem" --no-sign -o "$folder/paper.cert" >/dev/null
"$SHOCKCERT" prove "$problem" --no-sign -o "$folder/tenfold.cert" --set M=600000 >/dev/null
"$BUILD/tests/bench/bench" "$SHOCKCERT" "$folder/paper.cert" "$folder/tenfold.cert"
echo
scripts/bench-proofs.py
scripts/survey.py
