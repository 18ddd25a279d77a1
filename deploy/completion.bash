# shellcheck shell=bash disable=SC2207
# Completion for bash, and for zsh after bashcompinit. It reads the program's own help.
_nqueens() {
  local program=$1 word=$2 before=$3 help choices
  help=$("$program" "${COMP_WORDS[@]:1:COMP_CWORD > 1}" --help 2>/dev/null)
  if ((COMP_CWORD == 1)); then
    choices="$(sed -nE '/^subcommands:/I,$ s/^  ([a-z]+)  .*/\1/p' <<<"$help") --help --version"
  elif [[ $word == -* ]]; then
    choices=$(cut -c1-30 <<<"$help" | grep -oE -- '--[a-z0-9-]+')
  elif [[ $before == --gpus ]]; then
    choices="all required none"
  elif [[ $before == --kernel ]]; then
    choices="stems stems-recount join tally bitmask doublesweep-light doublesweep backtrack permutation cover plain-cover"
  elif [[ $before =~ ^--[a-z-]+$ ]]; then
    choices=$(sed -nE "s/^ +$before [A-Z]+:\{(.*)\}.*/\1/p" <<<"$help" | tr , ' ')
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _nqueens nqueens
