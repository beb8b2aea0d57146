"""problem.h and verify.h for ctypes. Each struct has the members of the C one, in their order."""

import ctypes
import sys
from ctypes import POINTER, c_char, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any


def _load(name: str) -> ctypes.CDLL:
    file = f"lib{name}.1.dylib" if sys.platform == "darwin" else f"lib{name}.so.1"
    try:
        return ctypes.CDLL(str(Path(__file__).with_name(file)))
    except OSError as error:
        raise ImportError(f"cannot load Steklov's library ({error}); install the package with "
                          "'pip install ./lib/python', and import it from elsewhere") from None


def _struct(name: str, /, **members: Any) -> Any:
    return type(name, (ctypes.Structure,), {"_fields_": list(members.items())})


def _list_of(struct: Any) -> Any:
    return POINTER(POINTER(struct))


solver = _load("steklov")
library = _load("steklov_problem")

Doubles = POINTER(c_double)
Texts = POINTER(c_char_p)
Error = _struct("steklov_error", message=c_char * 512)
Complex = _struct("steklov_complex", real=c_double, imag=c_double)
Remark = _struct("steklov_remark", is_warning=c_int, cause=c_int, text=c_char_p)
Monitor = ctypes.CFUNCTYPE(c_int, c_double, c_void_p, c_void_p)  # of a problem, and of a study

ProblemOptions = _struct(
    "steklov_problem_options", size=c_size_t, text=c_char_p, length=c_size_t, origin=c_char_p,
    settings=Texts, setting_count=c_size_t, monitor=Monitor, monitor_user=c_void_p,
    no_estimate=c_int, eigenvalues=c_size_t, near=c_char_p, keep_snapshots=c_int)
Unknown = _struct(
    "steklov_unknown", name=c_char_p, has_exact=c_int, values=Doubles, largest=c_double,
    error=c_double, estimate=c_double, range=c_double)
Eigenvalue = _struct("steklov_eigenvalue", value=Complex, estimate=c_double)
Trial = _struct(
    "steklov_trial", p=c_int, method=c_int, order=c_int, meshes=c_size_t, leaves=c_size_t,
    nodes=c_size_t, steps=c_size_t, work=c_double, estimate=c_double)
Info = _struct(
    "steklov_problem_info", name=c_char_p, description=c_char_p, dimension=c_int, steady=c_int,
    scalar=c_int, unknown_count=c_size_t, unknowns=_list_of(Unknown), mesh_options=c_void_p,
    check_count=c_size_t, start=c_double, end=c_double,
    tolerance=c_double, steps=c_int, order=c_int, formulation=c_int,
    snapshot_count=c_size_t, snapshot_times=Doubles, mesh=c_void_p, t=c_double,
    output_count=c_size_t, next_snapshot=c_size_t, statistics=c_void_p, remark_count=c_size_t,
    remarks=_list_of(Remark), eigenvalue_count=c_size_t, eigenvalues=_list_of(Eigenvalue),
    accuracy=c_double, trial_count=c_size_t, trials=_list_of(Trial), is_accurate=c_int,
    grid=c_size_t * 2, record_count=c_size_t, record_names=Texts, series_length=c_size_t,
    series=Doubles, essence=c_char_p)

Row = _struct("steklov_row", resolution=c_double, error=c_double, rate=c_double, set_aside=c_char_p)
Series = _struct(
    "steklov_series", name=c_char_p, row_count=c_size_t, rows=_list_of(Row), order=c_double,
    verdict=c_int, trend=c_int, limit=c_double, convergence_index=c_double)
Difference = _struct(
    "steklov_difference", field=c_char_p, points=c_size_t, largest=c_double, rms=c_double,
    reference_error=c_double, verdict=c_int)
Findings = _struct(
    "steklov_findings", text=c_char_p, name=c_char_p, resolution_name=c_char_p,
    error_name=c_char_p, verdict=c_int, series_count=c_size_t, series=_list_of(Series),
    difference_count=c_size_t, differences=_list_of(Difference), remark_count=c_size_t,
    remarks=_list_of(Remark))
OrderOptions = _struct(
    "steklov_order_options", size=c_size_t, path=c_char_p, step_column=c_char_p,
    count_column=c_char_p, ratio=c_double, dimension=c_int, columns=Texts, column_count=c_size_t,
    of_values=c_int, by=c_char_p, expected=Doubles, expected_column=c_char_p, tolerance=c_double,
    floor=c_double, scale=c_double)
CompareOptions = _struct(
    "steklov_compare_options", size=c_size_t, problem=POINTER(ProblemOptions), path=c_char_p,
    fields=c_char_p, within=c_double)
StudyOptions = _struct(
    "steklov_study_options", size=c_size_t, problem=POINTER(ProblemOptions), expected=Doubles,
    tolerance=c_double, refine=c_char_p, levels=c_int, solver=c_char_p, values=POINTER(c_int),
    value_count=c_size_t, fields=c_char_p, floor=c_double, jobs=c_int, launcher=c_char_p,
    timeout=c_double, resume=c_int, folder=c_char_p, worker=Texts, monitor=Monitor,
    monitor_user=c_void_p)

# The arguments before the error, of the calls that return a status.
_POINTS = (c_size_t, Doubles, Doubles)
for _name, _arguments in {
        "problem_create": (POINTER(ProblemOptions), POINTER(c_void_p)),
        "problem_set_probes": (c_void_p, *_POINTS),
        "problem_solve": (c_void_p,),
        "problem_estimate": (c_void_p, *_POINTS, Doubles),
        "problem_evaluate_at": (c_void_p, c_char_p, c_double, *_POINTS, Doubles),
        "problem_evaluate_grid": (c_void_p, c_char_p, c_double, c_size_t, *_POINTS, Doubles),
        "problem_select_mode": (c_void_p, c_size_t),
        "export": (POINTER(ProblemOptions), c_char_p, _list_of(Findings)),
        "order": (POINTER(OrderOptions), _list_of(Findings)),
        "compare": (POINTER(CompareOptions), _list_of(Findings)),
        "study": (POINTER(StudyOptions), _list_of(Findings)),
        "study_level": (c_char_p,)}.items():
    getattr(library, "steklov_" + _name).argtypes = (*_arguments, POINTER(Error))
library.steklov_problem_get_info.argtypes = library.steklov_problem_destroy.argtypes = (c_void_p,)
library.steklov_problem_get_info.restype = POINTER(Info)
library.steklov_problem_destroy.restype = library.steklov_findings_destroy.restype = None
solver.steklov_version.restype = c_char_p
