# shellcheck shell=bash disable=SC2034,SC2154
# The private toolchain: an environment of conda-forge's packages, inside the build folder.

manager=$(type -P micromamba || type -P mamba || type -P conda || type -P "${MAMBA_EXE:-${CONDA_EXE:-}}") || true

# The user's own environments would mix their protoc and libraries with those of either toolchain.
leave_active_conda() {
  local folder folders kept='' name
  IFS=: read -ra folders <<<"$PATH"
  for folder in "${folders[@]}"; do
    if [[ ! -d $folder/../conda-meta ]]; then
      kept+=${kept:+:}$folder
      continue
    fi
    for name in CC CXX CUDACXX CUDAHOSTCXX AR LD NM RANLIB STRIP CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CPATH C_INCLUDE_PATH \
      CPLUS_INCLUDE_PATH LIBRARY_PATH LD_LIBRARY_PATH CMAKE_PREFIX_PATH PKG_CONFIG_PATH NVCC_PREPEND_FLAGS; do
      [[ ${!name:-} != *"${folder%/*}"* && ${!name:-} != *-conda-linux-* ]] || unset "$name"
    done
  done
  PATH=$kept
  unset CONDA_PREFIX
}

# Conda's compilers fail in a path with a space, so such a checkout keeps them in the user's cache.
conda_home() {
  local folder
  for folder in "$root/build" "${XDG_CACHE_HOME:-${HOME:-}/.cache}/nqueens/$(cksum <<<"$root" | cut -d ' ' -f 1)"; do
    [[ $folder == *[[:space:]]* ]] || { echo "$folder" && return; }
  done
  echo "nqueens: the private compilers need a path without a space; set XDG_CACHE_HOME to one" >&2
  return 1
}

# use_conda LIST...: makes or extends the environment from those lists of this folder, and builds
# with it from now on.
use_conda() {
  local home prefix list lists=() verb=create specs
  home=$(conda_home) || return 1
  prefix=$home/conda
  # Another Python's settings, or a cluster's modules, must not reach into it.
  unset PYTHONHOME PYTHONPATH CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH PKG_CONFIG_PATH
  mkdir -p "$root/build"
  (
    flock 9
    for list in build test package; do
      [[ " $* " != *" $list "* && ! -f $prefix/$list.txt ]] || lists+=("$root/cmake/conda/$list.txt")
    done
    # An environment has its own path in many of its files, and so cannot be moved.
    [[ $(cat "$prefix/place" 2>/dev/null) == "$prefix" ]] || rm -rf "$prefix"
    for list in "${lists[@]}"; do
      [[ -f $prefix/${list##*/} && $(<"$list") == "$(<"$prefix/${list##*/}")" ]] && continue
      [[ -n $manager ]] || {
        echo "nqueens: this build needs micromamba, mamba or conda on the PATH; none needs root: see https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html" >&2
        exit 1
      }
      echo "nqueens: fetching compilers and libraries from conda-forge into $prefix (2 GB, once)" >&2
      [[ ! -d $prefix/conda-meta ]] || verb=install
      mapfile -t specs < <(grep -hv '^#' "${lists[@]}" | sort -u)
      MAMBA_ROOT_PREFIX=${MAMBA_ROOT_PREFIX:-$home/mamba} "$manager" $verb --yes --quiet \
        --prefix "$prefix" --override-channels --channel conda-forge "${specs[@]}" >&2 || exit 1
      cp "${lists[@]}" "$prefix"
      echo "$prefix" >"$prefix/place"
      break
    done
  ) 9>"$root/build/.lock" </dev/null || return 1
  toolchain=conda
  export PATH=$prefix/bin:$PATH CC=$prefix/bin/gcc CXX=$prefix/bin/g++ CUDACXX=$prefix/bin/nvcc \
    CUDAHOSTCXX=$prefix/bin/g++ CMAKE_PREFIX_PATH=$prefix PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig \
    CFLAGS='' CXXFLAGS="-isystem $prefix/include" \
    LDFLAGS="-L$prefix/lib -Wl,--as-needed,--disable-new-dtags,-rpath,$prefix/lib"
}
