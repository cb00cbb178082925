#!/bin/bash
# Finds out which packages of a group are missing. `require` names them; `install` installs them
# on Debian and Ubuntu, and names them elsewhere.
# Usage: scripts/packages.sh require|install build|test|ci
set -euo pipefail
action=$1 group=$2
read -ra compiler <<<"${CC:-cc} ${CPPFLAGS:-}"

missing=()
# need PACKAGE COMMAND...: the package is missing if the command fails.
need() {
    "${@:2}" >/dev/null 2>&1 || missing+=("$1")
}
header() {
    echo "#include <$1>" | "${compiler[@]}" -E -x c -
}
arb_header() {
    header flint/arb.h || header arb.h
}
debian_package() {
    dpkg-query -W -f '${Status}' "$1" | grep -q 'ok installed'
}

find_missing() {
    missing=()
    need gcc command -v "${compiler[0]}"
    need libc6-dev header stdio.h
    need libmpfr-dev header mpfr.h
    need libflint-dev header flint/flint.h
    need libflint-arb-dev arb_header
    need libsodium-dev header sodium.h
    need libjansson-dev header jansson.h
    [ "$group" != build ] || return 0
    need libcmocka-dev header cmocka.h
    need minisign command -v minisign
    need python3-mpmath /usr/bin/python3 -c 'import mpmath'
    need locales test -e /usr/share/i18n/locales/ps_AF
    [ "$group" != test ] || return 0
    for package in clang clang-format clang-tidy libclang-rt-dev shellcheck flake8 mypy git \
        dpkg-dev pkg-config man-db chromium python3-pil texlive-latex-base iproute2 \
        python3-numpy slurmctld slurmd slurm-client munge; do
        need "$package" debian_package "$package"
    done
}

apt_get() {
    local root=()
    [ "$(id -u)" -eq 0 ] || root=(sudo)
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@" >&2
}

install_missing() {
    echo "Installing missing packages with apt-get: ${missing[*]}" >&2
    apt_get update || echo "apt-get update failed; using the package lists at hand." >&2
    local wanted=() flint
    flint=$(LC_ALL=C apt-cache policy libflint-dev | sed -n 's/ *Candidate: //p')
    for package in "${missing[@]}"; do
        # From FLINT 3 on, Arb is part of libflint-dev.
        [[ $package = libflint-arb-dev && $flint != 2.* ]] || wanted+=("$package")
    done
    apt_get install -y --no-install-recommends "${wanted[@]}"
}

find_missing
if [[ ${#missing[@]} -gt 0 && $action = install ]] && command -v apt-get >/dev/null; then
    install_missing || true
    find_missing
fi
if [ ${#missing[@]} -gt 0 ]; then
    echo "Missing packages, by their Debian names: ${missing[*]}" >&2
    [[ ${missing[*]} != *arb* ]] || echo "(With FLINT 3, Arb needs no package of its own.)" >&2
    [ "$action" = install ] || echo "On Debian and Ubuntu, 'make demo' installs them." >&2
    exit 1
fi
