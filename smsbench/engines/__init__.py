"""From a model and its structure to a checked answer, one module or package per engine."""
