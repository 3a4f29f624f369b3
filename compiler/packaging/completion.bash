# Bash completion for gnepc. Options, their choices, methods and settings are asked of the command itself.

# Sets `words` to the command line up to the cursor, without bash's own splitting at = and :.
_gnepc_words() {
  local line=${COMP_LINE:0:COMP_POINT}
  # shellcheck disable=SC2162 # a backslash keeps a space within a file's name
  read -a words <<<"$line"
  [[ $line != *[^\\][[:space:]] ]] || words+=('')
}

_gnepc_offer() {
  local word
  for word in $1; do
    [[ $word != "$value"* ]] || COMPREPLY+=("$lead$word")
  done
}

# Folders, and files whose names match the pattern.
_gnepc_files() {
  local file
  compopt -o filenames 2>/dev/null
  while IFS= read -r file; do
    [[ ! -d ${file/#\~\//$HOME/} && $file != $1 ]] || COMPREPLY+=("$lead$file")
  done < <(compgen -f -- "$value")
}

# The model's params, each followed by $1.
_gnepc_params() {
  local word
  for word in $COMP_LINE; do
    [[ $word == *.gnep && -f $word ]] && sed -nE "s/^\s*param\s+([^][ =;]+).*/\1$1/p" -- "$word"
  done
}

_gnepc_settings() {
  local method='[^ :]*'
  [[ ! $COMP_LINE =~ --method[=\ ]([a-z0-9-]+) ]] || method=${BASH_REMATCH[1]}
  "$command" --list-methods | sed -n "/^$method:/,/^\$/s/^  -o \([^=]*=\).*/\1/p"
}

# $1 is an option, and $2 the form of its value in the help page.
_gnepc_value() {
  if [[ $2 == *,...* && $value == *,* ]]; then
    lead+=${value%,*}, value=${value##*,}
  fi
  case $1:$2 in
  --method:* | *:*METHOD*) _gnepc_offer "$("$command" --list-methods | sed -n 's/^\([^ :]*\):.*/\1/p')" ;;
  --option:*) _gnepc_offer "$(_gnepc_settings)" ;;
  --set:* | --sweep:*) _gnepc_offer "$(_gnepc_params =)" ;;
  --sensitivity:*) _gnepc_offer "$(_gnepc_params '')" ;;
  *:=FILE*) _gnepc_files "*${2#=FILE}" ;;
  *:=*\|*) _gnepc_offer "${2//[=|]/ }" ;;
  esac
}

_gnepc() {
  local command=${1/#\~\//$HOME/} words value lead='' option='' options form
  _gnepc_words
  value=${words[-1]}
  options=$("$command" --help 2>/dev/null | sed -nE 's/^  (-., )?(--[^ ]+( [A-Z[][^ ]*)?).*/\2/p')
  COMPREPLY=()
  if [[ $value == --*=* ]]; then
    option=${value%%=*} value=${value#*=}
    [[ $COMP_WORDBREAKS == *=* ]] || lead=$option=
  elif [[ $value != -* && ${words[-2]} =~ ^(--[a-z-]+|-o)$ ]]; then
    option=${words[-2]/#-o/--option}
  fi
  [[ $option != --*[^a-z-]* && $option ]] && form=$(sed -nE "s/^$option([=[ ].*)/\1/p" <<<"$options")
  # An optional value has to be attached.
  if [[ $form && ($form != \[* || ${words[-1]} == --*) ]]; then
    _gnepc_value "$option" "$form"
  elif [[ $value == -* ]]; then
    _gnepc_offer "$(sed -E 's/^(--[a-z-]+=?).*/\1/' <<<"$options")"
  else
    _gnepc_files '*.gnep'
  fi
  [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
  return 0
}

complete -F _gnepc gnepc
