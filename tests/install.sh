#!/usr/bin/env bash
# Uses the crate from outside the checkout, in the three ways that people do: `cargo install` of the package,
# `cargo install` from a git URL, and a program that depends on the library.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The dependencies are built already. The crate itself is built without optimisation, which takes seconds.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
# Cargo would leave these builds where the checkout's own command is.
kept=$CARGO_TARGET_DIR/debug/bagproof
if [[ -e $kept ]]; then
  cp -p "$kept" "$scratch/kept"
  trap 'mv -f "$scratch/kept" "$kept"; rm -rf "$scratch"' EXIT
fi
quick=(--quiet --config profile.dev.opt-level=0 --config profile.dev.incremental=false)

expect() {
  local wanted=$1 got
  shift
  got=$("$@" | sed -n '1{s/:.*//;p;}') || true
  [[ $got == "$wanted" ]] || { echo "$*: expected $wanted, got '$got'" >&2; exit 1; }
}

try_command() {
  echo 'CREATE TABLE t (a int);' > schema.sql
  echo 'SELECT a FROM t WHERE a + 1 > 3;' > a.sql
  echo 'SELECT a FROM t WHERE a > 2;' > b.sql
  echo 'SELECT a FROM t;' > c.sql
  expect equivalent "$1/bin/bagproof" check --schema schema.sql a.sql b.sql
  expect different "$1/bin/bagproof" check --schema schema.sql a.sql c.sql
}

cd "$checkout"
package=bagproof-$(cargo pkgid | sed 's/.*[#@]//')
cargo package --quiet --allow-dirty --no-verify
tar -xzf "$CARGO_TARGET_DIR/package/$package.crate" -C "$scratch"
# A repository of the files as they are now, committed or not.
mkdir "$scratch/repository"
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$scratch/repository"
cd "$scratch"
git -C repository init --quiet
git -C repository add --all
git -C repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit --quiet -m test

echo "cargo install, from the package"
ls "$package"/{README.md,LICENSE-MIT,LICENSE-APACHE} > /dev/null
cargo install "${quick[@]}" --debug --locked --root packaged --path "$package"
try_command packaged

echo "cargo install, from a git URL"
cargo install "${quick[@]}" --debug --locked --root cloned --git "file://$scratch/repository" bagproof
try_command cloned

echo "a program that uses the library"
mkdir -p program/src
cp "$package/Cargo.lock" program/
cat > program/Cargo.toml <<TOML
[package]
name = "program"
edition = "2024"

[dependencies]
bagproof = { path = "../$package" }

$(sed -n '/^\[profile\.dev/,/^$/p' "$checkout/Cargo.toml")

[profile.dev.package.bagproof]
opt-level = 0
debug-assertions = true
TOML
# The first example of the guide.
awk '/^```/ && inside { exit } inside; /^```rust/ { inside = 1 }' "$package/docs/api.md" > program/src/main.rs
expect Different cargo run "${quick[@]}" --manifest-path program/Cargo.toml
