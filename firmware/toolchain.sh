# Sourced by the scripts: installs what is missing, and defines `cross`, a cargo for bare metal.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

apt_install() {
    if ! command -v apt-get >/dev/null; then
        echo "error: install these, or their equivalents, and run this again: $*" >&2
        return 1
    fi
    local admin=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || admin=(sudo "${admin[@]}")
    "${admin[@]}" apt-get update -qq >&2
    "${admin[@]}" apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need COMMAND[:PACKAGE]…: installs the packages of those commands that are missing.
need() {
    local tool missing=()
    for tool; do
        command -v "${tool%%:*}" >/dev/null || missing+=("${tool#*:}")
    done
    [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"
}

need_qemu() {
    need qemu-system-arm
}

# need_python PACKAGE…: puts the packages in a private environment, named in BEAMWRIGHT_PYTHON.
need_python() {
    local environment=$root/target/python
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    [ -x "$environment/bin/pip" ] || python3 -m venv "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
    export BEAMWRIGHT_PYTHON=$environment/bin/python
}

# cross COMMAND TARGET ARGUMENT…: cargo COMMAND for a bare-metal target.
cross() {
    local command=$1 target=$2 sysroot
    shift 2
    sysroot=$(rustc --print sysroot)
    if [ -z "${BEAMWRIGHT_BUILD_STD:-}" ] && { [ -d "$sysroot/lib/rustlib/$target" ] || rustup target add "$target" >&2; }; then
        cargo "$command" --target "$target" "$@"
        return
    fi
    # Where rustup cannot download the target, Debian's compiler builds `core` from source.
    # Debian ships no rust-lld, so the linker is still rustup's.
    dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy >/dev/null 2>&1 ||
        apt_install rustc-web cargo-web rust-web-src rust-web-clippy
    local linker=("$sysroot"/lib/rustlib/*/bin/rust-lld) tool=(/usr/bin/cargo)
    [ "$command" != clippy ] || tool=(/usr/bin/cargo-clippy)
    PATH=/usr/bin:$PATH CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
        CARGO_TARGET_THUMBV7M_NONE_EABI_LINKER=${linker[0]} CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER=${linker[0]} \
        "${tool[@]}" "$command" --target "$target" -Zbuild-std=core "$@"
}

# board COMMAND ARGUMENT…: cargo COMMAND for the board's crate, with its output under $built.
board_target=thumbv7em-none-eabihf
built=$root/target/board/$board_target/release
board() {
    (cd "$root/firmware/board" && cross "$1" $board_target --release --locked --target-dir "$root/target/board" "${@:2}") >&2
}
