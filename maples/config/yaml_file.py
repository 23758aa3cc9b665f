"""Read YAML as people write and save it.

PyYAML follows YAML 1.1, in which Norway's `NO` is false and `010` is 8, and it lets a repeated key
silently win. This loader reads plain values as YAML 1.2 does, and keeps every key as text.
"""

import codecs
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import yaml

from maples.errors import MaplesError

# A value in double quotes is a path if it is a survey, or ends as a file's name does.
_QUOTED_PATH = re.compile(r'(?<![\w"])survey\s*:\s*"[^"\n]*"|:\s*"[^"\n]*\.[A-Za-z]\w{0,7}"')
# In a quoted path, any backslash that is no doubled one and spells no character code is Windows's.
_BACKSLASH = re.compile(r"\\(\\|x[0-9A-F]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})?")
_MERGE = "tag:yaml.org,2002:merge"
_MOST_REPEATED = 100_000


def refuse_endless_aliases(document: object) -> None:
    """Ten lines of aliases of aliases stand for a billion values. `document` is YAML's nodes, or values."""
    sizes: dict[int, float] = {}
    repeated = 0.0

    def size(item: object) -> float:
        nonlocal repeated
        content = item.value if isinstance(item, yaml.Node) else item
        if id(item) in sizes:
            repeated += sizes[id(item)]
            if repeated > _MOST_REPEATED:
                raise MaplesError(
                    f"its aliases (`*name`) repeat more than {_MOST_REPEATED:,} values, or contain "
                    "themselves. Use fewer aliases inside one another."
                )
        elif isinstance(content, Mapping | list | tuple):
            sizes[id(item)] = math.inf  # until it is known
            sizes[id(item)] = 1 + sum(
                map(size, content.values() if isinstance(content, Mapping) else content)
            )
        else:
            sizes[id(item)] = 1 + (len(content) // 100 if isinstance(content, str) else 0)
        return sizes[id(item)]

    size(document)


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_document(self, node: yaml.Node) -> Any:
        refuse_endless_aliases(node)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        lines: dict[str, int] = {}
        for key, _ in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise MaplesError(f"line {line}: a key must be a plain name. Check the brackets.")
            if key.value in lines and not getattr(node, "merged", False):
                raise MaplesError(
                    f"line {line}: the key '{key.value}' is repeated; it stands in line {lines[key.value]} "
                    "already. Merge the two entries, or remove one."
                )
            lines[key.value] = line
        self.flatten_mapping(node)
        return {key.value: self.construct_object(value, deep=True) for key, value in node.value}

    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        # `<<: *anchor` copies keys in, which the mapping's own may then override.
        if any(key.tag == _MERGE for key, _ in node.value):
            node.merged = True  # type: ignore[attr-defined]
        super().flatten_mapping(node)


def _number(loader: _Loader, node: yaml.ScalarNode) -> float:
    text = node.value.replace("_", "")
    if re.fullmatch(r"[-+]?\d+", text):
        return int(text)
    number = float(text)
    return int(number) if number.is_integer() else number


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"(?i:true|false)",
    "float": r"[-+]?(?:\d+(?:_\d{3})*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^(?:{_pattern})$"), None)
_Loader.add_constructor("tag:yaml.org,2002:float", _number)


def read_yaml(path: Path) -> Any:
    try:
        text = _decode(path.read_bytes())
    except FileNotFoundError:
        raise MaplesError("there is no such file. `maples init DIR` writes one to start from.") from None
    except OSError as error:
        raise MaplesError(f"the file cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise MaplesError("this is not text in a known encoding. Save it as UTF-8.") from None
    return parse_yaml(text)


def parse_yaml(text: str) -> Any:
    text = re.sub(r"\r\n?", "\n", text).removesuffix("\x1a")
    # Text pasted from a page or a word processor brings no-break spaces, and tabs at the ends of lines.
    text = re.sub(r"(?m)^[ \xa0]+|(?<=:)\xa0", lambda match: " " * len(match[0]), text)
    text = re.sub(r"(?m)[ \t\xa0]+$", "", re.sub(r"(?<=:)\t+|[ \t]*\t(?=#)", " ", text))
    text = _QUOTED_PATH.sub(lambda path: _BACKSLASH.sub(lambda m: m[0] if m[1] else "/", path[0]), text)
    try:
        return yaml.load(text, Loader=_Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if "\\t" in str(error.problem):
            raise MaplesError(f"line {line}: YAML does not allow tabs here. Indent with spaces.") from None
        raise MaplesError(
            f"line {line}: this is not valid YAML ({error.problem}). Check the indentation, brackets and "
            "quotes there and in the line before."
        ) from None
    except MaplesError:
        raise
    except (yaml.YAMLError, RecursionError, ValueError, KeyError):
        raise MaplesError("this is not a plain YAML file. Save it as text, in UTF-8.") from None


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252")
        # Western text has an accent here and there. A run of them is another code page, or damaged UTF-8.
        if re.search(r"[^\x00-\x7f]{4}|[ÂÃ][\x80-\xbf]", text):
            raise
        return text
