! Tests of the module on x = sin(2t)/2 and its derivative.
program doubles
    use, intrinsic :: iso_c_binding, only: c_char, c_f_pointer, c_funloc, c_int32_t, c_int64_t, &
        c_loc, c_null_ptr, c_ptr, c_size_t, dp => c_double, nul => c_null_char
    use pivp_c, only: from_c, pivp_ball_double, pivp_cancelled, pivp_event, pivp_invalid_argument, &
        pivp_last_error, pivp_memory_limit, pivp_ok, pivp_options_add_event, pivp_options_free, &
        pivp_options_new, pivp_options_set_dense, pivp_options_set_memory_limit, &
        pivp_options_set_message_base, pivp_options_set_min_step, pivp_options_set_progress, &
        pivp_options_set_relative, pivp_options_set_step_limit, pivp_options_set_threads, &
        pivp_options_set_time_limit, pivp_solution_free, pivp_solution_grid, pivp_solution_time, &
        pivp_solve_doubles, pivp_solve_ex, pivp_step_limit, pivp_system_clone, pivp_system_dim, &
        pivp_system_free, pivp_system_parse, pivp_system_set_parameter
    implicit none (type, external)

    integer(c_size_t), parameter :: n = 2, count = 4
    real(dp), parameter :: y0(n) = [0, 1], times(count) = [0, 1, 2, 90], untouched = 77
    character(len=2, kind=c_char), target :: texts(n)
    real(dp), target :: cancel_after
    real(dp) :: mid(n, count), radius(n, count)
    type(c_ptr) :: original, system, options, solution
    integer(c_size_t) :: done
    integer(c_int32_t) :: status

    call succeeds(pivp_system_parse("k = 1; x'' = -k*x"//nul, original))
    call succeeds(pivp_system_clone(original, system))
    call pivp_system_free(original)
    call succeeds(pivp_system_set_parameter(system, "k"//nul, "4"//nul))
    call check(pivp_system_dim(system) == n, "the dimension")
    call succeeds(pivp_options_new(options))

    status = solve(times)
    call check(status == pivp_ok .and. done == count, "a solve")
    call check_columns(times)
    mid = untouched
    call succeeds(pivp_solve_doubles(system, 0.0_dp, y0, n, times, count, 1e-12_dp, c_null_ptr, &
        mid))
    call check_columns(times)

    call succeeds(pivp_options_set_dense(options, 1_c_int32_t))
    texts = ["0"//nul, "1"//nul]
    call succeeds(pivp_solve_ex(system, "0"//nul, [c_loc(texts(1)), c_loc(texts(2))], n, &
        "90"//nul, "1d-12"//nul, options, solution))
    call succeeds(pivp_solution_grid(solution, times(count:1:-1), count, mid, radius))
    call check_columns(times(count:1:-1))
    call succeeds(pivp_solution_grid(solution, times, count, mid))
    call succeeds(pivp_ball_double(pivp_solution_time(solution), mid(1, 1), radius(1, 1)))
    call check(abs(mid(1, 1) - 90) <= 0 .and. radius(1, 1) <= 0, "the time")
    call pivp_solution_free(solution)

    call succeeds(pivp_options_set_message_base(options, 1_c_int32_t))
    status = solve(times([1, 3, 2, 4]))
    call check(status == pivp_invalid_argument .and. done == 0, "the order")
    call check(index(from_c(pivp_last_error()), "times[3] is 1.0") == 1, "the message")
    call check_columns(times)

    call succeeds(pivp_options_set_relative(options, "1d-15"//nul))
    call succeeds(pivp_options_set_min_step(options, "1d-9"//nul))
    call succeeds(pivp_options_set_threads(options, 1_c_int32_t))
    call check(pivp_options_set_time_limit(options, -1.0_dp) == pivp_invalid_argument, "seconds")
    call succeeds(pivp_options_add_event(options, "x"//nul, -1_c_int32_t, 1_c_int64_t))
    status = solve(times)
    call check(status == pivp_event .and. done == 2, "an event")
    call check_columns(times)
    call succeeds(pivp_options_set_step_limit(options, 1_c_int64_t))
    call check(solve(times) == pivp_step_limit, "the step limit")
    call check_columns(times)
    cancel_after = 0
    call succeeds(pivp_options_set_progress(options, c_funloc(progress), c_loc(cancel_after)))
    call check(solve(times) == pivp_cancelled, "the callback")
    call succeeds(pivp_options_set_memory_limit(options, 1_c_int64_t))
    call check(solve(times) == pivp_memory_limit, "the memory limit")
    call pivp_options_free(options)
    call pivp_system_free(system)

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what

        if (.not. holds) error stop "failed: "//what//"; last error: "//from_c(pivp_last_error())
    end subroutine check

    subroutine succeeds(answer)
        integer(c_int32_t), intent(in) :: answer

        call check(answer == pivp_ok, "a call")
    end subroutine succeeds

    integer(c_int32_t) function solve(at)
        real(dp), intent(in) :: at(count)

        mid = untouched
        solve = pivp_solve_doubles(system, 0.0_dp, y0, n, at, count, 1e-12_dp, options, mid, &
            radius, done)
    end function solve

    ! The columns that are done hold the solution, and the others are as they were.
    subroutine check_columns(at)
        real(dp), intent(in) :: at(count)
        integer(c_size_t) :: k

        do k = 1, done
            call check(all(abs(mid(:, k) - [sin(2*at(k))/2, cos(2*at(k))]) <= &
                radius(:, k) + epsilon(at) .and. radius(:, k) < 1.01e-12_dp), "a column")
        end do
        call check(all(abs(mid(:, done + 1:) - untouched) <= 0), "the other columns")
    end subroutine check_columns

    integer(c_int32_t) function progress(user, t, fraction_done) bind(c)
        type(c_ptr), value :: user
        real(dp), value :: t, fraction_done
        real(dp), pointer :: limit

        call c_f_pointer(user, limit)
        progress = merge(1, 0, t > limit .and. fraction_done < 1)
    end function progress

end program doubles
