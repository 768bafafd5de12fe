# What each build system calls the chips that a Rust target serves.

# describe_chips TARGET: sets these, each empty if that system has no such chip.
#   zephyr_condition  a Kconfig expression that holds where the library links and runs
#   idf_targets       ESP-IDF's chips
#   arduino_folders   below src: a board's build.mcu, and then -mfpu and -mfloat-abi if floats are passed in the FPU
describe_chips() {
    zephyr_condition='' idf_targets='' arduino_folders=''
    armv7em='(CPU_CORTEX_M4 || CPU_CORTEX_M7)'
    armv8m='(CPU_CORTEX_M33 || CPU_CORTEX_M55)'
    rv32imc='RISCV_ISA_RV32I && RISCV_ISA_EXT_M && RISCV_ISA_EXT_C'
    case $1 in
    thumbv6m-none-eabi)
        zephyr_condition='CPU_CORTEX_M && !FP_HARDABI'
        arduino_folders='cortex-m0 cortex-m0plus cortex-m23'
        ;;
    thumbv7m-none-eabi)
        zephyr_condition="(CPU_CORTEX_M3 || $armv7em || $armv8m) && !FP_HARDABI"
        arduino_folders=cortex-m3
        ;;
    thumbv7em-none-eabi)
        zephyr_condition="$armv7em && !FP_HARDABI"
        arduino_folders='cortex-m4 cortex-m7'
        ;;
    thumbv7em-none-eabihf)
        zephyr_condition="$armv7em && FP_HARDABI"
        arduino_folders='cortex-m4/fpv4-sp-d16-hard cortex-m7/fpv4-sp-d16-hard cortex-m7/fpv5-sp-d16-hard
            cortex-m7/fpv5-d16-hard imxrt1062/fpv5-d16-hard'
        ;;
    thumbv8m.main-none-eabi)
        zephyr_condition="$armv8m && !FP_HARDABI"
        arduino_folders=cortex-m33
        ;;
    thumbv8m.main-none-eabihf)
        zephyr_condition="$armv8m && FP_HARDABI"
        arduino_folders='cortex-m33/fpv4-sp-d16-hard cortex-m33/fpv5-sp-d16-hard'
        ;;
    riscv32imc-unknown-none-elf)
        zephyr_condition="$rv32imc && !FLOAT_HARD"
        idf_targets='esp32c2 esp32c3 esp32c5 esp32c6 esp32c61 esp32h2'
        ;;
    riscv32imac-unknown-none-elf)
        zephyr_condition="$rv32imc && RISCV_ISA_EXT_A && !FLOAT_HARD"
        idf_targets='esp32c5 esp32c6 esp32c61 esp32h2'
        ;;
    riscv32imafc-unknown-none-elf)
        zephyr_condition="$rv32imc && RISCV_ISA_EXT_A && FLOAT_HARD && !CPU_HAS_FPU_DOUBLE_PRECISION"
        idf_targets=esp32p4
        ;;
    xtensa-esp32*-none-elf) idf_targets=$(echo "$1" | cut -d- -f2) ;;
    esac
    # Espressif's Arduino core sets build.mcu to the name of the chip.
    arduino_folders=${arduino_folders:-$idf_targets}
}
