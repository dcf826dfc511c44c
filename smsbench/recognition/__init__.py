"""Find the single machines in a model.

`pipeline` runs five phases, one module each: `construct_graphs` (CG), `transitive_closure` (TC),
`check_binaries` (CB), `find_cliques` (FC) and `create_machines` (CM).
"""

from smsbench.recognition.longest_paths import load_kernels
from smsbench.recognition.pipeline import recognize
from smsbench.recognition.result import Recognition
from smsbench.structure.machine import Machine

__all__ = ["Machine", "Recognition", "load_kernels", "recognize"]
