# Bash completion for pcf. Commands and options are read from its own help, so they cannot go out of date.

_pcf() {
    local program=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local command=("${COMP_WORDS[1]}") words
    [[ ${command[0]} == schema ]] && command+=("${COMP_WORDS[2]}")

    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n 's/^  \([a-z]\{1,\}\) .*/\1/p' | uniq)"
    elif [[ ${command[0]} == schema ]] && ((COMP_CWORD == 2)); then
        words=$("$program" --help | sed -n 's/^  schema \([a-z]\{1,\}\) .*/\1/p')
    elif [[ $previous == --format ]]; then
        case ${command[0]} in
        graph) words="mermaid dot" ;;
        query) words="table csv json" ;;
        *) words=$("$program" init --help | sed -n 's/^  --format FORMAT *\(.*\) or \([^ ,]*\),.*/\1 \2/p' | tr -d ,) ;;
        esac
    elif [[ $current == -* ]]; then
        words=$("$program" "${command[@]}" --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
    fi
    # With no words the shell completes file names.
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _pcf pcf
