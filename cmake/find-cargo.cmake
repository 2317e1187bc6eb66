# Sets CARGO to a cargo that is new enough for Cargo.toml.

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/../Cargo.toml" rust_version REGEX "^rust-version")
string(REGEX MATCH "[0-9.]+" rust_version "${rust_version}")

# A cargo that is too old is forgotten. Left in the cache, it would hide the one that rustup installs later.
macro(forget_old_cargo)
  execute_process(COMMAND "${CARGO}" --version OUTPUT_VARIABLE cargo_version ERROR_QUIET)
  string(REGEX MATCH "[0-9.]+" cargo_version "${cargo_version}")
  if("${cargo_version}" VERSION_LESS "${rust_version}")
    unset(CARGO CACHE)
  endif()
endmacro()

forget_old_cargo()
find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
forget_old_cargo()
if(NOT CARGO)
  message(FATAL_ERROR "Rust ${rust_version} or later is needed, but cargo is '${cargo_version}'. Install it with rustup.")
endif()
