! From Fortran: handles are type(c_ptr), enumerations are integer(c_int), and text ends in a zero.
! It finds the drag of a cylinder in a channel, the benchmark DFG 2D-1.
!
!     gfortran from_fortran.f90 $(pkg-config --libs feflow)
module feflow
    use, intrinsic :: iso_c_binding
    implicit none

    integer(c_int), parameter :: feflow_ok = 0, feflow_cd = 1

    type, bind(c) :: feflow_estimate
        real(c_double) :: value, error
    end type

    interface
        integer(c_int) function feflow_context_create(context) bind(c)
            import
            type(c_ptr), intent(out) :: context
        end function
        type(c_ptr) function feflow_context_message(context) bind(c)
            import
            type(c_ptr), value :: context
        end function
        integer(c_int) function feflow_case_create(context, name, flow_case) bind(c)
            import
            type(c_ptr), value :: context
            character(kind=c_char), intent(in) :: name(*)
            type(c_ptr), intent(out) :: flow_case
        end function
        integer(c_int) function feflow_case_make_adapt(flow_case, adapt) bind(c)
            import
            type(c_ptr), value :: flow_case
            type(c_ptr), intent(out) :: adapt
        end function
        integer(c_int) function feflow_adapt_set_tolerance(adapt, relative, absolute) bind(c)
            import
            type(c_ptr), value :: adapt
            real(c_double), value :: relative, absolute
        end function
        integer(c_int) function feflow_adapt_run(adapt, reason) bind(c)
            import
            type(c_ptr), value :: adapt
            integer(c_int), intent(out) :: reason
        end function
        integer(c_int) function feflow_adapt_get_estimate(adapt, quantity, estimate) bind(c)
            import
            type(c_ptr), value :: adapt
            integer(c_int), value :: quantity
            type(feflow_estimate), intent(out) :: estimate
        end function
        subroutine feflow_adapt_destroy(adapt) bind(c)
            import
            type(c_ptr), value :: adapt
        end subroutine
        subroutine feflow_case_destroy(flow_case) bind(c)
            import
            type(c_ptr), value :: flow_case
        end subroutine
        subroutine feflow_context_destroy(context) bind(c)
            import
            type(c_ptr), value :: context
        end subroutine
        integer(c_size_t) function strlen(text) bind(c)
            import
            type(c_ptr), value :: text
        end function
    end interface
end module

program from_fortran
    use, intrinsic :: iso_fortran_env, only: error_unit
    use feflow
    implicit none
    type(c_ptr) :: context, flow_case, adapt
    type(feflow_estimate) :: drag
    integer(c_int) :: reason

    call check(feflow_context_create(context))
    call check(feflow_case_create(context, "dfg-2d1"//c_null_char, flow_case))
    call check(feflow_case_make_adapt(flow_case, adapt))
    call check(feflow_adapt_set_tolerance(adapt, 1e-3_c_double, 1e-2_c_double))
    call check(feflow_adapt_run(adapt, reason))
    call check(feflow_adapt_get_estimate(adapt, feflow_cd, drag))
    print "(a, f7.5, a, es7.1)", "cd = ", drag%value, " +- ", drag%error

    call feflow_adapt_destroy(adapt)
    call feflow_case_destroy(flow_case)
    call feflow_context_destroy(context)

contains

    subroutine check(status)
        integer(c_int), intent(in) :: status
        character(kind=c_char), pointer :: message(:)
        type(c_ptr) :: text
        if (status == feflow_ok) return
        text = feflow_context_message(context)
        call c_f_pointer(text, message, [strlen(text)])
        write (error_unit, *) message
        error stop 1
    end subroutine

end program
