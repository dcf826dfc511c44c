"""Cuts on the arcs of the network. They change arc lengths only, so pricing stays easy."""
