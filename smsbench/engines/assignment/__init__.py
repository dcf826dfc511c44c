"""The engine `assignment`: logic-based Benders decomposition (Hooker 2000)."""
