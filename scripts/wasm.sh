# Compiles the crate to WebAssembly and puts the module, with its JavaScript bindings, in www/wasm.

WASM_TARGET=wasm32-unknown-unknown
# Apart from the native build, since the two may use different compilers.
WASM_FOLDER=target/wasm
# The size of the module's own stack. It is a multiple of what the deepest permitted query takes.
WASM_STACK_BYTES=$((16 * 1024 * 1024))
# Between opt-level "s" and "z": the first makes too large a download, and the second too slow a check. If the first
# visit outgrows its budget, lower these.
WASM_INLINING="-inline-threshold=20 -inlinehint-threshold=30"

has_wasm_target() { [ -d "$(rustc --print sysroot)/lib/rustlib/$WASM_TARGET/lib" ]; }

has_debian_rust_source() {
  [ -x /usr/bin/cargo ] && [ -f "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library/Cargo.toml" ]
}

# Behind some firewalls rustup hangs rather than fails, hence the time limit.
add_wasm_target() {
  have rustup || return 1
  say "Installing Rust's WebAssembly target: rustup target add $WASM_TARGET"
  if have timeout; then
    timeout 60 rustup target add "$WASM_TARGET"
  else
    rustup target add "$WASM_TARGET"
  fi
}

need_wasm_toolchain() {
  need_rust
  has_wasm_target || has_debian_rust_source || add_wasm_target ||
    install_packages "Rust's WebAssembly target (rustup could not add it), or the source to build it from," \
      rustc-web cargo-web rust-web-src
}

find_wasm_linker() {
  local bundled
  bundled=$(rustc --print target-libdir)/../bin/rust-lld
  if [ -x "$bundled" ]; then
    echo "$bundled"
  else
    have wasm-ld || install_packages "A WebAssembly linker" lld >&2
    command -v wasm-ld
  fi
}

# compile_module PROFILE
compile_module() {
  need_wasm_toolchain
  say "Compiling the verifier to WebAssembly"
  local cargo=(cargo rustc) linker
  if ! has_wasm_target; then
    # Debian's compiler builds the target's standard library from source.
    linker=$(find_wasm_linker)
    cargo=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker"
      /usr/bin/cargo rustc "-Zbuild-std=std,panic_abort")
  fi
  "${cargo[@]}" --locked --lib --crate-type cdylib --profile "$1" --target "$WASM_TARGET" --target-dir "$WASM_FOLDER" \
    -- -C "link-arg=-zstack-size=$WASM_STACK_BYTES" -C "llvm-args=$WASM_INLINING"
}

# build_module PROFILE
build_module() {
  compile_module "$1"
  local module=$WASM_FOLDER/$WASM_TARGET/$1/bagproof.wasm stamp=www/wasm/.$1
  [ "$stamp" -nt "$module" ] && return
  say "Writing the module's JavaScript bindings (the first run builds wasm-bindgen into $WASM_FOLDER)"
  rm -rf www/wasm
  cargo run --quiet --locked --manifest-path scripts/bindgen/Cargo.toml --target-dir "$WASM_FOLDER/bindgen" \
    --example bindgen -- "$1" "$module" www/wasm
  touch "$stamp"
}

lint_module() {
  need_wasm_toolchain
  if has_wasm_target; then
    cargo clippy --locked --lib --target "$WASM_TARGET" --target-dir "$WASM_FOLDER" -- -D warnings
  else
    say "Not linting src/wasm/exports.rs: clippy needs rustup's $WASM_TARGET target for that"
  fi
}
