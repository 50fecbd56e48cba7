"""Single machine instructions that numba has no name for. LLVM emulates any that a CPU lacks."""

from typing import Any

from llvmlite import ir
from numba import float64, int64
from numba.extending import intrinsic


def _count_ones(context: Any, word: Any) -> Any:
    return int64(word), lambda context, builder, signature, words: builder.ctpop(words[0])


def _lowest_one(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, words: Any) -> Any:
        return builder.cttz(words[0], ir.Constant(ir.IntType(1), 0))

    return int64(word), emit


def _times_plus(context: Any, a: Any, b: Any, c: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double] * 3)
        function = builder.module.declare_intrinsic("llvm.fmuladd", [double], kind)
        return builder.call(function, arguments)

    return float64(float64, float64, float64), emit


def _call_address(context: Any, at: Any, a: Any, b: Any, c: Any, d: Any, e: Any, f: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(64), [ir.IntType(64)] * 6)
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return int64(*[int64] * 7), emit


call_address: Any = intrinsic(_call_address)  # of a C function of six integers
count_ones: Any = intrinsic(_count_ones)  # in a 64-bit word
lowest_one: Any = intrinsic(_lowest_one)  # its position in a 64-bit word
times_plus: Any = intrinsic(_times_plus)  # a * b + c
