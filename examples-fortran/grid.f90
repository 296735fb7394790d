! A pendulum at an array of times, in doubles, with proved radii.
program grid
    use, intrinsic :: iso_c_binding, only: c_null_char, c_null_ptr, c_ptr, c_size_t, dp => c_double
    use pivp_c, only: from_c, pivp_last_error, pivp_ok, pivp_solve_doubles, pivp_system_free, &
        pivp_system_parse
    implicit none (type, external)

    integer(c_size_t), parameter :: n = 2, count = 10
    real(dp) :: times(count), mid(n, count), radius(n, count)
    type(c_ptr) :: system
    integer(c_size_t) :: done, k

    times = [(2*acos(-1.0_dp)*k, k = 1, count)]
    if (pivp_system_parse("x'' = -sin(x)"//c_null_char, system) /= pivp_ok) then
        error stop from_c(pivp_last_error())
    end if
    if (pivp_solve_doubles(system, 0.0_dp, [1.0_dp, 0.0_dp], n, times, count, 1e-12_dp, &
        c_null_ptr, mid, radius, done) /= pivp_ok) print "(a)", from_c(pivp_last_error())

    do k = 1, done
        print "(f8.3, f20.15, ' +/-', ru, es9.2)", times(k), mid(1, k), radius(1, k)
    end do
    call pivp_system_free(system)
end program grid
