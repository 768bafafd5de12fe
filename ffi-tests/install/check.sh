#!/bin/sh
# Installs into a temporary folder and builds consumers there. `make test-install` runs it.
set -eu
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
: "${CC:=cc}" "${MAKE:=make}"

fail() {
    echo "install check: $*" >&2
    exit 1
}

# check_program static|shared PROGRAM
check_program() {
    if readelf -d "$2" | grep -q 'NEEDED.*\[libdhc\.so\.0\]'; then linkage=shared; else linkage=static; fi
    [ "$linkage" = "$1" ] || fail "$2 is $linkage, not $1"
    printed=$("$2")
    case $printed in "2 clusters;"*) echo "ok: $1 $2" ;; *) fail "$2 printed: $printed" ;; esac
}

# Staged as a packager would, then moved into place.
prefix=$work/prefix
"$MAKE" -s install DESTDIR="$work/stage" PREFIX="$prefix"
[ ! -e "$prefix" ] || fail "DESTDIR was ignored"
mv "$work/stage$prefix" "$prefix"
[ -z "$(find "$work/stage" ! -type d)" ] || fail "files were installed outside PREFIX"
cp -R examples-c "$work"
cd "$work"

export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
grep -q "DHC_VERSION \"$(pkg-config --modversion dhc)\"" "$prefix/include/dhc.h" || fail "dhc.pc has another version"
"$MAKE" -s -B -C examples-c/pkg-config
check_program static examples-c/pkg-config/minimal-static
(export LD_LIBRARY_PATH="$prefix/lib" && check_program shared examples-c/pkg-config/minimal)

# Each Rust library brings its own std. With LTO that is one object, and without it many.
for lto in off fat; do
    rustc --edition 2021 --crate-type staticlib -C lto=$lto "$root/ffi-tests/install/other.rs"
    for libraries in "$prefix/lib/libdhc.a libother.a" "libother.a $prefix/lib/libdhc.a"; do
        # shellcheck disable=SC2086
        $CC -I"$prefix/include" "$root/ffi-tests/install/two_libraries.c" $libraries -lm -lpthread -ldl -o both
        ./both
    done
    echo "ok: beside a second Rust library with lto=$lto"
done

# The CMake package must work from wherever the tree is moved to.
mv "$prefix" moved
for choice in static:ON shared:OFF; do
    kind=${choice%:*}
    cmake -S examples-c/cmake -B "$kind" -DCMAKE_PREFIX_PATH="$work/moved" \
        -DDHC_USE_STATIC_LIBS="${choice#*:}" >/dev/null
    cmake --build "$kind" >/dev/null
    check_program "$kind" "$kind/minimal"
    check_program "$kind" "$kind/predict"
done

"$MAKE" -s -C "$root" uninstall PREFIX="$work/moved"
[ -z "$(find moved ! -type d)" ] || fail "uninstall left files behind"
