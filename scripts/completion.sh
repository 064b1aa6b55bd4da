# shellcheck shell=bash
# Bash completion for platter. It asks the program for its commands, options and settings.

# Prints every setting as "KEY CHOICE...".
_platter_settings() {
    "$1" config 2>/dev/null | awk '
        /^\[/ { section = substr($0, 2, length($0) - 2) }
        /^# One of: / { choices = substr($0, 11); gsub(/,/, "", choices) }
        /^(; )?[a-z0-9_]+ = / {
            sub(/^; /, "")
            print section "." $1, choices == "" && ($3 == "on" || $3 == "off") ? "on off" : choices
            choices = ""
        }'
}

# Prints the values of option $2, if the help $1 lists them: "a|b", or "a (the default), b or c".
_platter_choices() {
    local line
    line=$(grep -E -m1 -- "^ +(-., )?$2 " <<<"$1") || return
    sed -E -n -e 's/^ +(-., )?--[a-z-]+ ([a-z]+(\|[a-z]+)+) .*/\2/; t list' \
        -e 's/^ +(-., )?--[a-z-]+ [^ ]+ +(.*: )?//; s/ \([^)]*\)//g' \
        -e '/^[A-Za-z0-9-]+(, [A-Za-z0-9-]+)* or [A-Za-z0-9-]+$/!d' \
        -e ':list' -e 's/, | or |\|/ /g; p' <<<"$line"
}

# Prints what may follow in $2, which is KEY, KEY=VALUE or KEY=VALUE,VALUE so far.
_platter_assignments() {
    local key choices choice
    while read -r key choices; do
        if [[ $2 != *=* ]]; then
            echo "$key="
        elif [[ $2 == "$key="* ]]; then
            for choice in $choices; do
                echo "${2%"${2##*[=,]}"}$choice"
            done
        fi
    done < <(_platter_settings "$1")
}

# Prints the candidates for the word $4, which follows the word $3 in command $2 of program $1.
_platter_candidates() {
    local help
    help=$("$1" "$2" --help 2>/dev/null)
    case $3 in
    -s | --set) _platter_assignments "$1" "$4" ;;
    --vary)
        _platter_assignments "$1" "$4"
        printf '%s=\n' preset config drive engine replay queue-depth fit device
        ;;
    *)
        if [[ $4 == -* ]]; then
            sed -E -n 's/^ +(-., )?(--[a-z][a-z0-9-]*).*/\2/p' <<<"$help"
        elif [[ $3 == --[a-z]* && $3 != *[^a-z0-9-]* ]]; then
            _platter_choices "$help" "$3" | tr ' ' '\n'
        elif [[ $4 == sy* && $help == "Usage: platter $2 TRACE"* ]]; then
            printf 'synthetic:%s\n' random sequential zipf desktop bursty
        fi
        ;;
    esac
}

_platter() {
    # COMP_WORDS is split at = and : too, so the words are taken from the line itself.
    local line=${COMP_LINE:0:COMP_POINT} words candidates candidate
    read -r -a words <<<"$line"
    [[ $line == *' ' ]] && words+=('')
    local program=${words[0]/#\~\//$HOME/} word=${words[-1]} previous=${words[-2]} option=''
    if [[ $word == --*=* ]]; then
        previous=${word%%=*} option=${word%%=*}= word=${word#*=}
    fi

    if ((${#words[@]} == 2)) || [[ ${words[1]} == help ]]; then
        candidates=$("$program" --help 2>/dev/null |
            sed -E -n 's/^  (-., )?([a-z-]+)  .*/\2/p')
    else
        candidates=$(_platter_candidates "$program" "${words[1]}" "$previous" "$word")
    fi

    # Bash replaces only what follows the last = or : of the word.
    local typed=$option$word breaks=${COMP_WORDBREAKS//[^=:]/} kept=''
    [[ $breaks ]] && kept=${typed%"${typed##*["$breaks"]}"}
    COMPREPLY=()
    for candidate in $candidates; do
        [[ $candidate == "$word"* ]] || continue
        candidate=$option$candidate
        COMPREPLY+=("${candidate#"$kept"}")
    done
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
    return 0
}

# With no candidate, bash offers files.
complete -o default -F _platter platter
