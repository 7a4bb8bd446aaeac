"""Life tables with honest intervals, from death and population counts."""

__version__ = "0.1.0"
