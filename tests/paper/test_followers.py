"""The shipped replicas of `mixed` stand in only for the runs that they are."""

import pandas as pd

from pdlib.paper import followers


def test_the_table_is_used_only_after_an_equal_first_replica():
    table = pd.read_csv(followers.SHIPPED)
    first, replicas = table[table.replica == 0], table.replica.nunique()
    assert followers.shipped_like(first, replicas).equals(table)
    assert set(followers.shipped_like(first, 3).replica) == {0, 1, 2}
    assert followers.shipped_like(first, replicas + 1) is None
    others = [first.assign(rho=first.rho + 1e-6), first[1:], first.assign(mine=0)]
    assert all(followers.shipped_like(other, 3) is None for other in others)
