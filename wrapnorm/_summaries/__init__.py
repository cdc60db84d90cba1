"""From a density to modes, regions and integrals."""
