"""Runs Mini-Python programs in CPython, changed only where the two languages are documented to differ.

Reads a JSON list of sources, and writes a list of {"stdout", "line"}, where the line is that of the error, if any.
For a program that CPython refuses to compile, the output is null.
"""
import ast
import json
import operator
import sys
import traceback


def text_of(value, open_lists=()):
    if not isinstance(value, list):
        return str(value)
    if any(value is outer for outer in open_lists):
        return "[...]"
    return "[" + ", ".join(text_of(element, (*open_lists, value)) for element in value) + "]"


def wrap(value):
    return (value + 2**63) % 2**64 - 2**63 if type(value) is int else value


def divide(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def index(value):
    if value < 0:
        raise IndexError(value)
    return value


HELPERS = {
    "_Add": lambda a, b: wrap(a + b),
    "_Sub": lambda a, b: wrap(a - b),
    "_Mult": lambda a, b: wrap(a * b),
    "_FloorDiv": lambda a, b: wrap(divide(a, b)),
    "_Mod": lambda a, b: a - divide(a, b) * b,
    "_USub": lambda a: wrap(-a),
    "_Not": operator.not_,
    "_index": index,
}


def helper(name, node, *args):
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(args), []), node)


class Differences(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return helper("_" + type(node.op).__name__, node, self.visit(node.left), self.visit(node.right))

    def visit_UnaryOp(self, node):
        return helper("_" + type(node.op).__name__, node, self.visit(node.operand))

    def visit_Subscript(self, node):
        node.value = self.visit(node.value)
        node.slice = helper("_index", node, self.visit(node.slice))
        return node


def run(source):
    lines = []
    line = None
    try:
        code = compile(ast.fix_missing_locations(Differences().visit(ast.parse(source))), "main.py", "exec")
    except SyntaxError as error:
        return {"stdout": None, "line": error.lineno}
    try:
        exec(code, {**HELPERS, "print": lambda value: lines.append(text_of(value) + "\n")})
    except (TypeError, IndexError, ZeroDivisionError, NameError) as error:
        line = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "main.py"][-1]
    return {"stdout": "".join(lines), "line": line}


sys.setrecursionlimit(1_000_000)
json.dump([run(source) for source in json.load(sys.stdin)], sys.stdout)
