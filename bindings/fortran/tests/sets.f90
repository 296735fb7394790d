! Tests of the module on y = y0/(1 + y0*t), with y0 from 0.9999 to 1.0001.
program sets
    use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_int32_t, c_loc, c_ptr, &
        c_size_t, dp => c_double, nul => c_null_char
    use pivp_c, only: from_c, pivp_ball_double, pivp_ball_mid, pivp_ball_radius, pivp_last_error, &
        pivp_ok, pivp_options_free, pivp_options_new, pivp_options_set_dense, &
        pivp_options_set_excess, pivp_parse_error, pivp_solution_free, pivp_solution_inner, &
        pivp_solution_range, pivp_solution_time, pivp_solution_value, pivp_solve_ex, &
        pivp_system_free, pivp_system_parse, pivp_too_wide
    implicit none (type, external)

    character(len=16, kind=c_char), target :: y0
    type(c_ptr) :: system, options, solution, values

    y0 = "1 + a/10000"//nul
    call check(pivp_system_parse("a = [-1, 1]; y' = -y^2"//nul, system) == pivp_ok, "the system")
    call check(pivp_options_new(options) == pivp_ok, "the options")
    call check(pivp_options_set_dense(options, 1_c_int32_t) == pivp_ok, "dense output")
    call check(pivp_options_set_excess(options, "0.1"//nul) == pivp_ok, "the excess")
    call check(solve() == pivp_ok, "a solve")
    call check_sharp(solution, 9999/19999.0_dp, 10001/20001.0_dp)
    call check(.not. c_associated(pivp_solution_inner(solution, 1_c_size_t)), "no component")

    call check(pivp_solution_range(solution, "3*y"//nul, "0"//nul, "1"//nul, values) == pivp_ok, &
        "a range")
    call check_sharp(values, 29997/19999.0_dp, 3.0003_dp)
    call check(from_c(pivp_ball_mid(pivp_solution_time(values))) == "1/2", "its time")
    call check(from_c(pivp_ball_radius(pivp_solution_time(solution))) == "0/1", "an exact time")
    call pivp_solution_free(values)
    call check(pivp_solution_range(solution, "w"//nul, "0"//nul, "1"//nul, values) == &
        pivp_parse_error, "an unknown name")
    call pivp_solution_free(solution)

    call check(pivp_options_set_excess(options) == pivp_ok, "no excess")
    call check(solve() == pivp_too_wide, "a solve without excess")
    call pivp_solution_free(solution)
    call pivp_options_free(options)
    call pivp_system_free(system)

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what

        if (.not. holds) error stop "failed: "//what//"; last error: "//from_c(pivp_last_error())
    end subroutine check

    integer(c_int32_t) function solve()
        solve = pivp_solve_ex(system, "0"//nul, [c_loc(y0)], 1_c_size_t, "1"//nul, "1d-9"//nul, &
            options, solution)
    end function solve

    ! The ball and the inner ball lie about [low, high] and in it, and differ by at most a tenth.
    subroutine check_sharp(state, low, high)
        type(c_ptr), intent(in) :: state
        real(dp), intent(in) :: low, high
        real(dp), parameter :: rounding = 4*epsilon(1.0_dp)
        real(dp) :: mid(2), radius(2)

        call check(pivp_ball_double(pivp_solution_value(state, 0_c_size_t), mid(1), radius(1)) &
            == pivp_ok, "a ball")
        call check(pivp_ball_double(pivp_solution_inner(state, 0_c_size_t), mid(2), radius(2)) &
            == pivp_ok, "an inner ball")
        call check(max(mid(1) - low, high - mid(1)) <= radius(1) + rounding, "the outer ends")
        call check(min(mid(2) - low, high - mid(2)) >= radius(2) - rounding, "the inner ends")
        call check(radius(1) <= 1.1_dp*radius(2) + 1e-9_dp + rounding, "the excess")
    end subroutine check_sharp

end program sets
