# Shared by the checks here. checks.mk runs them from the root of the repository, with the upper-case variables.
set -euo pipefail
root=$PWD
programs=$root/ffi-tests/install/programs
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

# quietly COMMAND...: shows what it prints only if it fails.
quietly() {
    "$@" >"$work/log" 2>&1 || fail "$* failed: $(cat "$work/log")"
}

# refuses PHRASE COMMAND...: it must fail, and say why. CMake wraps its messages, so line breaks do not count.
refuses() {
    local phrase=$1
    shift
    if "$@" >"$work/log" 2>&1; then fail "$* succeeded"; fi
    [[ $(tr -s ' \n' ' ' <"$work/log") == *"$phrase"* ]] || fail "$* did not say '$phrase': $(cat "$work/log")"
    echo "ok: refused with '$phrase'"
}

without_rust() (
    PATH=/usr/bin:/bin
    if command -v cargo || command -v rustc; then fail "this check needs a $PATH without Rust"; fi
    "$@"
)

has_licences() {
    for licence in "$root"/LICENSE-*; do cmp "$licence" "$1/${licence##*/}"; done
}

# has_linkage static|shared PROGRAM
has_linkage() {
    local found=static reader=objdump headers
    [[ ${target:-} != *-apple-* ]] || reader=llvm-objdump
    headers=$($reader -p "$2")
    if grep -Eq 'NEEDED +libdhc\.so\.0$|DLL Name: dhc\.dll|name @rpath/libdhc\.0\.dylib' <<<"$headers"; then found=shared; fi
    [ "$found" = "$1" ] || fail "$2 is $found, not $1"
}

# prints_host_labels all|first COMMAND...: a build without the optional features makes only the first fit.
prints_host_labels() {
    local lines='1,$p'
    [ "$1" = all ] || lines=1p
    shift
    "$@" | tr -d '\r' >"$work/labels.txt" || fail "$* failed"
    sed -n "$lines" "$BUILT/host-labels.txt" | cmp - "$work/labels.txt" || fail "the labels of $* are not the host's"
    echo "ok: ${*: -1} has the host's labels in $(wc -l <"$work/labels.txt") fits"
}

# header_tells_features FOLDER LIBRARY: for the chosen platform, the library has just what dhc_features.h in FOLDER says.
header_tells_features() {
    local claims
    mapfile -t claims < <(sed -n 's/^#define DHC_FEATURE_\([A-Z_]*\) .*/-DHAS_\1=DHC_FEATURE_\1/p' "$1/dhc_features.h")
    quietly ${toolchain[0]#CC=} -I"$1" -include dhc_features.h "${claims[@]}" "$root/ffi-tests/c/features.c" "$2" -lm \
        -o "$work/features"
    quietly "${runner[@]}" "$work/features"
    echo "ok: dhc_features.h tells what the library has"
}

# start_wine FOLDER: programs find the DLLs there.
start_wine() {
    export WINEPREFIX=$work/wine WINEDEBUG=-all,err+all WINEDLLOVERRIDES=mscoree,mshtml= WINEPATH="Z:$1"
    mkdir "$WINEPREFIX"
    # One server for every program, as starting it takes longer than a test.
    wineserver --persistent
    trap 'wineserver --kill; wineserver --wait; rm -rf "$work"' EXIT
    quietly wineboot --init
}

# Builds other.rs for the chosen platform, and has `configure` link a program to it and to dhc.
add_second_rust_library() {
    # Each Rust library brings its own std. With LTO that is one object, and without it many.
    for lto in off fat; do
        rustc --edition 2021 --crate-type staticlib --target "$target" -C lto=$lto "$root/ffi-tests/install/other.rs" \
            -o "$work/other-lto-$lto.lib"
    done
    cmake_options+=("-DOTHER_LIBRARIES=$work/other-lto-off.lib;$work/other-lto-fat.lib")
}

run_under_wine() {
    # Debian's Wine fails about one start in 10,000, when a heap at a random address covers a page that
    # Windows fixes. Containers may forbid fixed addresses.
    runner=(wine) suffix=.exe
    if setarch -R true 2>/dev/null; then runner=(setarch -R wine); fi
}

# on_bare_metal TARGET COMPILER RUNNER
on_bare_metal() {
    target=$1 toolchain=("CC=$2") cmake_options=(-DCMAKE_SYSTEM_NAME=Generic) runner=("$3")
}

# Sets `target`, `toolchain` (for env), `cmake_options`, `runner` and `suffix` for a platform.
choose_platform() {
    target=$HOST toolchain=(CC=cc) cmake_options=() runner=() suffix=
    case $1 in
    aarch64)
        target=aarch64-unknown-linux-gnu
        toolchain=(CC=aarch64-linux-gnu-gcc CXX=aarch64-linux-gnu-g++)
        cmake_options=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64)
        runner=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
        ;;
    windows)
        target=x86_64-pc-windows-gnu
        toolchain=(CC=x86_64-w64-mingw32-gcc-posix CXX=x86_64-w64-mingw32-g++-posix)
        cmake_options=(-DCMAKE_SYSTEM_NAME=Windows)
        run_under_wine
        ;;
    msvc)
        target=x86_64-pc-windows-msvc
        toolchain=("CC=$work/sdk/clang-cl")
        cmake_options=(-DCMAKE_TOOLCHAIN_FILE="$root/cross/msvc/toolchain.cmake" -DCMAKE_BUILD_TYPE=Release)
        run_under_wine
        ;;
    macos)
        target=aarch64-apple-darwin
        toolchain=(CC=zig-cc CXX=zig-c++)
        cmake_options=(-DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_OSX_ARCHITECTURES=arm64 -DCMAKE_INSTALL_NAME_TOOL=true)
        ;;
    cortex-m4f) on_bare_metal thumbv7em-none-eabihf "$M4F_CC" "$root/cross/run-cortex-m" ;;
    cortex-m0) on_bare_metal thumbv6m-none-eabi "$M0_CC" "$root/cross/run-cortex-m" ;;
    riscv32imc) on_bare_metal riscv32imc-unknown-none-elf "$RISCV_CC" "$root/cross/run-riscv" ;;
    esac
}

# configure FOLDER OPTION...: the project in programs/, for the chosen platform.
configure() {
    env "${toolchain[@]}" cmake -S "$programs" -B "$work/$1" "${cmake_options[@]}" \
        -DCMAKE_CROSSCOMPILING_EMULATOR="$(IFS=';' && echo "${runner[*]}")" "${@:2}"
}

build() {
    quietly cmake --build "$work/$1" --parallel "$(nproc)" "${@:2}"
}

# passes_tests FOLDER: runs every program of that build.
passes_tests() {
    (cd "$work/$1" && quietly ctest --parallel "$(nproc)" --timeout 300 --output-on-failure --no-tests=error)
    echo "ok: $(grep 'tests passed' "$work/log")"
}

# installs_from_source OPTION...: builds the library with CMake for the chosen platform, and installs it in $work/prefix.
installs_from_source() {
    quietly env "${toolchain[@]}" cmake -S "$root" -B "$work/library" "${cmake_options[@]}" "$@"
    grep -q -- "-- dhc $VERSION for $target," "$work/log" || fail "expected $target: $(cat "$work/log")"
    build library
    quietly cmake --install "$work/library" --prefix "$work/prefix"
    echo "ok: built for $target"
}
