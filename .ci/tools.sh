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
