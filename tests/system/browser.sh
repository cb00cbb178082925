#!/bin/bash
# Opens reports in headless Chromium, and compiles the LaTeX theorem.
set -euo pipefail
shockcert=${SHOCKCERT:-$PWD/build/shockcert}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CONFIG_HOME=$scratch/config

fail() {
    echo "browser test: $*" >&2
    exit 1
}

browse() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --hide-scrollbars
        --user-data-dir="$scratch/profile")
    [ "$(id -u)" -ne 0 ] || flags+=(--no-sandbox)
    timeout 120 "${CHROMIUM:-chromium}" "${flags[@]}" "$@" 2>"$scratch/log" ||
        fail "$(cat "$scratch/log")"
}

# shellcheck disable=SC2016 # the dollar sign is part of the name
certificate=$scratch/'<img src=x>&amp; $a_b^%#{\undefined.cert'
cp proofs/weno3.cert "$certificate"
cd "$scratch"
for format in html svg tex; do
    "$shockcert" report "$certificate" -o "report.$format" >/dev/null
done

browse --dump-dom "file://$scratch/report.html" >dom
[ "$(grep -c '<figure><svg' dom)" -eq 4 ] || fail "the page should have four plots"
grep -q 'continuous discrete shock profile' dom || fail "the theorem is missing"
grep -qF '<td>&lt;img src=x&gt;&amp;amp; ' dom || fail "the file's name did not stay text"
! grep -E '<(img|script|link|iframe)|href=|url\(' dom || fail "the page is not self-contained"

# The lower panels are the tails, with the end state at mid-height. Wiggles pass it on both sides.
browse --window-size=1000,900 --screenshot=plots.png "file://$scratch/report.svg" >/dev/null
/usr/bin/python3 - <<'END'
from PIL import Image

picture = Image.open("plots.png").convert("RGB")
for left in (80, 580):
    for top in (420, 580):
        part = picture.crop((left, top, left + 395, top + 85))
        ink = sum(blue - red > 80 for red, _, blue in part.getdata())
        assert ink > 30, f"no curve in the tail plot near ({left}, {top})"
END

cat >paper.tex <<'END'
\documentclass{article}
\newtheorem{theorem}{Theorem}
\begin{document}\input{report}\end{document}
END
pdflatex -halt-on-error -no-shell-escape -interaction=nonstopmode paper >log || fail "$(cat log)"
echo "ok      page, plots and theorem"
