# shellcheck shell=bash
# Bash completion for shockcert. Commands and options come from the program's own help.

_shockcert() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]} words
    if [ "$COMP_CWORD" -eq 1 ]; then
        words=$("$program" --help 2>/dev/null |
            sed -En 's/^  ([a-z][a-z-]*)  .*/\1/p; s/^  (-., |    )(--[a-z-]+).*/\2/p')
    elif [[ $current = -* ]]; then
        words=$("$program" "$command" --help 2>/dev/null |
            sed -En 's/^  (-., |    )(--[a-z-]+).*/\2/p')
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then # a choice, such as fast|arb
        words=$("$program" "$command" --help 2>/dev/null |
            sed -En "s/^  (-., |    )$previous ([a-z]+\|[a-z|]+) .*/\2/p" | tr '|' ' ')
    elif [ "$command" = schemes ]; then
        words=$("$program" schemes 2>/dev/null | sed -En 's/^([a-z0-9_]+)  .*/\1/p')
    fi
    # With no reply, Bash completes file names.
    mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$current")
}

complete -o default -F _shockcert shockcert
