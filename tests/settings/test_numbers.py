import pytest

from sludgerate.settings.numbers import number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2,6", 2.6),
        (" −0.5 ", -0.5),
        ("0,125", 0.125),
        (".5", 0.5),
        ("5E-01", 0.5),
        ("1,000.5", 1000.5),
        ("1.000,5", 1000.5),
        ("1 000", 1000),
        ("1,000,000", 1e6),
        ("1234,567", 1234.567),
        ("1.072", 1.072),
        ("1,000", None),
        ("1.500", None),
        ("1,2,3", None),
        ("nan", None),
        ("", None),
    ],
)
def test_a_number_by_itself(text, value):
    assert number(text) == value


@pytest.mark.parametrize(
    ("context", "value"),
    [
        ({"possible": (0, 10)}, 1),
        ({"possible": (50, 50_000), "decimal": ","}, 1000),
        ({"decimal": ","}, 1),
        ({"decimal": "."}, 1000),
        ({"series": ["0,5", "1,000"], "decimal": "."}, 1),
        ({"series": ["0.5", "1,000"]}, 1000),
        ({"series": ["10", "100", "1,000"]}, 1000),
        ({"series": ["0", "1,000", "5"]}, 1),
        ({"series": ["0", "1,000", "2,000"]}, None),
    ],
)
def test_what_settles_a_thousand(context, value):
    assert number("1,000", **context) == value
