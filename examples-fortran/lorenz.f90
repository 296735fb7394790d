! The Lorenz system at t = 100, proved to 30 decimal places.
program lorenz
    use, intrinsic :: iso_c_binding, only: c_char, c_loc, c_null_ptr, c_ptr, c_size_t, &
        nul => c_null_char
    use pivp_c, only: from_c, pivp_ball_decimal, pivp_last_error, pivp_ok, pivp_solution_free, &
        pivp_solution_value, pivp_solve_ex, pivp_system_free, pivp_system_parse
    implicit none (type, external)

    character(*), parameter :: text = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z"
    integer(c_size_t), parameter :: n = 3
    character(len=16, kind=c_char), target :: y0(n)
    type(c_ptr) :: system, solution
    integer(c_size_t) :: i

    y0 = [character(16) :: "-15.8"//nul, "-17.48"//nul, "35.64"//nul]
    if (pivp_system_parse(text//nul, system) /= pivp_ok) error stop from_c(pivp_last_error())
    if (pivp_solve_ex(system, "0"//nul, [(c_loc(y0(i)), i = 1, n)], n, "100"//nul, "1d-30"//nul, &
        c_null_ptr, solution) /= pivp_ok) error stop from_c(pivp_last_error())

    do i = 0, n - 1
        print "(a)", from_c(pivp_ball_decimal(pivp_solution_value(solution, i)))
    end do
    call pivp_solution_free(solution)
    call pivp_system_free(system)
end program lorenz
