"""All that reaches into Numba's internals. pyproject.toml holds Numba to the versions that this fits.

Left to itself, Numba optimises every step and turns it into machine code, and then does both again in
each caller. Here a step stays plain LLVM IR until its kernel is optimised, which halves the compile time.
"""

import pickle
import sys
from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any

import llvmlite.binding
import numba
from numba.core import codegen, compiler, compiler_lock, registry, serialize
from numba.extending import intrinsic

from .contents import Contents
from .signatures import described
from .steps import STEPS, halted

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "_nrt": False}
_KERNEL_OPTIONS = {**_OPTIONS, "nogil": True, "_nrt": True}


def target_of(signature: tuple[Any, ...]) -> str:
    """All that decides a kernel's machine code, besides its own contents."""
    machine = registry.cpu_target.target_context.codegen().magic_tuple()
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__
    settings = repr(numba.config.OPT), numba.config.BOUNDSCHECK, _STEP_OPTIONS, _KERNEL_OPTIONS
    types = [described(kind) for kind in signature]
    return repr((machine, versions, settings, Contents(compile_kernel).digest, types))


def compile_kernel(
    function: Callable[..., Any], signature: tuple[Any, ...], steps: Iterable[Callable[..., Any]]
) -> bytes:
    """The kernel's machine code, in the form that `load_kernel` reads."""
    with compiler_lock.global_compiler_lock:
        for step in steps:
            _tell_numba_of(step)
        dispatcher = registry.CPUDispatcher(function, targetoptions=_KERNEL_OPTIONS)
        dispatcher.compile(signature)
        code: bytes = serialize.dumps(dispatcher.overloads[signature]._reduce())
    return code


def load_kernel(function: Callable[..., Any], code: bytes) -> Callable[..., Any]:
    """The compiled function. Given arguments of other types, it raises `TypeError` and compiles nothing."""
    with compiler_lock.global_compiler_lock:
        dispatcher = registry.CPUDispatcher(function, targetoptions=_KERNEL_OPTIONS)
        dispatcher.targetctx.refresh()
        dispatcher.add_overload(compiler.CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(code)))
        dispatcher.disable_compile()
    loaded: Callable[..., Any] = dispatcher
    return loaded


def _tell_numba_of(function: Any) -> None:
    """Numba takes a global's type from `_numba_type_`. The type refers to its dispatcher only weakly."""
    if not hasattr(function, "_numba_type_"):
        body, inlined = STEPS[function]
        body = _halted if function is halted else body
        options = {**_STEP_OPTIONS, "forceinline": inlined}
        function.dispatcher = _StepDispatcher(body, targetoptions=options, pipeline_class=_StepCompiler)
        function._numba_type_ = function.dispatcher._numba_type_


def _halted(halt: Any) -> Any:
    return _atomic_load(halt) != 0


@intrinsic  # type: ignore[untyped-decorator]
def _atomic_load(_: Any, array: Any) -> Any:
    """An array's first element. LLVM would lift an ordinary load out of a loop, and miss a change."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 8, typ=context.get_value_type(numba.int64))

    return numba.int64(array), build


class _StepDispatcher(registry.CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Without this, a step is compiled once more for each constant and each width of integer."""
        kinds = [numba.types.unliteral(kind) for kind in args]
        return super().get_call_template([numba.int64 if k == numba.int32 else k for k in kinds], kws)


class _StepCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _StepLibrary(self.state.targetctx.codegen(), "step")
        return super().define_pipelines()


class _StepLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """IR that is only ever linked into kernels. It is never turned into machine code by itself."""

    def _optimize_functions(self, module: Any) -> None:
        """A few quick passes shrink the IR that is copied into every caller."""
        module.data_layout = self._codegen._data_layout
        passes = llvmlite.binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        """The kernel's own library optimises all that it links."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Numba ends by writing a pointer into the loaded code, and a step has none to write into."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen
