# The imported targets, of an installed tree and of a fetched one. A last argument may be GLOBAL.

# pivp.hpp needs C++17, so each target asks for it, but for two kinds of users of pivp.h alone:
# - a directory without C++, where CMake rejects the request if another directory has C++;
# - a target that sets its own CXX_STANDARD, whose code may not compile as C++17.
function(_pivp_add_library target kind file headers)
  add_library(${target} ${kind} IMPORTED ${ARGN})
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION "${file}"
    INTERFACE_INCLUDE_DIRECTORIES "${headers}"
    INTERFACE_COMPILE_FEATURES
      "$<$<AND:$<BOOL:$<CXX_COMPILER_ID>>,$<NOT:$<BOOL:$<TARGET_PROPERTY:CXX_STANDARD>>>>:cxx_std_17>")
endfunction()

function(_pivp_add_shared file soname headers)
  _pivp_add_library(pivp::pivp SHARED "${file}" "${headers}" ${ARGN})
  if(APPLE)
    set(soname "@rpath/${soname}")
  endif()
  set_property(TARGET pivp::pivp PROPERTY IMPORTED_SONAME "${soname}")
endfunction()

function(_pivp_add_static file headers)
  _pivp_add_library(pivp::static STATIC "${file}" "${headers}" ${ARGN})
  set_property(TARGET pivp::static PROPERTY INTERFACE_LINK_LIBRARIES m dl pthread)
endfunction()
