"""Check settings against their schemas, with errors in plain words."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT202012

from maples.errors import MaplesError, suggest
from maples.resources import schema_files

_TYPES = {
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "boolean": "true or false",
    "array": "a list, such as [a, b]",
    "object": "a set of `key: value` entries",
    "null": "nothing",
}


@cache
def load_schema(name: str) -> dict[str, Any]:
    """A schema, with the keys of those that it lists under `x-include` added to its own."""
    text = schema_files()[name].read_text(encoding="utf-8")
    schema = dict(yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    for other in schema.get("x-include", ()):
        keys = load_schema(other)["properties"]
        schema["properties"] |= {key: {"$ref": f"{other}.schema.yaml#/properties/{key}"} for key in keys}
    return schema


@cache
def _retrieve(uri: str) -> Resource[Any]:
    return DRAFT202012.create_resource(load_schema(uri.removesuffix(".schema.yaml")))


def validate(value: Any, name: str, where: str = "", further_keys: Iterable[str] = ()) -> None:
    """Raise a MaplesError unless `value` fits `NAME.schema.yaml`. `where` is its place, as `countries.usa`.

    A schema may carry `x-expected`, the words for what it accepts, which then stand in its errors.
    `further_keys` are allowed besides its own, with any value.
    """
    registry: Registry[Any] = Registry(retrieve=_retrieve)  # type: ignore[call-arg]
    schema = load_schema(name)
    if further_keys:
        schema = {**schema, "properties": schema["properties"] | {key: {} for key in further_keys}}
    errors = list(Draft202012Validator(schema, registry=registry).iter_errors(value))
    if errors:
        error = _most_telling(errors)
        raise MaplesError(f"{place(where, error.absolute_path) or 'top level'}: {_explain(error)}")


def checked_settings(given: Mapping[str, Any] | None, name: str, where: str = "") -> dict[str, Any]:
    """Every key of a schema: its value in `given`, which is checked, or else its `default`."""
    validate({} if given is None else given, name, where)
    defaults = {key: deepcopy(rule.get("default")) for key, rule in load_schema(name)["properties"].items()}
    return defaults | {key: value for key, value in (given or {}).items() if value is not None}


def place(where: str, path: Iterable[Any]) -> str:
    return ".".join(str(part) for part in (where, *path) if part != "")


def _most_telling(errors: list[ValidationError]) -> ValidationError:
    # A misspelt key also makes the right one "missing": the spelling is the cause.
    error = min(errors, key=lambda e: e.validator != "additionalProperties")
    # Of the alternatives of an anyOf, follow the one that has the value's type.
    wrong_type = {e.schema_path[0] for e in error.context if e.validator == "type" and not e.path}
    fitting = [e for e in error.context if e.schema_path[0] not in wrong_type]
    return _most_telling(fitting) if fitting else error


def _explain(error: ValidationError) -> str:
    rule: Any = error.validator_value
    value: Any = error.instance
    schema = error.schema if isinstance(error.schema, dict) else {}
    shown = "an empty value" if value is None else repr(value)
    if error.validator == "additionalProperties":
        valid = list(schema.get("properties", {}))
        key = next(key for key in value if key not in valid)
        return f"unknown key '{key}'. {suggest(key, valid)}"
    if error.validator == "required":
        return f"the key '{next(key for key in rule if key not in value)}' is missing. Add it."
    if error.validator == "enum":
        return f"{shown} is not allowed. {suggest(value, map(str, rule))}"
    if error.validator == "uniqueItems":
        return f"{shown} lists a value twice. Remove the repeat."
    if "x-expected" in schema:
        return f"{shown} is not allowed. Give {schema['x-expected']}."
    if error.validator == "type":
        kinds = [rule] if isinstance(rule, str) else rule
        return f"{shown} is not allowed. Give {' or '.join(_TYPES[kind] for kind in kinds)}."
    if error.validator in ("minimum", "maximum"):
        return (
            f"{shown} is not allowed. Give at {'least' if error.validator == 'minimum' else 'most'} {rule}."
        )
    if error.validator in ("minItems", "minProperties", "minLength") and rule == 1:
        return "this is empty. Fill it in, or remove the key."
    return f"{error.message}. See docs/reference/config.md."
