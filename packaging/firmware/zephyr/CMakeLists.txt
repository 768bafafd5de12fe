if(CONFIG_DHC)
  zephyr_include_directories("${ZEPHYR_CURRENT_MODULE_DIR}/include")
  zephyr_library_import(dhc "${ZEPHYR_CURRENT_MODULE_DIR}/lib/libdhc.a")
endif()
