"""Life tables with honest intervals, from death and population counts.

The interface is the `lifemart` command, the dbt project and its marts. The modules of this package
serve them, and may change in any release.
"""

__version__ = "0.1.0"
