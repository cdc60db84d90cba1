"""From what users pass in to one `Sample`."""
