#!/bin/bash
# Runs test programs and scripts two at a time, and counts cmocka cases and scripts.
# Usage: scripts/run-tests.sh BUILD TEST...
set -euo pipefail
SHOCKCERT=$(realpath "$1")/shockcert
LOGS=$(mktemp -d)
trap 'rm -rf "$LOGS"' EXIT
# No test may see or make the user's own key.
export SHOCKCERT LOGS XDG_CONFIG_HOME=$LOGS/config
shift

# Appends "passed failed" to the tally. A crash or a leak counts as a failure.
run_test() {
    local log=$LOGS/${1//\//_} command=("$1") status=0 passed failed
    case $1 in
    *.sh) command=(bash "$1") ;;
    *.py) command=(/usr/bin/python3 "$1") ;;
    esac
    SECONDS=0
    timeout 600 "${command[@]}" </dev/null >"$log" 2>&1 || status=$?
    passed=$(grep -c '^\[ *OK \]' "$log")
    failed=$(grep '^\[ *FAILED *\] [A-Za-z_][^ ]*$' "$log" | sort -u | wc -l)
    if [ "$status" -eq 0 ]; then
        echo "$((passed > 0 ? passed : 1)) 0" >>"$LOGS/tally"
        echo "ok      $1 ($SECONDS s)"
    else
        echo "$passed $((failed > 0 ? failed : 1))" >>"$LOGS/tally"
        printf '%s\nFAILED  %s (exit %s)\n' "$(cat "$log")" "$1" "$status"
    fi
}
export -f run_test

# shellcheck disable=SC2016 # the inner shell expands $0
printf '%s\0' "$@" | xargs -0 -n 1 -P 2 bash -c 'run_test "$0"'
awk '{ passed += $1; failed += $2 }
     END { print passed " passed, " failed " failed"; exit failed > 0 }' "$LOGS/tally"
