# Finds or installs the tools that build.sh needs. Nothing is installed in silence, and nothing through sudo.

say() { printf '\n==> %s\n' "$*" >&2; }

fail() {
  printf '\nbuild.sh: %s\n' "$*" >&2
  exit 1
}

# labelled LABEL COMMAND...: runs the command with the label before each line that it prints.
labelled() {
  local label=$1 line
  shift
  "$@" 2>&1 | while IFS= read -r line || [ -n "$line" ]; do printf '[%s] %s\n' "$label" "$line"; done
}

have() { command -v "$1" >/dev/null; }

# install_packages WHAT PACKAGE...: installs Debian packages, or names the command that would.
install_packages() {
  local what=$1
  shift
  have apt-get || fail "$what is missing. Install it with your package manager (on Debian: $*), then run this again."
  [ "$(id -u)" = 0 ] || fail "$what is missing, and only root may install it. Run this, then try again:
    sudo apt-get update && sudo apt-get install --no-install-recommends $*"
  say "Installing $what: apt-get install $*"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

need_rust() {
  have cargo || fail "Rust is missing. Install it from https://rustup.rs, then run this again."
  have cc || install_packages "A linker" gcc libc6-dev
}

need_npm_packages() {
  have node && have npm || fail "Node.js is missing. Install version 20.19 or later, then run this again."
  node -e 'const [major, minor] = process.versions.node.split(".").map(Number);
           process.exit(major > 20 || (major === 20 && minor >= 19) ? 0 : 1)' ||
    fail "Node.js $(node --version) is too old. Install version 20.19 or later, then run this again."
  if [ ! www/node_modules/.package-lock.json -nt www/package-lock.json ]; then
    say "Installing the page's packages into www/node_modules: npm ci"
    (cd www && npm ci)
  fi
}

# need_component SUBCOMMAND COMPONENT
need_component() {
  cargo "$1" --version >/dev/null 2>&1 && return
  have rustup || fail "cargo $1 is missing. Install $2 for your Rust toolchain, then run this again."
  say "Installing $2: rustup component add $2"
  rustup component add "$2"
}

need_test_tools() {
  need_rust
  need_component fmt rustfmt
  need_component clippy clippy
  have z3 || install_packages "Z3, which the solver's tests compare with," z3
}

need_browser() {
  [ -n "${CHROMIUM:-}" ] || have chromium || have chromium-browser || have google-chrome ||
    install_packages "Chromium (or set CHROMIUM to a browser's path)" chromium
}
