import pytest
import yaml

from maples import MaplesError
from maples.commands.project import run_project
from maples.config.sources import from_command_line, from_module
from maples.config.yaml_file import parse_yaml

SHAPES = {
    "lists": lambda alias: f"[{', '.join([alias] * 9)}]",
    "mappings": lambda alias: f"{{{', '.join(f'k{n}: {alias}' for n in range(9))}}}",
    "merges": lambda alias: f"{{<<: [{', '.join([alias] * 9)}]}}",
}


def nested(shape):
    return "\n".join(
        ["a0: &a0 {x: 1}", *(f"a{n}: &a{n} {SHAPES[shape](f'*a{n - 1}')}" for n in range(1, 11))]
    )


@pytest.mark.parametrize("text", [*map(nested, SHAPES), "a: &a [*a]"], ids=[*SHAPES, "itself"])
def test_endless_aliases_are_refused(text, tmp_path):
    with pytest.raises(MaplesError, match="aliases"):
        parse_yaml(text)
    (tmp_path / "more.yaml").write_text(text)
    for arguments in (["--configfile", str(tmp_path / "more.yaml")], ["--config", f"defaults={text}"]):
        with pytest.raises(MaplesError, match="aliases"):
            run_project(str(tmp_path), arguments)


def test_in_the_config_of_a_module():
    with pytest.raises(MaplesError, match=r"module's .* aliases"):
        from_module(yaml.safe_load(nested("lists")), from_command_line([]))


def test_many_countries_may_share_a_mapping():
    columns = ", ".join(f"d{n}: {{year: y{n}, month: m{n}}}" for n in range(40))
    text = "\n".join([f"c0: &c {{{columns}}}", *(f"c{n}: {{<<: *c, own: {n}}}" for n in range(1, 200))])
    assert parse_yaml(text)["c199"]["d39"] == {"year": "y39", "month": "m39"}
