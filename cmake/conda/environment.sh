# shellcheck shell=bash disable=SC2034,SC2154
# The private toolchain: an environment of conda-forge's packages, inside the build folder.

# use_conda LIST...: makes or extends the environment from those lists of this folder, and builds
# with it from now on.
use_conda() {
  local prefix=$root/build/conda list lists=() manager verb=create specs
  # Another Python's settings, or a cluster's modules, must not reach into it.
  unset PYTHONHOME PYTHONPATH CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH PKG_CONFIG_PATH
  mkdir -p "$root/build"
  (
    flock 9
    for list in build test package; do
      [[ " $* " != *" $list "* && ! -f $prefix/$list.txt ]] || lists+=("$root/cmake/conda/$list.txt")
    done
    for list in "${lists[@]}"; do
      [[ -f $prefix/${list##*/} && $(<"$list") == "$(<"$prefix/${list##*/}")" ]] && continue
      manager=$(type -P micromamba || type -P mamba || type -P conda) || {
        echo "nqueens: this build needs micromamba, mamba or conda on the PATH; none needs root: see https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html" >&2
        exit 1
      }
      echo "nqueens: fetching compilers and libraries from conda-forge into $prefix (2 GB, once)" >&2
      [[ ! -d $prefix/conda-meta ]] || verb=install
      mapfile -t specs < <(grep -hv '^#' "${lists[@]}" | sort -u)
      MAMBA_ROOT_PREFIX=${MAMBA_ROOT_PREFIX:-$root/build/mamba} "$manager" $verb --yes --quiet \
        --prefix "$prefix" --override-channels --channel conda-forge "${specs[@]}" >&2 || exit 1
      cp "${lists[@]}" "$prefix"
      break
    done
  ) 9>"$root/build/.lock" </dev/null || return 1
  toolchain=conda
  export PATH=$prefix/bin:$PATH CC=$prefix/bin/gcc CXX=$prefix/bin/g++ CUDACXX=$prefix/bin/nvcc \
    CUDAHOSTCXX=$prefix/bin/g++ CMAKE_PREFIX_PATH=$prefix PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig \
    CFLAGS='' CXXFLAGS="-isystem $prefix/include" \
    LDFLAGS="-L$prefix/lib -Wl,--as-needed,--disable-new-dtags,-rpath,$prefix/lib"
}
