"""Comparisons with outside results, for `mudline verify`.

Each family is one module of this package, with a `TITLE` and a generator `comparisons(full)` of `Comparison`s.
The table finds such modules by itself, and lists them in the order of their names.
"""
