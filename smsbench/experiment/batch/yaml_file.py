"""`read_yaml` under the name that released programs import."""

from smsbench.files.yaml_file import read_yaml

__all__ = ["read_yaml"]
