# mypy: allow-subclassing-any, allow-untyped-decorators
"""Compiling a user's plain function, with the helpers that it calls, so that a slip in it raises."""

import inspect
import math
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from numba import extending, types
from numba.core import cgutils, compiler, imputils, ir, typed_passes, typing
from numba.core.compiler_machinery import AnalysisPass, register_pass

from salsa.kernel.checked import Checked, number_or_nan, read_only
from salsa.kernel.fingerprint import Fingerprints, called_helpers
from salsa.kernel.glue.methods import Methods

# Numba freezes the globals that a function reads, so each state of the code has its own.
# They are kept here, since Numba's types refer to them weakly.
_dispatchers: dict[tuple[FunctionType, Fingerprints], Any] = {}


@extending.typeof_impl.register(Checked)
def _type_checked(checked: Checked, context: Any) -> Any:
    return types.Dispatcher(_dispatcher(checked.function))


def _dispatcher(function: FunctionType) -> Any:
    """It compiles a copy of the function, in which each helper is such a dispatcher too."""
    key = function, Methods.current.fingerprints
    if key not in _dispatchers:
        helpers, code, namespace = called_helpers(function), function.__code__, dict(function.__globals__)
        originals = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        cells = originals | {name: CellType() for name, _ in helpers if name in originals}
        # Numba mistakes keyword-only parameters, so they become ordinary ones.
        defaults = function.__defaults__ or ()
        if code.co_kwonlyargcount and not code.co_flags & inspect.CO_VARARGS:
            count = code.co_argcount + code.co_kwonlyargcount
            defaults += tuple(map((function.__kwdefaults__ or {}).get, code.co_varnames[code.co_argcount : count]))
            code = code.replace(co_argcount=count, co_kwonlyargcount=0)
        copy = FunctionType(code, namespace, function.__name__, defaults, tuple(cells.values()))
        _dispatchers[key] = numba.njit(boundscheck=True, no_cpython_wrapper=True, pipeline_class=_Compiler)(copy)
        replaced: dict[str, Any] = {}
        for (name, member), helper in helpers.items():
            if not member:
                replaced[name] = _dispatcher(helper)
                continue
            module = originals[name].cell_contents if name in originals else namespace[name]
            stand_in = replaced.setdefault(name, ModuleType(module.__name__))
            vars(stand_in).update(vars(module) | vars(stand_in) | {member: _dispatcher(helper)})
        for name, value in replaced.items():
            if name in cells:
                cells[name].cell_contents = value
            else:
                namespace[name] = value
    return _dispatchers[key]


@register_pass(mutates_CFG=False, analysis_only=True)
class _KeepBoolsApart(AnalysisPass):
    """Numba would turn a True into 1.0 where another `return` gives a float."""

    _name = "salsa_keep_bools_apart"

    def __init__(self) -> None:
        AnalysisPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        if not isinstance(getattr(state.return_type, "type", state.return_type), types.Number):
            return False
        blocks = state.func_ir.blocks.values()
        sources: dict[str, list[Any]] = {}
        for assignment in (assignment for block in blocks for assignment in block.find_insts(ir.Assign)):
            sources.setdefault(assignment.target.name, []).extend(_passed_on(assignment.value))
        returned = [block.terminator.value for block in blocks if isinstance(block.terminator, ir.Return)]
        for variable in returned:
            if isinstance(state.typemap.get(variable.name), types.Boolean):
                raise numba.TypingError("it returns both numbers and True or False", loc=variable.loc)
            returned += sources.pop(variable.name, ())
        return False


def _passed_on(value: Any) -> list[Any]:
    """The variables whose content an assignment hands on unchanged."""
    if isinstance(value, ir.Expr) and value.op in ("cast", "phi"):
        given = [value.value] if value.op == "cast" else value.incoming_values
        return [variable for variable in given if isinstance(variable, ir.Var)]
    return [value] if isinstance(value, ir.Var) else []


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_KeepBoolsApart, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]


def _read_only_type(kind: Any) -> Any:
    if isinstance(kind, types.Array):
        return kind.copy(readonly=True)
    if isinstance(kind, types.BaseTuple):
        return types.BaseTuple.from_types(list(map(_read_only_type, kind)), getattr(kind, "instance_class", None))
    return kind


@extending.type_callable(read_only)
def _type_read_only(context: Any) -> Any:
    return lambda value: typing.signature(_read_only_type(types.unliteral(value)), types.unliteral(value))


@extending.lower_builtin(read_only, types.Any)
def _lower_read_only(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value, kind = values[0], signature.return_type
    if isinstance(kind, types.BaseTuple):  # A tuple's items may now have one type, and Numba then stores it otherwise.
        value = context.make_tuple(builder, kind, cgutils.unpack_tuple(builder, value, len(kind)))
    return imputils.impl_ret_borrowed(context, builder, kind, value)


@extending.overload(number_or_nan, strict=False)
def _compile_number_or_nan(value: Any) -> Any:
    if isinstance(value, types.Optional) and isinstance(value.type, types.Integer | types.Float):
        return lambda value: math.nan if value is None else value + 0.0
    if isinstance(value, types.Array) and value.ndim == 0:
        return lambda value: number_or_nan(value.item())
    return (lambda value: float(value)) if isinstance(value, types.Integer | types.Float) else (lambda value: math.nan)
