"""One component, and its intervals."""
