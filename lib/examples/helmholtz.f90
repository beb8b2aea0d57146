! u_xx + u_yy + u = -1 on [-1, 1]^2 with u = 0 on the boundary, from Fortran.
! An options type may stop early, where that leaves no padding: its size tells the library so.
program helmholtz
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(c) :: axis
    real(c_double) :: from, to
    integer(c_int) :: leaves, periodic = 0
    type(c_ptr) :: breaks = c_null_ptr
    integer(c_size_t) :: break_count = 0
  end type
  type, bind(c) :: mesh_options
    integer(c_size_t) :: size = 0
    type(axis) :: x, y
    integer(c_int) :: p, nodes = 0
  end type
  type, bind(c) :: func
    real(c_double) :: real = 0, imag = 0
    type(c_funptr) :: callback = c_null_funptr
    type(c_ptr) :: user = c_null_ptr
  end type
  type, bind(c) :: operator_options
    integer(c_size_t) :: size = 0
    integer(c_int) :: scalar = 0
    type(func) :: c11, c12, c22, c1, c2, c
  end type

  interface
    integer(c_int) function steklov_mesh_create(options, mesh, error) bind(c)
      import
      type(mesh_options) :: options
      type(c_ptr) :: mesh
      character(c_char) :: error(*)
    end function
    integer(c_size_t) function steklov_mesh_node_count(mesh) bind(c)
      import
      type(c_ptr), value :: mesh
    end function
    integer(c_int) function steklov_operator_create(mesh, options, op, error) bind(c)
      import
      type(c_ptr), value :: mesh
      type(operator_options) :: options
      type(c_ptr) :: op
      character(c_char) :: error(*)
    end function
    integer(c_int) function steklov_operator_load(op, f, boundary, t, load, error) bind(c)
      import
      type(c_ptr), value :: op, boundary
      type(func) :: f
      real(c_double), value :: t
      real(c_double) :: load(*)
      character(c_char) :: error(*)
    end function
    integer(c_int) function steklov_solver_create(op, options, solver, error) bind(c)
      import
      type(c_ptr), value :: op, options
      type(c_ptr) :: solver
      character(c_char) :: error(*)
    end function
    integer(c_int) function steklov_solver_solve(solver, count, loads, solutions, workspace, error) bind(c)
      import
      type(c_ptr), value :: solver, workspace
      integer(c_size_t), value :: count
      real(c_double) :: loads(*), solutions(*)
      character(c_char) :: error(*)
    end function
    integer(c_int) function steklov_field_evaluate(mesh, scalar, field, count, x, y, values, error) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int), value :: scalar
      integer(c_size_t), value :: count
      real(c_double) :: field(*), x(*), y(*), values(*)
      character(c_char) :: error(*)
    end function
    subroutine steklov_solver_destroy(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine
    subroutine steklov_operator_destroy(op) bind(c)
      import
      type(c_ptr), value :: op
    end subroutine
    subroutine steklov_mesh_destroy(mesh) bind(c)
      import
      type(c_ptr), value :: mesh
    end subroutine
  end interface

  type(mesh_options) :: grid
  type(operator_options) :: terms
  type(c_ptr) :: mesh, op, solver
  character(c_char) :: error(512)
  real(c_double), allocatable :: load(:), u(:)
  real(c_double) :: origin(1) = 0, centre(1)

  grid = mesh_options(c_sizeof(grid), axis(-1, 1, 4), axis(-1, 1, 4), p=20)
  terms%size = c_sizeof(terms)
  terms%c11%real = 1
  terms%c22%real = 1
  terms%c%real = 1
  call check(steklov_mesh_create(grid, mesh, error))
  allocate (load(steklov_mesh_node_count(mesh)), u(steklov_mesh_node_count(mesh)))
  call check(steklov_operator_create(mesh, terms, op, error))
  call check(steklov_operator_load(op, func(real=-1), c_null_ptr, 0.0_c_double, load, error))
  call check(steklov_solver_create(op, c_null_ptr, solver, error))
  call check(steklov_solver_solve(solver, 1_c_size_t, load, u, c_null_ptr, error))
  call check(steklov_field_evaluate(mesh, 0_c_int, u, 1_c_size_t, origin, origin, centre, error))
  print '(a, f12.10)', 'u(0, 0) is ', centre
  call steklov_solver_destroy(solver)
  call steklov_operator_destroy(op)
  call steklov_mesh_destroy(mesh)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status == 0) return
    print '(*(a))', error(:findloc(error, c_null_char, 1) - 1)
    error stop
  end subroutine

end program
