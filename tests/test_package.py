import pytest

import foldsched


def test_every_public_name_is_there_and_no_other():
    exported = {}
    exec("from foldsched import *", exported)
    assert [exported[name].__name__ for name in foldsched.__all__] == foldsched.__all__
    assert set(foldsched.__all__) <= set(dir(foldsched))
    with pytest.raises(AttributeError, match="has no attribute 'slove'"):
        _ = foldsched.slove
