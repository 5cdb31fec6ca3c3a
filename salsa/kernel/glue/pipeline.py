# mypy: allow-subclassing-any, allow-untyped-decorators
"""Numba's passes from bytecode to LLVM, less the work that a method does not need."""

import dis
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

from numba.core import compiler, entrypoints, errors, ir_utils, registry, typed_passes, types, untyped_passes
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.targetconfig import ConfigStack
from numba.core.types.functions import BaseFunction

from salsa.kernel.glue.structs import Struct

# Only functions with one of these instructions have a closure or a comprehension to inline.
_INLINED = {dis.opmap[name] for name in ("MAKE_FUNCTION", "BUILD_LIST")}

# Numba looks for its extensions once, and any installed package's list of entry points may be damaged.
with suppress(TypeError, ValueError):
    entrypoints.init_all()


def translate(function: Callable[..., Any], arguments: tuple[Any, ...], library: Any) -> Any:
    """Put the function's code into the library, and give Numba's description of it."""
    target, flags = registry.cpu_target, compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.nrt = True
    flags.error_model = "numpy"
    return compiler.compile_extra(
        target.typing_context, target.target_context, function, arguments, None, flags, {}, library, _Compiler
    )


class _Passes(PassManager):
    def _runPass(self, index: int, step: Any, state: Any) -> None:
        """Numba would also time, log and check each pass."""
        step.analysis = self._analysis
        with errors.new_error_context("Pass {name}", name=step.name()):
            step.run_initialization(state)
            step.run_pass(state)
            step.run_finalizer(state)


@register_pass(mutates_CFG=False, analysis_only=True)
class _Validation(typed_passes.NoPythonSupportedFeatureValidation):
    """Numba refuses a method named `view` on all but arrays, so shared objects pass for arrays here."""

    _name = "salsa_feature_validation"

    def run_pass(self, state: Any) -> bool:
        kinds = {name: types.int64[::1] if isinstance(kind, Struct) else kind for name, kind in state.typemap.items()}
        ir_utils.raise_on_unsupported_feature(state.func_ir, kinds)
        ir_utils.warn_deprecated(state.func_ir, state.typemap)
        return False


class _Compiler(compiler.CompilerBase):
    pipelines: ClassVar[dict[bool, _Passes]] = {}

    def define_pipelines(self) -> list[_Passes]:
        is_flat = _INLINED.isdisjoint(self.state.func_id.code.co_code[::2])
        if is_flat not in self.pipelines:
            usual, passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state), _Passes("nopython")
            unneeded = untyped_passes.InlineClosureLikes if is_flat else None
            own = {typed_passes.NoPythonSupportedFeatureValidation: _Validation}
            passes.passes = [(own.get(step, step), meaning) for step, meaning in usual.passes if step is not unneeded]
            passes.finalize()
            self.pipelines[is_flat] = passes
        return [self.pipelines[is_flat]]


def is_plain(kind: Any) -> bool:
    """Whether the type's name says all about it."""
    if isinstance(kind, types.Omitted):
        return type(kind.value) in (int, float, bool, type(None))
    if isinstance(kind, types.Array | types.Optional):
        return is_plain(kind.dtype if isinstance(kind, types.Array) else kind.type)
    if type(kind) in (types.Tuple, types.UniTuple):
        return all(map(is_plain, kind))
    return isinstance(kind, types.Integer | types.Float | types.Boolean | types.NoneType)


@contextmanager
def remembering_calls() -> Iterator[None]:
    """Numba tries all overloads of `+` or `[]` at each use, in each round of inference. Hold its lock meanwhile."""
    resolve, known = BaseFunction.get_call_type, dict[Any, tuple[Any, Any]]()

    def get_call_type(function: Any, context: Any, arguments: Any, named: Any) -> Any:
        flags = ConfigStack.top_or_none()
        is_in_method = flags is not None and flags.no_compile and flags.error_model == "numpy"
        if named or not is_in_method or not all(map(is_plain, arguments)):
            return resolve(function, context, arguments, named)
        key = function, tuple(arguments)
        if key not in known:
            signature = resolve(function, context, arguments, named)
            if signature is None:
                return None
            known[key] = signature, function._impl_keys[signature.args]
        signature, implementation = known[key]
        function._impl_keys[signature.args] = implementation
        return signature

    BaseFunction.get_call_type = get_call_type
    try:
        yield
    finally:
        BaseFunction.get_call_type = resolve
