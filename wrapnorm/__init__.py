from . import series

__all__ = ["series"]
