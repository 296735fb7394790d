! libpivp for Fortran 2018: systems, options, and solves for balls or for arrays of doubles.
! SPDX-License-Identifier: MIT OR Apache-2.0
! pivp.h describes each function. The rest of it is declared in the same way.
module pivp_c
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_funptr, c_int32_t, &
        c_int64_t, c_ptr, c_size_t
    implicit none (type, external)
    private
    public :: pivp_last_error, pivp_system_parse, pivp_system_clone, pivp_system_set_parameter, &
        pivp_system_dim, pivp_system_free, pivp_options_new, pivp_options_set_time_limit, &
        pivp_options_set_step_limit, pivp_options_set_memory_limit, pivp_options_set_min_step, &
        pivp_options_set_relative, pivp_options_set_threads, pivp_options_set_progress, &
        pivp_options_set_dense, pivp_options_add_event, pivp_options_set_message_base, &
        pivp_options_free, pivp_solve_ex, pivp_solve_doubles, pivp_solution_grid, &
        pivp_solution_value, pivp_solution_time, pivp_solution_arrived, pivp_solution_free, &
        pivp_options_set_excess, pivp_solution_inner, pivp_solution_range, pivp_ball_mid, &
        pivp_ball_radius, pivp_ball_decimal, pivp_ball_double, from_c

    ! Zero: done. Positive: stopped early. Negative: an error.
    integer(c_int32_t), parameter, public :: pivp_ok = 0
    integer(c_int32_t), parameter, public :: pivp_hint_too_small = 1
    integer(c_int32_t), parameter, public :: pivp_cancelled = 2
    integer(c_int32_t), parameter, public :: pivp_time_limit = 3
    integer(c_int32_t), parameter, public :: pivp_step_limit = 4
    integer(c_int32_t), parameter, public :: pivp_memory_limit = 5
    integer(c_int32_t), parameter, public :: pivp_step_too_small = 6
    integer(c_int32_t), parameter, public :: pivp_too_wide = 7
    integer(c_int32_t), parameter, public :: pivp_event = 8
    integer(c_int32_t), parameter, public :: pivp_undecided = 9
    integer(c_int32_t), parameter, public :: pivp_invalid_argument = -1
    integer(c_int32_t), parameter, public :: pivp_parse_error = -2
    integer(c_int32_t), parameter, public :: pivp_too_large = -3
    integer(c_int32_t), parameter, public :: pivp_io_error = -4
    integer(c_int32_t), parameter, public :: pivp_internal_error = -5
    integer(c_int32_t), parameter, public :: pivp_unsupported = -6

    ! A C string has no size but its end, and the rows of a grid have that of the solution.
    ! allow(assumed-size)
    interface
        type(c_ptr) function pivp_last_error() bind(c)
            import :: c_ptr
            implicit none (type, external)
        end function pivp_last_error

        integer(c_int32_t) function pivp_system_parse(text, system) bind(c)
            import :: c_char, c_int32_t, c_ptr
            implicit none (type, external)
            character(kind=c_char), intent(in) :: text(*)
            type(c_ptr), intent(out) :: system
        end function pivp_system_parse

        integer(c_int32_t) function pivp_system_clone(system, copy) bind(c)
            import :: c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: system
            type(c_ptr), intent(out) :: copy
        end function pivp_system_clone

        integer(c_int32_t) function pivp_system_set_parameter(system, name, number) bind(c)
            import :: c_char, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: system
            character(kind=c_char), intent(in) :: name(*), number(*)
        end function pivp_system_set_parameter

        integer(c_size_t) function pivp_system_dim(system) bind(c)
            import :: c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: system
        end function pivp_system_dim

        subroutine pivp_system_free(system) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: system
        end subroutine pivp_system_free

        integer(c_int32_t) function pivp_options_new(options) bind(c)
            import :: c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), intent(out) :: options
        end function pivp_options_new

        integer(c_int32_t) function pivp_options_set_time_limit(options, seconds) bind(c)
            import :: c_double, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            real(c_double), value :: seconds
        end function pivp_options_set_time_limit

        integer(c_int32_t) function pivp_options_set_step_limit(options, steps) bind(c)
            import :: c_int32_t, c_int64_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            integer(c_int64_t), value :: steps
        end function pivp_options_set_step_limit

        integer(c_int32_t) function pivp_options_set_memory_limit(options, bytes) bind(c)
            import :: c_int32_t, c_int64_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            integer(c_int64_t), value :: bytes
        end function pivp_options_set_memory_limit

        integer(c_int32_t) function pivp_options_set_min_step(options, share) bind(c)
            import :: c_char, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: share(*)
        end function pivp_options_set_min_step

        integer(c_int32_t) function pivp_options_set_relative(options, rtol) bind(c)
            import :: c_char, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: rtol(*)
        end function pivp_options_set_relative

        ! Without `share`, it is unset.
        integer(c_int32_t) function pivp_options_set_excess(options, share) bind(c)
            import :: c_char, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            character(kind=c_char), intent(in), optional :: share(*)
        end function pivp_options_set_excess

        integer(c_int32_t) function pivp_options_set_threads(options, threads) bind(c)
            import :: c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            integer(c_int32_t), value :: threads
        end function pivp_options_set_threads

        integer(c_int32_t) function pivp_options_set_progress(options, progress, user) bind(c)
            import :: c_funptr, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options, user
            type(c_funptr), value :: progress
        end function pivp_options_set_progress

        integer(c_int32_t) function pivp_options_set_dense(options, on) bind(c)
            import :: c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            integer(c_int32_t), value :: on
        end function pivp_options_set_dense

        integer(c_int32_t) function pivp_options_add_event(options, expression, direction, &
                stop_at) bind(c)
            import :: c_char, c_int32_t, c_int64_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: expression(*)
            integer(c_int32_t), value :: direction
            integer(c_int64_t), value :: stop_at
        end function pivp_options_add_event

        integer(c_int32_t) function pivp_options_set_message_base(options, base) bind(c)
            import :: c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
            integer(c_int32_t), value :: base
        end function pivp_options_set_message_base

        subroutine pivp_options_free(options) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: options
        end subroutine pivp_options_free

        integer(c_int32_t) function pivp_solve_ex(system, t0, y0, dim, t, eps, options, solution) &
                bind(c)
            import :: c_char, c_int32_t, c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: system, options
            character(kind=c_char), intent(in) :: t0(*), t(*), eps(*)
            integer(c_size_t), value :: dim
            type(c_ptr), intent(in) :: y0(dim)
            type(c_ptr), intent(out) :: solution
        end function pivp_solve_ex

        ! mid(i, k) is component i at times(k). The columns after `done` are left as they were.
        integer(c_int32_t) function pivp_solve_doubles(system, t0, y0, dim, times, count, eps, &
                options, mid, radius, done) bind(c)
            import :: c_double, c_int32_t, c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: system, options
            real(c_double), value :: t0, eps
            integer(c_size_t), value :: dim, count
            real(c_double), intent(in) :: y0(dim), times(count)
            real(c_double), intent(inout) :: mid(dim, count)
            real(c_double), intent(inout), optional :: radius(dim, count)
            integer(c_size_t), intent(out), optional :: done
        end function pivp_solve_doubles

        ! Pass arrays of the shape (dim, count).
        integer(c_int32_t) function pivp_solution_grid(solution, times, count, mid, radius) &
                bind(c)
            import :: c_double, c_int32_t, c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: solution
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: times(count)
            real(c_double), intent(inout) :: mid(*)
            real(c_double), intent(inout), optional :: radius(*)
        end function pivp_solution_grid

        integer(c_int32_t) function pivp_solution_range(solution, expression, from, to, values) &
                bind(c)
            import :: c_char, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: solution
            character(kind=c_char), intent(in) :: expression(*), from(*), to(*)
            type(c_ptr), intent(out) :: values
        end function pivp_solution_range

        type(c_ptr) function pivp_solution_value(solution, index) bind(c)
            import :: c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: solution
            integer(c_size_t), value :: index
        end function pivp_solution_value

        ! Not associated if no inner ball is proved.
        type(c_ptr) function pivp_solution_inner(solution, index) bind(c)
            import :: c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: solution
            integer(c_size_t), value :: index
        end function pivp_solution_inner

        type(c_ptr) function pivp_solution_time(solution) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: solution
        end function pivp_solution_time

        integer(c_int32_t) function pivp_solution_arrived(solution) bind(c)
            import :: c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: solution
        end function pivp_solution_arrived

        subroutine pivp_solution_free(solution) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: solution
        end subroutine pivp_solution_free

        type(c_ptr) function pivp_ball_mid(ball) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: ball
        end function pivp_ball_mid

        type(c_ptr) function pivp_ball_radius(ball) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: ball
        end function pivp_ball_radius

        type(c_ptr) function pivp_ball_decimal(ball) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value :: ball
        end function pivp_ball_decimal

        integer(c_int32_t) function pivp_ball_double(ball, mid, radius) bind(c)
            import :: c_double, c_int32_t, c_ptr
            implicit none (type, external)
            type(c_ptr), value :: ball
            real(c_double), intent(out) :: mid, radius
        end function pivp_ball_double

        integer(c_size_t) function strlen(text) bind(c)
            import :: c_ptr, c_size_t
            implicit none (type, external)
            type(c_ptr), value :: text
        end function strlen
    end interface

contains

    ! A copy of a string that the library returned.
    function from_c(text) result(copy)
        type(c_ptr), intent(in) :: text
        character(:), allocatable :: copy
        character(kind=c_char), pointer :: letters(:)

        call c_f_pointer(text, letters, [strlen(text)])
        allocate (character(size(letters)) :: copy)
        copy = transfer(letters, copy)
    end function from_c

end module pivp_c
