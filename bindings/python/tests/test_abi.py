"""The ctypes declarations against include/dhc.h."""

import ctypes
import importlib.metadata
import re
import typing
from pathlib import Path

import pytest

import dhc_ecs
from dhc_ecs import _abi, _estimator, _suggestion

HEADER = (Path(__file__).parents[3] / "include" / "dhc.h").read_text(encoding="utf-8")
CODE = re.sub(r"/\*.*?\*/", "", HEADER, flags=re.DOTALL)
STRUCTS = dict(re.findall(r"typedef struct dhc_(\w+) \{(.*?)\}", CODE, re.DOTALL))
FUNCTIONS = {
    name: (result, arguments)
    for result, name, arguments in re.findall(
        r"^(dhc_status |int32_t |const char \*)(dhc_\w+)\((.*?)\);", CODE, re.DOTALL | re.MULTILINE
    )
}


def struct_named(name):
    return getattr(_abi, name.title().replace("_", ""))


def to_ctype(text):
    text = re.sub(r"const|struct| ", "", text)
    if text.startswith("dhc_") and text.endswith("*"):
        return ctypes.POINTER(struct_named(text[4:-1]))
    special = {
        "char*": ctypes.c_char_p,
        "size_t*": ctypes.POINTER(ctypes.c_size_t),
        "size_t": ctypes.c_size_t,
        "dhc_status": ctypes.c_int32,
    }
    if text in special:
        return special[text]
    if text.endswith(("*", "_fn")):
        return ctypes.c_void_p
    return getattr(ctypes, "c_" + text.removesuffix("_t"))


def parse(declaration):
    kind, name, length = re.fullmatch(r"(.*?)(\w+)(?:\[(\d+)\])?", declaration.strip()).groups()
    return name, to_ctype(kind) * int(length) if length else to_ctype(kind)


@pytest.mark.parametrize("name", STRUCTS)
def test_struct_has_the_same_fields(name):
    declared = [parse(field) for field in STRUCTS[name].split(";")[:-1]]
    assert list(struct_named(name)._fields_) == declared


@pytest.mark.parametrize("name", _abi.SIGNATURES)
def test_function_has_the_same_signature(name):
    result, arguments = FUNCTIONS[name]
    types = [parse(argument)[1] for argument in arguments.split(",") if argument != "void"]
    assert _abi.SIGNATURES[name] == (to_ctype(result), *types)


@pytest.mark.parametrize(
    "group", ["METHOD", "METRIC", "GREEDY_DISTANCE", "ELEMENT", "INDEX", "STAGE", "FAR", "CONTENTS"]
)
def test_enum_has_the_same_members(group):
    members = re.findall(rf"DHC_{group}_(\w+) = (\d+)", CODE)
    assert getattr(_abi, group) == {name.lower(): int(number) for name, number in members}


def test_constants_agree():
    defined = dict(re.findall(r"^#define DHC_(\w+) (.+)$", CODE, re.MULTILINE))
    assert int(defined["OK"]) == _abi.OK
    for name in ("NON_FINITE", "BAD_WEIGHT", "ZERO_VECTOR", "BAD_NEIGHBOR_DISTANCE"):
        assert f"DHC_ERROR_{name} = {getattr(_abi, name)}," in CODE
    for name in ("ZERO_WEIGHTS", "SAME_STREAM", "SIMILARITIES"):
        assert f"DHC_ERROR_{name} = {getattr(_abi, name)}," in CODE
    assert int(defined["DEFAULT_PATIENCE"]) == _abi.DEFAULT_PATIENCE
    assert float(defined["LEAST_AGREEMENT"][:-1]) == _suggestion.LEAST_AGREEMENT
    assert defined["NO_ROW"] == "SIZE_MAX"
    assert 256 ** ctypes.sizeof(ctypes.c_size_t) - 1 == _abi.NO_ROW
    assert defined["VERSION"].strip('"') == dhc_ecs.__version__
    assert importlib.metadata.version("dhc-ecs") == dhc_ecs.__version__


def test_annotations_name_every_choice():
    assert typing.get_args(_estimator.Method) == tuple(_abi.METHOD)
    assert typing.get_args(_estimator.Metric) == tuple(_abi.METRIC)
