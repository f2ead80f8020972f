"""Random arrays of mixed levels, for property tests."""

from math import prod

from hypothesis import strategies as st

from catalog.arrays import Array


def level_lists(counts=(2, 3, 4, 5, 6), factors=4, cells=200):
    lists = st.lists(st.sampled_from(counts), min_size=1, max_size=factors)
    return lists.filter(lambda levels: prod(levels) <= cells).map(tuple)


@st.composite
def arrays(draw, levels=None, max_runs=12):
    levels = levels or draw(level_lists())
    run = st.tuples(*(st.integers(0, count - 1) for count in levels))
    return Array(levels, draw(st.lists(run, min_size=1, max_size=max_runs)))


@st.composite
def orthogonal_arrays(draw):
    """Strength m − 1: for each cell of the other factors, the last is a shifted sum of levels."""
    last = draw(st.sampled_from([2, 3]))
    others = [last * draw(st.integers(1, 2)) for _ in range(draw(st.integers(1, 2)))]
    rows = []
    for _ in range(draw(st.integers(1, 3))):
        names = [draw(st.permutations(range(count))) for count in others]
        for cell in Array.full_factorial(others).rows.tolist():
            rows.append([*cell, sum(own[x] for own, x in zip(names, cell, strict=True)) % last])
    return Array([*others, last], rows)
