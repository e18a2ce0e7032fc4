import pytest

from kantoexact.verify import checker


@pytest.fixture(autouse=True)
def numbers_are_parsed_afresh():
    checker.number.cache_clear()
