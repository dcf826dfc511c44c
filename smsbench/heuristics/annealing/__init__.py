"""One local search for machines, alternatives, paths and rectangles.

A *plan* is a list of all times, and one option for each choice. Every machine runs its present
tasks in the order of that list, so no plan has a cycle. `layout` turns a `Structure` into arrays,
`timing` gives a plan its times and cost, `moves` changes it, and `rounds` drives the search.
"""
