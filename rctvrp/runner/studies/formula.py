"""A limit as a formula in n, the number of nodes, such as `max(5, n/10)`."""

import ast
import math
import operator
from collections.abc import Callable

from rctvrp.model.errors import InputError

OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.USub: operator.neg,
    ast.Mult: lambda a, b: float(a) * float(b),  # a number, and never repeated text
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
FUNCTIONS = {"min": min, "max": max, "sqrt": math.sqrt, "log": math.log}


def evaluate(formula: str, nodes: int) -> float:
    """Give the formula's value for this many nodes. It must be positive and finite."""
    from simpleeval import InvalidExpression, simple_eval

    try:
        value = float(simple_eval(formula, OPERATORS, FUNCTIONS, {"n": nodes}))
    except (InvalidExpression, SyntaxError, TypeError, RecursionError, MemoryError):
        parts = f"numbers, n, + - * / **, {', '.join(FUNCTIONS)}"
        raise InputError(f"{formula!r} is not a formula of {parts}") from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not 0 < value < 2**62:
        cause = f"must be above 0 and finite, but is {value:g} for n = {nodes}"
        raise InputError(f"{formula!r} {cause}")
    return value
