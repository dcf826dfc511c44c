"""Find the scheduling in a model, and describe it as a `Structure`.

`pipeline` runs five phases, and each starts in one module:

- CG, `construct_graphs`: rows become `sides`, by way of `linear`, `flags`, `logic`, `copies` and
  `elimination`.
- CB, `check_binaries`: the prover, which accepts or rejects the `proposals`.
- TC, `task_graph`: longest paths between tasks.
- FC, `find_cliques`, with `successors` and `rectangles`.
- CM, `shop_floor`, and then `describe`: `cells`, `cases`, `objective` and `roles` settle which rows
  the description stands for.

`thesis` is the profile that reproduces the published counts.
"""

from smsbench.recognition.explanation import Remark, explain
from smsbench.recognition.longest_paths import load_kernels
from smsbench.recognition.pipeline import recognize
from smsbench.recognition.result import Recognition
from smsbench.structure.machine import Machine

__all__ = ["Machine", "Recognition", "Remark", "explain", "load_kernels", "recognize"]
