"""u_t = u_xx + u_yy on [0, pi]^2 from sin x sin y, from Python: python3 heat.py [LIBRARY].

A struct may stop early, where that leaves no padding: its size tells the library so.
"""

import ctypes
import sys
from ctypes import POINTER, byref, c_double, c_int, c_size_t, c_void_p, sizeof

import numpy
from numpy.ctypeslib import as_array, as_ctypes


def struct(**members: type) -> type:
    return type("Struct", (ctypes.Structure,), {"_fields_": list(members.items())})


Doubles = POINTER(c_double)
Axis = struct(start=c_double, stop=c_double, leaves=c_int, periodic=c_int, breaks=Doubles,
              break_count=c_size_t)
MeshOptions = struct(size=c_size_t, x=Axis, y=Axis, p=c_int, nodes=c_int)
Function = struct(real=c_double, imag=c_double, callback=c_void_p, user=c_void_p)
OperatorOptions = struct(size=c_size_t, scalar=c_int, c11=Function, c12=Function, c22=Function)
Equation = struct(size=c_size_t, op=c_void_p)
StepperOptions = struct(size=c_size_t, equations=POINTER(Equation), equation_count=c_size_t,
                        h=c_void_p, h_user=c_void_p, h_ignores_gradient=c_int, concurrent=c_int,
                        iterated=c_int, order=c_int, formulation=c_int, start=c_double, dt=c_double,
                        tolerance=c_double)

library = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libsteklov.so.1")
library.steklov_mesh_node_count.restype = c_size_t
library.steklov_mesh_x.restype = library.steklov_mesh_y.restype = Doubles


def call(name: str, *arguments: object) -> None:
    error = ctypes.create_string_buffer(512)
    if getattr(library, "steklov_" + name)(*arguments, error) != 0:
        raise RuntimeError(error.value.decode())


def create(noun: str, *arguments: object) -> c_void_p:
    handle = c_void_p()
    call(noun + "_create", *arguments, byref(handle))
    return handle


def main() -> None:
    side, one = Axis(0, numpy.pi, leaves=4), Function(real=1)
    mesh = create("mesh", byref(MeshOptions(sizeof(MeshOptions), side, side, p=12)))
    op = create("operator", mesh, byref(OperatorOptions(sizeof(OperatorOptions), c11=one, c22=one)))
    heat = ctypes.pointer(Equation(sizeof(Equation), op))
    stepper = create("stepper", byref(StepperOptions(sizeof(StepperOptions), heat, tolerance=1e-9)))

    shape = (library.steklov_mesh_node_count(mesh),)
    x = as_array(library.steklov_mesh_x(mesh), shape)
    y = as_array(library.steklov_mesh_y(mesh), shape)
    u = numpy.sin(x) * numpy.sin(y)
    point, value = c_double(1), c_double()
    call("stepper_restart", stepper, c_double(0), as_ctypes(u))
    call("stepper_advance", stepper, c_double(1), as_ctypes(u))
    call("field_evaluate", mesh, 0, as_ctypes(u), c_size_t(1), byref(point), byref(point),
         byref(value))
    print(f"u(1, 1) at t = 1 is {value.value:.7f}")
    library.steklov_stepper_destroy(stepper)
    library.steklov_operator_destroy(op)
    library.steklov_mesh_destroy(mesh)


if __name__ == "__main__":
    main()
