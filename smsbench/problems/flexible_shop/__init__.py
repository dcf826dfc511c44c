"""Operations that choose their machine: flexible job shops and parallel machines."""

from smsbench.problems.flexible_shop.formulations import big_m
from smsbench.problems.flexible_shop.instance import (
    Instance,
    generate,
    generate_parallel,
    read_fjs,
)

__all__ = ["Instance", "big_m", "generate", "generate_parallel", "read_fjs"]
