#!/bin/bash
# The manual page and the completion cover every command in the source, and all of its options.
set -euo pipefail
# shellcheck source=scripts/packaging/completion.bash
. scripts/packaging/completion.bash
manual=$(scripts/packaging/manual.sh "$SHOCKCERT" 0 | sed 's/\\-/-/g; s/\\f[BR]/ /g')

# expect WORD TEXT WHERE
expect() {
    [[ " $2 " = *[[:space:]]"$1"[[:space:]]* ]] || { echo "$3 lacks $1" && exit 1; }
}

# The completions of the last word.
completions() {
    COMP_WORDS=("$SHOCKCERT" "$@") COMP_CWORD=$#
    _shockcert "$SHOCKCERT" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

commands=$(sed -n 's/^COMMAND(\(.*\))$/\1/p' src/tools/cli/commands.def)
expect prove "$commands" "the list of commands"
first_words=$(completions '')
for command in $commands; do
    expect "$command" "$first_words" "the completion"
    section=$(sed -n "/^\.SH OPTIONS/,/^\.SH/p; /^\.SS $command$/,/^\.S[SH]/p" <<<"$manual")
    expect "shockcert $command" "$section" "the manual"
    offered=$(completions "$command" -)
    options=$("$SHOCKCERT" "$command" --help | sed -n '/^Options:/,/^$/p' | cut -c1-28 | grep -o -- '--[a-z0-9-]*')
    for option in $options; do
        expect "$option" "$offered" "the completion of $command"
        expect "$option" "$section" "the manual of $command"
    done
done
[ "$(completions audit --engine '')" = "fast arb" ]
expect weno3 "$(completions schemes we)" "the completion of schemes"
[ -z "$(completions audit '')" ]
