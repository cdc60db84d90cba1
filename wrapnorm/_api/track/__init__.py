"""`smooth` and `tracker`, and the objects that they return."""
