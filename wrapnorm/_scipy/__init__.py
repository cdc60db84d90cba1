"""What users see: arguments, units and docstrings, with no mathematics."""
