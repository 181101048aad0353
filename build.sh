#!/usr/bin/env bash
# Builds, serves and tests bagproof, installing what is missing. docs/building.md has the details.
set -euo pipefail
cd "$(dirname "$0")"
source scripts/tools.sh
source scripts/wasm.sh

usage() {
  cat <<'TEXT'
Usage: ./build.sh [COMMAND]

  (none)   build the site into www/dist and the npm package into www/npm
  serve    the same, then serve the site on localhost (set PORT to choose the port)
  dev      serve the page with live reload, on a module that is quick to rebuild
  test     run every test: Rust, types, lint, browser and packages
TEXT
}

in_www() { (cd www && "$@"); }

build() {
  need_npm_packages
  build_module wasm
  say "Building the site into www/dist"
  in_www npm run --silent build
  say "Building the npm package into www/npm"
  in_www npm run --silent package
}

test_rust() {
  say "Checking the format and lints of the Rust code"
  cargo fmt --check
  cargo clippy --locked --all-targets -- -D warnings
  say "Running the Rust tests"
  cargo test --locked --no-fail-fast
  say "Installing the crate from outside the checkout"
  bash tests/install.sh
}

build_and_check_page() {
  need_browser
  build
  lint_module
  say "Checking the types and lints of the page"
  in_www npm run --silent lint
  say "Running the page's unit tests"
  in_www npm run --silent test:unit
}

# Much of either half waits on one core or on a download, so the two run side by side.
test_all() {
  need_test_tools
  need_npm_packages
  local rust page failed=
  # With job control each half is a process group, which an interrupt can end whole.
  set -m
  labelled rust test_rust </dev/null &
  rust=$!
  labelled page build_and_check_page </dev/null &
  page=$!
  set +m
  trap 'kill -- "-$rust" "-$page" 2>/dev/null; exit 130' INT TERM
  wait "$rust" || failed+=" [rust]"
  wait "$page" || failed+=" [page]"
  trap - INT TERM
  [ -z "$failed" ] || fail "A step failed: see the lines marked$failed above."
  say "Running the browser and package tests"
  in_www npm run --silent test:browser
  say "All tests passed"
}

case "${1:-build}" in
  build)
    build
    ;;
  serve)
    build
    in_www npx vite preview --host localhost --port "${PORT:-4173}"
    ;;
  dev)
    need_npm_packages
    build_module wasm-dev
    in_www npx vite --host localhost --port "${PORT:-5173}"
    ;;
  test)
    test_all
    ;;
  help | -h | --help)
    usage
    ;;
  *)
    usage >&2
    exit 2
    ;;
esac
