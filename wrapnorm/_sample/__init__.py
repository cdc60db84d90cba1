"""From data as recorded to one `Sample`."""
