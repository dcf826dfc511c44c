"""The engine `sequence`: one machine, or a few parallel ones, by a dynamic program."""
