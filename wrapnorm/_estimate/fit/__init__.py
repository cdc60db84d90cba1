"""One component, and its interval."""
