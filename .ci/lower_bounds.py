"""Print pip constraints that hold each dependency at the lower bound in pyproject.toml."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"]:
    name, _, bound = requirement.partition(">=")
    if not bound:
        sys.exit(f"{requirement} has no lower bound")
    print(f"{name}=={bound.partition(',')[0]}")
