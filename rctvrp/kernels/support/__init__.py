"""Tools for writing kernels: compiling, tables, random numbers and SIMD. They know no routing."""
