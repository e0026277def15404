# The Debian and Ubuntu packages that each job needs, and `need` to install them. Sourced by `run`
# and .ci/run.
# shellcheck shell=bash disable=SC2034,SC2154

build_packages=(g++ cmake ninja-build fonts-dejavu-core libboost-dev libcairo2-dev libcli11-dev
  libeigen3-dev libexpat1-dev libfast-float-dev libfmt-dev libfontconfig-dev libhdf5-dev libhwy-dev
  libmuparser-dev libreadstat-dev libtbb-dev libutf8proc-dev libzip-dev nlohmann-json3-dev
  zlib1g-dev)
deb_packages=(dpkg-dev file)
binding_packages=(git python3-build python3-pandas python3-pip python3-setuptools python3-venv
  python3-wheel r-base-core r-cran-codetools r-cran-generics r-cran-globals r-cran-jsonlite
  r-cran-processx r-cran-haven r-cran-testthat)
test_packages=(catch2 librapidcheck-dev python3-pytest python3-h5py python3-jsonschema python3-numpy
  python3-scipy libopenmpi-dev openmpi-bin procps "${deb_packages[@]}" "${binding_packages[@]}")
# Random123 builds release 1.0, to compare with.
bench_packages=(git librandom123-dev python3-pandas r-base-core r-cran-deoptim)
fuzz_packages=(clang libclang-rt-dev)
ci_packages=(chromium clang-format clang-tidy flake8 git mypy r-base-core r-cran-hdf5r r-cran-lintr
  poppler-utils shellcheck texlive-latex-base texlive-latex-recommended)
arm_packages=(g++-aarch64-linux-gnu qemu-user)

needed=()
installed=

say() { printf 'run: %s\n' "$*" >&2; }

# Whether the active conda environment is one made from environment.yml. Any other, such as a base
# environment that a login activates, lacks the libraries.
in_conda() { [[ -n ${CONDA_PREFIX:-} && -d $CONDA_PREFIX/include/hwy ]]; }

mention_conda() {
  say "conda-forge needs no root: conda env create -f environment.yml && conda activate bundlesim"
}

conda_tool() { command -v micromamba || command -v mamba || command -v conda; }

# in_environment FILE FOLDER COMMAND... runs the command in the conda environment that the file
# describes, which is made in the folder if it is not there or the file has changed.
in_environment() {
  local file=$root/$1 folder=$2 tool
  tool=$(conda_tool)
  if ! cmp -s "$file" "$folder/environment.yml"; then
    say "making a conda environment in $folder"
    rm -rf "$folder"
    # Only packages that run on so old a glibc.
    CONDA_OVERRIDE_GLIBC=2.17 "$tool" env create --yes --quiet --prefix "$folder" --file "$file" >&2
    cp "$file" "$folder/environment.yml"
  fi
  "$tool" run --prefix "$folder" "${@:3}"
}

# need PACKAGE... installs the missing ones. Where it cannot, it says so and returns all the same:
# the libraries may be there by other means, as on a cluster, and CMake will tell.
need() {
  needed=("$@")
  [[ -z ${BUNDLESIM_NO_INSTALL:-} ]] || return 0
  ! in_conda || return 0
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0

  local present package missing=() as_root=() log
  present=$(dpkg-query --show --showformat=' ${Package}=${db:Status-Status} ' "$@" 2>/dev/null) || true
  for package in "$@"; do
    [[ $present == *" $package=installed "* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  (($(id -u) == 0)) || as_root=(sudo)
  say "installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
  if log=$(
    exec </dev/null 2>&1
    "${as_root[@]}" true || exit
    # One stale source fails the update, while the others may still serve the packages.
    "${apt[@]}" update || true
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
  ); then
    installed=yes
  else
    tail -n 15 <<<"$log" >&2
    say "could not install them. As root: apt-get install ${missing[*]}"
    mention_conda
    say "going on without them; set BUNDLESIM_NO_INSTALL=1 to skip this step"
  fi
}
