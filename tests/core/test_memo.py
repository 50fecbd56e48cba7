import numpy as np

from wl_explorer.core.memo import by_content


def test_an_answer_is_kept_only_for_the_same_contents():
    calls = []

    @by_content
    def describe(values, scales=None):
        calls.append(1)
        return values.tolist(), str(scales)

    values = np.zeros(4)
    assert describe(values) == describe(values.copy())
    assert len(calls) == 1
    others = [values.reshape(2, 2), values.view(np.int64), values + 1]
    assert [describe(other)[0] for other in others] == [other.tolist() for other in others]
    assert describe(values, scales={"a": values}) != describe(values, scales={"a": values + 1})
    assert len(calls) == 6
    values[0] = 2  # in place, as a sampler does
    assert describe(values)[0][0] == 2
