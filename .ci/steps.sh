# Shared by `run` and `release`, for Debian 12 as root with Rust from rustup.
set -euo pipefail
cd "$(dirname "$0")/.."
export CI=true DHC_DATA=../shared/data DHC_REAL_DATA=../shared/real

step() {
    echo "== ${SECONDS}s: $*"
    "$@"
}

install_tools() {
    cargo fmt --version && cargo clippy --version || rustup component add rustfmt clippy
    cross/install-tools
}

# Runs two functions at once, since most steps keep only one core busy. The second's output comes last.
side_by_side() {
    local log=target/$2.log first second status=0
    mkdir -p target
    "$1" &
    first=$!
    "$2" >"$log" 2>&1 &
    second=$!
    wait $first || status=$?
    wait $second || status=$?
    cat "$log"
    return $status
}
