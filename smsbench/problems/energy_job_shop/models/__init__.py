"""The formulations as MIPs, and the breaks that they are built from."""
