"""Read YAML without its surprises: every value is text until a schema converts it.

Plain YAML would make False of a variant called `no` or of HiGHS's `presolve: off`, and would let
the second of two equal keys win silently.
"""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from smsbench.errors import FileError
from smsbench.files.text import read_text

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
MAX_DEPTH = 50
MAX_MB = 16


class _TextLoader(yaml.SafeLoader):
    yaml_implicit_resolvers = {  # noqa: RUF012 (PyYAML looks for it on the class)
        start: [resolver for resolver in resolvers if resolver[0] in _KEPT_TAGS]
        for start, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            problem = f"lists and mappings are nested more than {MAX_DEPTH} deep"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen: set[Hashable] = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                continue
            if key.value in seen:
                problem = f"the key {key.value} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(key.value)
            if key.value != "<<":
                key.tag = self.DEFAULT_SCALAR_TAG
        return node


def read_yaml(path: Path) -> Any:
    text = read_text(path)
    if len(text) > MAX_MB << 20:
        raise FileError(path, f"larger than {MAX_MB} MB, which is the limit for YAML")
    try:
        return yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        problem = str(error.problem)
        if "'\\t'" in problem:
            problem = "YAML allows no tab here; use spaces"
        elif "\N{NO-BREAK SPACE}" in text:
            problem += "; the file has no-break spaces, which YAML does not take for spaces"
        raise FileError(path, f"{line}{problem}") from None
    except yaml.YAMLError as error:
        raise FileError(path, str(error).splitlines()[0]) from None
