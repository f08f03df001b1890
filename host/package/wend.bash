# Bash completion for wend. It reads the commands, flags and choices from wend's own help.
_wend() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} command=("${COMP_WORDS[1]}") choices
    [[ ${command[0]} == grid ]] && command+=("${COMP_WORDS[2]}")
    if ((COMP_CWORD == 1)); then
        choices=$("$1" --help | sed -nE '/^$/,/^MAP/s/^  ([a-z]+) .*/\1/p' | uniq)
    elif [[ $before == grid && $COMP_CWORD == 2 ]]; then
        choices=$("$1" --help | sed -nE 's/^  grid ([a-z]+) .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$("$1" "${command[@]}" --help 2>/dev/null | sed -nE 's/^  (-.,|   ) (--[a-z-]+).*/\2/p')
    elif [[ $before =~ ^--[a-z-]+$ ]]; then
        choices=$("$1" "${command[@]}" --help 2>/dev/null | sed -nE "s/^ +$before ([a-z|-]+) .*/\1/p" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _wend wend
