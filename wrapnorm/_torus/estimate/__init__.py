"""From rows of data to parameters."""
