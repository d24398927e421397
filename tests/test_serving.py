from types import SimpleNamespace

from mimolab.serving import one_at_a_time


def test_a_burst_of_visitors_is_replaced_at_a_steady_pace():
    delays, now = [], [0]
    pool = SimpleNamespace(fill_delay=3, fill_if_needed=lambda delay, **_: delays.append(delay))
    one_at_a_time(pool, clock=lambda: now[0])
    for now[0] in (10, 10, 11, 60):
        pool.fill_if_needed(delay=None, notebook_name="gallery.ipynb")
    assert delays == [3, 6, 8, 3]
