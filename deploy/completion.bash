# shellcheck shell=bash disable=SC2207
# Completion for bash, and for zsh after bashcompinit. It reads the program's own help.
_nqueens() {
  local program=$1 word=$2 before=$3 choices
  if ((COMP_CWORD == 1)); then
    choices=$("$program" --help | sed -nE '/^Subcommands:/,$ s/^  ([a-z]+) .*/\1/p')
    choices+=" --help --version"
  elif [[ $word == -* ]]; then
    choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | cut -c1-30 | grep -oE -- '--[a-z0-9-]+')
  else
    case $before in
      --method) choices="color search" ;;
      --cut) choices="families clusters transposed" ;;
      --fixed-by) choices="half-turn quarter-turn" ;;
      --format) choices="columns board fen svg" ;;
      --gpus) choices="all required none" ;;
      --kernel) choices="stems stems-recount join tally bitmask doublesweep-light doublesweep backtrack permutation
        cover plain-cover" ;;
      *) return ;;
    esac
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _nqueens nqueens
