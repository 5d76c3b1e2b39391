"""Write YAML that every reader takes the same way, whether it follows YAML 1.1 or 1.2."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import yaml

_WIDTH = 110
_ONE_LINE = 70  # characters of a mapping or list that is written in brackets
_FOLDED = 90  # characters of a text that is wrapped
_BARE = re.compile(r"[a-z][a-z0-9_.-]*")
_MISREAD = frozenset({"y", "n", "yes", "no", "on", "off", "true", "false", "null"})
_TAG = "tag:yaml.org,2002:"


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)


def _node(value: Any, quoted: Collection[str], flow: bool | None = None) -> yaml.Node:
    if isinstance(value, str):
        bare = _BARE.fullmatch(value) and value not in _MISREAD and value not in quoted
        folded = len(value) > _FOLDED and value.isprintable() and value == value.strip()
        return yaml.ScalarNode(f"{_TAG}str", value, style=None if bare else ">" if folded else '"')
    flow = len(str(value)) < _ONE_LINE if flow is None else flow
    if isinstance(value, Mapping):
        pairs = [(_node(key, ()), _node(item, quoted)) for key, item in value.items()]
        return yaml.MappingNode(f"{_TAG}map", pairs, flow_style=flow)
    if isinstance(value, list):
        return yaml.SequenceNode(f"{_TAG}seq", [_node(item, quoted) for item in value], flow_style=flow)
    node: yaml.Node = yaml.representer.SafeRepresenter().represent_data(value)
    return node


def to_yaml(document: Mapping[str, Any], quoted: Collection[str] = ()) -> str:
    """The words in `quoted` are never bare, so that any other word can be put in their place."""
    text: str = yaml.serialize(_node(document, quoted, False), Dumper=_Dumper, width=_WIDTH, allow_unicode=True)
    return text
