#!/bin/bash
# Checks format and lints C, shell and Python: the given files, or else the whole tree.
# Usage: scripts/lint.sh [FILE]...
set -euo pipefail
cd "$(dirname "$0")/.."

files=("$@")
jobs=1
if [ $# -eq 0 ]; then
    mapfile -t files < <(find .ci docs include scripts src tests -type f | sort)
    jobs=$(nproc)
fi

status=0
# check PATTERN COMMAND...: runs the command on the files whose names match.
check() {
    local chosen
    mapfile -t chosen < <(printf '%s\n' "${files[@]}" | grep -E "$1")
    shift
    [ ${#chosen[@]} -eq 0 ] || "$@" "${chosen[@]}" || status=1
}

# shellcheck disable=SC2317 # called through check
tidy() {
    local flags
    flags=$(make -s --no-print-directory lint-flags)
    # Starting clang-tidy costs about as much as checking a file, so each run gets several.
    printf '%s\0' "$@" |
        xargs -0 -P "$jobs" -n 12 sh -c "clang-tidy --quiet \"\$@\" -- $flags" sh 2>&1 |
        sed -E '/^[0-9]+ warnings? generated\.$/d'
}

check '\.[ch]$' clang-format --dry-run -Werror
check '\.(sh|bash)$|^\.ci/run$' shellcheck -x
check '\.py$' flake8 --max-line-length 100
check '^scripts/.*\.py$' mypy --strict --ignore-missing-imports --cache-dir=/dev/null
check '\.c$' tidy
exit "$status"
