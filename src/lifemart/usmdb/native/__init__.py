"""The structured exact sampler. docs/county-model.md derives it.

Arrays here have area-years on their last axis, so that every inner loop is long and vectorises.
`starts[t]` to `starts[t + 1]` are the area-years of year t. There are always two sexes: with one
in the data, the second has no population, and integrates out.
"""
