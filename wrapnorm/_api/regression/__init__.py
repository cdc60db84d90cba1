"""`regress`, and the object that it returns."""
