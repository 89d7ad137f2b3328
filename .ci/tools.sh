# Sourced by each step: goes to the project's root, and gives functions that install tools where they are missing.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

tools=${XDG_CACHE_HOME:-$HOME/.cache}/ifcmesh-ci-2
export NODE_PATH=$tools/node_modules PATH=$tools/bin:$PATH
mkdir -p "$tools"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Debian's packages.
need_apt() {
  local missing=() root=()
  for package in "$@"; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Python packages, in the virtual environment $tools/venv.
need_pip() {
  [[ -x $tools/venv/bin/pip ]] || python3 -m venv "$tools/venv"
  "$tools/venv/bin/pip" -q --disable-pip-version-check install "$@"
}

need_python_linters() {
  need_pip ruff==0.17.8 mypy==2.5.0 numpy
}

# Node packages, in $tools/node_modules.
need_npm() {
  npm install --silent --no-audit --prefer-offline --prefix "$tools" "$@"
}

# The command, as it is released.
need_release() {
  cargo build --locked --release --package ifcmesh-cli
}

# Installs a target's linker and standard library, and sets the variables with which $CARGO builds for it. Where rustup
# cannot fetch the library, or IFCMESH_BUILD_STD is set, Debian's toolchain builds it from source.
need_target() {
  local target=$1
  local linker=CARGO_TARGET_$(tr a-z- A-Z_ <<<"$target")_LINKER
  export CARGO=cargo
  case $target in
    "$(rustc --print host-tuple)") ;;
    x86_64-pc-windows-gnu) need_apt gcc-mingw-w64-x86-64-win32 ;;
    aarch64-unknown-linux-gnu)
      need_apt gcc-aarch64-linux-gnu libc6-dev-arm64-cross
      export "$linker=aarch64-linux-gnu-gcc"
      ;;
  esac
  if [[ -z ${IFCMESH_BUILD_STD:-} ]] && has_std_for "$target"; then
    return
  fi
  need_apt rustc-web cargo-web rust-web-src
  export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std
  if [[ $target == wasm32-* ]]; then
    need_apt lld-22
    export "$linker=wasm-ld-22" CARGO_UNSTABLE_BUILD_STD=std,panic_abort
  fi
}

# `cargo_for TARGET COMMAND…` runs cargo for a target, and leaves the variables as they were.
cargo_for() (
  need_target "$1"
  "$CARGO" "$2" --target "$1" "${@:3}"
)

has_std_for() {
  [[ -d $(rustc --print target-libdir --target "$1") ]] || timeout 120 rustup target add "$1" >&2
}

# Wine, in a folder of its own. Afterwards $wine runs a Windows program, and cargo runs Windows tests with it.
need_wine() {
  need_apt wine wine64 gcc-mingw-w64-x86-64-win32
  wine=/usr/lib/wine/wine64
  # Wine reads file names in the locale's encoding. The overrides keep it from asking to download .NET and a browser.
  export WINEPREFIX=$tools/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=' LC_ALL=C.UTF-8
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=$wine
  local stand_in=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  if [[ ! -e $stand_in ]]; then
    $wine wineboot --init
    wineserver --wait
    [[ -e $stand_in ]] || x86_64-w64-mingw32-gcc -shared -o "$stand_in" .ci/bcryptprimitives.c -ladvapi32
  fi
}

# qemu. Afterwards $qemu runs a program for Linux on ARM64.
need_qemu() {
  need_apt qemu-user libc6-arm64-cross libgcc-s1-arm64-cross
  export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
  qemu=qemu-aarch64
}
