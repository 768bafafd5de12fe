name: dhc
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
