# For FetchContent and add_subdirectory: builds the library with cargo, and gives what
# find_package(pivp) gives. To install it, use `make install`.
cmake_minimum_required(VERSION 3.18)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(pivp VERSION ${version} LANGUAGES NONE)

find_program(PIVP_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)
execute_process(
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO=${PIVP_CARGO}" scripts/setup.sh --check build
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  RESULT_VARIABLE failed
  ERROR_VARIABLE cause)
if(failed)
  message(FATAL_ERROR "libpivp cannot be built here. ${cause}")
endif()

set(target_dir "$ENV{CARGO_TARGET_DIR}")
if(NOT IS_ABSOLUTE "${target_dir}")
  set(target_dir "${PROJECT_BINARY_DIR}/cargo")
endif()
set(release "${target_dir}/release")
if(APPLE)
  set(name libpivp.dylib)
  set(soname "libpivp.${PROJECT_VERSION_MAJOR}.dylib")
else()
  set(name libpivp.so)
  set(soname "libpivp.so.${PROJECT_VERSION_MAJOR}")
endif()
set(library "${release}/${name}")
set(unsealed "${release}/libpivp_unsealed.a")

# Cargo knows what is stale, so it runs in every build. Its archive, where GMP's symbols are
# global, is put aside so that no program links it.
add_custom_target(pivp_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "PIVP_SONAME=${soname}"
          "${PIVP_CARGO}" rustc --lib --crate-type cdylib,rlib,staticlib --release --locked
          --target-dir "${target_dir}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${release}/libpivp.a" "${unsealed}"
  COMMAND "${CMAKE_COMMAND}" -E rm "${release}/libpivp.a"
  COMMAND "${CMAKE_COMMAND}" -E create_symlink "${name}" "${release}/${soname}"
  BYPRODUCTS "${library}" "${unsealed}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libpivp (a first build compiles GMP and MPFR, which takes a few minutes)"
  USES_TERMINAL VERBATIM)

include(packaging/pivp-targets.cmake)
set(headers "${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/bindings/cpp/include")
_pivp_add_shared("${library}" "${soname}" "${headers}" GLOBAL)
add_dependencies(pivp::pivp pivp_cargo)

# The archive is made only for a project that links it.
if(NOT APPLE)
  set(archive "${PROJECT_BINARY_DIR}/libpivp.a")
  add_custom_command(OUTPUT "${archive}"
    COMMAND "${PROJECT_SOURCE_DIR}/scripts/seal.sh" "${unsealed}" "${library}" "${archive}"
    DEPENDS "${unsealed}" scripts/seal.sh
    VERBATIM)
  add_custom_target(pivp_archive DEPENDS "${archive}")
  add_dependencies(pivp_archive pivp_cargo)
  _pivp_add_static("${archive}" "${headers}" GLOBAL)
  add_dependencies(pivp::static pivp_archive)
endif()

set(pivp_FORTRAN_SOURCE "${PROJECT_SOURCE_DIR}/bindings/fortran/pivp.f90"
  CACHE INTERNAL "The source of the Fortran module")
