"""A dynamic program over sets of jobs, for one machine or a few parallel ones.

It knows nothing of models. The engine `sequence` and the problem `weighted-completion` describe
their jobs as a `JobSet`, and run `sweep` with ever wider beams. `labels` holds the recursion,
`outlook` and `bounds` what prunes it. Only `job_set` can be imported without loading numba.
"""
