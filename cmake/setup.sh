# shellcheck shell=bash
# Sourced by ./run, ./check and the other scripts. Everything here prints to stderr only.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build pkg-config libabsl-dev libboost-context-dev libcli11-dev
  libcpp-httplib-dev libgrpc++-dev libhwy-dev libprotobuf-dev libspdlog-dev libsqlite3-dev libssl-dev protobuf-compiler
  protobuf-compiler-grpc prometheus-cpp-dev zlib1g-dev)
test_packages=(git iproute2 openssl libgmock-dev libgtest-dev librapidcheck-dev python3 python3-grpcio
  python3-grpc-tools python3-pkg-resources python3-protobuf)

# Installs those of the named Debian packages that are missing. Elsewhere, CMake says what it lacks.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "nqueens: installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  if ! { "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq --no-install-recommends "${missing[@]}"; } </dev/null >&2; then
    echo "nqueens: could not install packages; as root, run: apt-get install ${missing[*]}" >&2
    return 1
  fi
}

# build FOLDER TARGET [CMAKE OPTION...]: silent if all is up to date. Scripts that start together
# take turns.
build() {
  local folder=$root/$1 target=$2
  shift 2
  mkdir -p "$folder"
  (
    flock 9
    if [[ ! -f $folder/build.ninja || $# -gt 0 ]]; then
      [[ -f $folder/build.ninja ]] ||
        echo "nqueens: the first build takes a few minutes; first, looking for compilers and libraries" >&2
      cmake -S "$root" -B "$folder" -G Ninja "$@" 2>&1 | tee "$folder/configure.log" |
        sed -unE 's/^-- ((Looking for a CUDA|Found|The [A-Z]+ compiler)[^(]*).*/  \1/p' >&2 ||
        { cat "$folder/configure.log" >&2 && exit 1; }
    fi
    # Compiling one file may take a gigabyte.
    local jobs gigabytes
    gigabytes=$(awk '/MemAvailable/ { print int($2 / 1e6) + 1 }' /proc/meminfo)
    jobs=$(nproc)
    ninja -C "$folder" -j "$((jobs < gigabytes ? jobs : gigabytes))" "$target" |
      { grep --line-buffered -vE '^ninja: |Re-checking glob|nqueens_build_name|build_name.cmake' || true; } >&2
  ) 9>"$folder/.lock" </dev/null
}
