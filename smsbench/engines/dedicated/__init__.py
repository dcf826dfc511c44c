"""The engine `dedicated`: a model that is one of the problems of `schedule`, by its method."""
