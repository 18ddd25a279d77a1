# shellcheck shell=bash
# Sourced by ./run, ./check and the other scripts. Everything here prints to stderr only.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build pkg-config libabsl-dev libboost-context-dev libcli11-dev
  libcpp-httplib-dev libgrpc++-dev libhwy-dev libprotobuf-dev libre2-dev libspdlog-dev libsqlite3-dev libssl-dev
  nlohmann-json3-dev protobuf-compiler protobuf-compiler-grpc prometheus-cpp-dev zlib1g-dev)
test_packages=(git iproute2 openssl libgmock-dev libgtest-dev librapidcheck-dev python3 python3-grpcio
  python3-matplotlib python3-protobuf)
toolchain=system
source "$root/cmake/conda/environment.sh"
leave_active_conda

# Prints those of the named Debian packages that are not installed.
missing_packages() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || echo "$package"
  done
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi </dev/null >&2
}

# Installs those of the named Debian packages that are missing. Elsewhere, CMake says what it lacks.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local missing
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  echo "nqueens: installing ${missing[*]}" >&2
  mkdir -p "$root/build"
  { as_root apt-get update -qq &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"
  } &>"$root/build/packages.log" && return
  tail -n 15 "$root/build/packages.log" >&2
  echo "nqueens: could not install packages (see build/packages.log); as root, run: apt-get install ${missing[*]}" >&2
  return 1
}

# Whether apt has the named packages, or may install them. Asking sudo for a right that the user
# lacks would be reported to the administrators, so it goes by the user's groups.
apt_can_provide() {
  command -v apt-get >/dev/null || return 1
  if [[ -n $(missing_packages "$@") ]]; then
    ((EUID == 0)) || { command -v sudo >/dev/null && [[ " $(id -nG) " =~ \ (sudo|wheel|admin|google-sudoers)\  ]]; } || return 1
    as_root apt-get update -qq && apt-get install --simulate "$@" &>/dev/null || return 1
  fi
  # A release with an older CMake has older libraries too.
  dpkg --compare-versions "$(LC_ALL=C apt-cache policy cmake | awk '/Candidate/ { print $2 }')" ge 3.24
}

# system_has_all build|test: asks CMake, for systems that have their libraries from elsewhere.
system_has_all() {
  local probe=$root/build/probe status=0
  cmake -S "$root" -B "$probe" -G Ninja -DNQUEENS_CUDA=OFF -DNQUEENS_TESTS="$([[ $1 == test ]] && echo ON || echo OFF)" \
    &>/dev/null || status=1
  rm -rf "$probe"
  return $status
}

# provide build|test: finds or fetches all that is needed to build the program, or also to test it.
provide() {
  local packages=("${build_packages[@]}") choice=${NQUEENS_TOOLCHAIN:-} last=
  [[ $1 != test ]] || packages+=("${test_packages[@]}")
  [[ ! -f $root/build/toolchain || ! -f $root/build/build.ninja ]] || read -r last _ <"$root/build/toolchain"
  case ${choice:=${last/system/}} in
    conda) use_conda build "$1" ;;
    system) install_packages "${packages[@]}" ;;
    '')
      if [[ $last == system && $1 == build && $root/build/toolchain -nt $root/cmake/setup.sh ]]; then
        return
      elif apt_can_provide "${packages[@]}"; then
        install_packages "${packages[@]}"
      elif ! system_has_all "$1"; then
        echo "nqueens: this system lacks compilers or libraries that are needed, so private ones will be used" >&2
        use_conda build "$1"
      fi
      ;;
    *)
      echo "nqueens: NQUEENS_TOOLCHAIN must be system or conda, not '$choice'" >&2
      return 2
      ;;
  esac
}

# Of ninja's lines, passes on only the errors and each tenth of a long build.
show_tenths() {
  local line shown=0
  while IFS= read -r line; do
    if [[ $line =~ ^\[([0-9]+)/([0-9]+)\] ]]; then
      ((BASH_REMATCH[2] > 20 && 10 * BASH_REMATCH[1] / BASH_REMATCH[2] > shown)) || continue
      echo "  built $((10 * (shown = 10 * BASH_REMATCH[1] / BASH_REMATCH[2])))%"
    elif [[ $line != ninja:* ]]; then
      echo "$line"
    fi
  done
}

# build FOLDER TARGET [CMAKE OPTION...]: silent if all is up to date. Scripts that start together
# take turns.
build() {
  local folder=$root/$1 target=$2
  shift 2
  mkdir -p "$folder"
  (
    flock 9
    # What was found and made by another toolchain, or in another place, is of no use.
    if [[ $(cat "$folder/toolchain" 2>/dev/null) != "$toolchain in $root" ]]; then
      rm -rf "$folder"/{CMakeCache.txt,CMakeFiles,build.ninja,.ninja_log,.ninja_deps}
    fi
    echo "$toolchain in $root" >"$folder/toolchain"
    if [[ ! -f $folder/build.ninja || $# -gt 0 ]]; then
      [[ -f $folder/build.ninja ]] ||
        echo "nqueens: the first build takes a few minutes; first, looking for compilers and libraries" >&2
      cmake -S "$root" -B "$folder" -G Ninja "$@" 2>&1 | tee "$folder/configure.log" |
        sed -unE 's/^-- ((Looking for a CUDA|Found|The [A-Z]+ compiler)[^(]*).*/  \1/p; s/^-- (nqueens: )/\1/p' >&2 ||
        { cat "$folder/configure.log" >&2 && exit 1; }
    fi
    # Compiling one file may take a gigabyte.
    local jobs gigabytes
    gigabytes=$(awk '/MemAvailable/ { print int($2 / 1e6) + 1 }' /proc/meminfo)
    jobs=$(nproc)
    ninja -C "$folder" -j "$((jobs < gigabytes ? jobs : gigabytes))" "$target" | tee "$folder/build.log" | show_tenths >&2
  ) 9>"$folder/.lock" </dev/null
}
