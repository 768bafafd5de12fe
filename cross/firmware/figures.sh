# Shared by the checks here, whose first argument is the folder of images.
folder=$1

fail() {
    echo "$1" >&2
    exit 1
}

# Leaves the output of NAME.elf in NAME.txt. With -icount, the clocks count instructions.
run_image() {
    "$(dirname "$0")/../run-cortex-m" "$folder/$1.elf" -icount shift=0 >"$folder/$1.txt" ||
    fail "$(cat "$folder/$1.txt")"
}

flash() { arm-none-eabi-size "$folder/$1.elf" | awk 'NR == 2 { print $1 + $2 }'; }

# All that the library adds to the image, with the arithmetic and memory routines that it calls.
library_flash() { echo $(($(flash "$1") - $(flash without-library))); }

# within NAME BYTES KIB
within() {
    printf '%-26s %7d bytes of at most %d\n' "$1" "$2" $(($3 * 1024))
    (($2 > 0 && $2 <= $3 * 1024)) || fail "$1 is outside its budget"
}
