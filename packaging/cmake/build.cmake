# The target dhc_cargo, which runs cargo and puts the libraries in `package`. It writes nothing among the sources.

set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
set(built "${cargo_dir}/${target}/${profile}")
set(static_library "${LIBDIR}/${STATIC_FILE}")
list(JOIN features "," feature_list)

set(crate_types staticlib)
set(cargo_flags "")
set(rustc_flags "")
set(outputs "${static_library}")
set(steps COMMAND "${CMAKE_COMMAND}" -E copy "${built}/${STATIC_FILE}" "${static_library}")

if(is_bare_metal)
  # Cargo's archive also holds memcpy and software doubles. Those of the C toolchain are smaller.
  # Cargo does not write the object again for features that it has built before, so each set has its own.
  string(MD5 feature_hash "${feature_list}")
  set(object "${built}/dhc-${feature_hash}.o")
  set(rustc_flags "--emit=obj=${object}")
  set(steps
    COMMAND "${CMAKE_COMMAND}" -E remove "${static_library}"
    COMMAND "${CMAKE_AR}" rcs "${static_library}" "${object}")
elseif(NOT "std" IN_LIST features)
  set(rustc_flags -Cpanic=abort)
else()
  dhc_steps_to_hide_std(${target} "${static_library}" hiding_steps)
  list(APPEND steps ${hiding_steps})
endif()

if(target MATCHES "^xtensa-")
  set(cargo_flags -Zbuild-std=core)
endif()
if(SHARED_FILE)
  string(APPEND crate_types ",cdylib")
  list(APPEND rustc_flags ${shared_flags})
  list(APPEND outputs "${SHARED_DIR}/${SHARED_FILE}")
  list(APPEND steps COMMAND "${CMAKE_COMMAND}" -E copy "${built}/${built_shared}" "${SHARED_DIR}/${SHARED_FILE}")
endif()
if(IMPORT_FILE)
  list(APPEND outputs "${LIBDIR}/${IMPORT_FILE}")
  list(APPEND steps COMMAND "${CMAKE_COMMAND}" -E copy "${built}/${IMPORT_FILE}" "${LIBDIR}")
endif()
if(SONAME)
  list(APPEND steps
    COMMAND "${CMAKE_COMMAND}" -E create_symlink ${SHARED_FILE} "${LIBDIR}/${SONAME}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink ${SONAME} "${LIBDIR}/${built_shared}")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs)
# Without MAKEFLAGS, cargo does not look for a job server that make has not passed on.
add_custom_command(OUTPUT ${outputs}
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS "RUSTC=${DHC_RUSTC}"
    "${DHC_CARGO}" rustc ${cargo_flags} --lib --locked --target ${target} --profile ${profile} --target-dir "${cargo_dir}"
    --no-default-features --features ${feature_list} --crate-type ${crate_types} -- ${rustc_flags}
  ${steps}
  DEPENDS ${sources} build.rs Cargo.toml Cargo.lock packaging/weak-symbols.txt packaging/rename_std.rs
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building dhc for ${target} with cargo"
  VERBATIM)
add_custom_target(dhc_cargo ALL DEPENDS ${outputs})
