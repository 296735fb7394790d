enable_language(Fortran)

add_executable(lorenz-fortran ../lorenz.f90 "${pivp_FORTRAN_SOURCE}")
target_link_libraries(lorenz-fortran PRIVATE pivp::pivp)
