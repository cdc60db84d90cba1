"""The classes that users see: arguments, docstrings and pickles; no mathematics."""
