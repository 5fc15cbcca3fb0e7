"""A limit as a formula in n, the number of nodes, such as `max(5, n/10)`."""

import ast
import math
import operator
from collections.abc import Callable

from rctvrp.model.errors import InputError

OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "sqrt": math.sqrt,
    "log": math.log,
}


def evaluate(formula: str, nodes: int) -> float:
    try:
        value = _value(ast.parse(formula.strip(), mode="eval").body, nodes)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        parts = f"numbers, n, + - * / **, {', '.join(FUNCTIONS)}"
        raise InputError(f"{formula!r} is not a formula of {parts}") from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not 0 < value < 2**62:
        raise InputError(
            f"{formula!r} must be above 0 and finite, but is {value:g} for n = {nodes}"
        )
    return value


def _value(node: ast.expr, nodes: int) -> float:
    match node:
        case ast.Constant(int() | float() as number):
            return float(number)
        case ast.Name("n"):
            return float(nodes)
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, nodes)
        case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
            return OPERATORS[type(sign)](_value(left, nodes), _value(right, nodes))
        case ast.Call(ast.Name(name), arguments, []) if name in FUNCTIONS:
            return FUNCTIONS[name](*(_value(argument, nodes) for argument in arguments))
    raise SyntaxError
