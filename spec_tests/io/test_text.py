import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uepspec.core.errors import Error, FormatError, LimitError
from uepspec.io._text import MAX_LINES, decode_text, parse_table


def table(text, **options):
    return parse_table(text, {"a": "a", "b": "b( db)?"}, [["a"], ["b"]], **options)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_text_is_the_same_in_any_encoding(encoding, mark, ending):
    """FILE-3"""
    text = "Größe €\n1,2\n"
    assert decode_text((mark + text.replace("\n", ending)).encode(encoding)) == text
    assert decode_text(text.encode("utf-32")) == decode_text(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"PK\3\4", "save it as CSV"), (b"\xff\xfea\0b", "damaged UTF-16"), (b"abc\0def", "zero")],
)
def test_what_is_not_text_is_refused(data, cause):
    """FILE-3"""
    with pytest.raises(FormatError, match=cause):
        decode_text(data)


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1,2.5\n2000,3",
        "B (dB);A\n2,5;1\n3;2.000\n",
        "sep=;\nTable of a and b\n\na;note;b;;\n\n;;\n1;x;2,5;;\n2 000;y, z;3\n",
        "# a b\n1.0e+00   2.5\n# half way\n 2e3\t3.\n",
        "a\tb\n1\t2,5\n2'000\t3,0\n",
        'a, b\n"1", "2.5"\n"2,000", 3\n',
        'a,b,note\n1,"2,5","two\nlines"\n2000,3\n',
        "| a | b |\n| 1 | 2.5 |\n| 2000 | +3 |\n",
        "a,b\n# made in 2004\na,b\n1,2.5\n2000,3",
    ],
)
def test_a_table_is_the_same_however_it_is_saved(text):
    """FILE-4 FILE-5"""
    found = table(text)
    assert (found.whole_numbers("a").tolist(), found.numbers("b").tolist()) == ([1, 2000], [2.5, 3])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a,b\n1,1.234", [1.234]),
        ("a;b\n1;1,234", [1.234]),
        ("a\tb\n1\t1.234", [1.234]),
        ("a;b\n1;1.234\n2;0.5", [1.234, 0.5]),
        ("a;b\n1;1.234\n2;1.234,5", [1234, 1234.5]),
        ("a;b\n1;1,234\n2;1,234,567", [1234, 1234567]),
        ("a\tb\n0,5\t1.234", [1234]),
        ("a,b\n1,−2\n2,inf", [-2, math.inf]),
    ],
)
def test_other_numbers_settle_the_decimal_mark(text, values):
    """FILE-5"""
    assert table(text).numbers("b").tolist() == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("1,2\n3,4", "no header line with the columns 'a' and 'b'"),
        ("a,b,B\n1,2,3", "line 1: more than one column could be 'b'"),
        ("a,b\n1,2,5", "line 2 has more than the 2 cells.*semicolons"),
        ("a,b\n\n1", "line 3: '' in the column 'b' is not a number"),
        ("a,b\n1,nan", "'nan' in the column 'b' is not a number"),
        ("a;b\n1;1.234", "line 2: '1.234' .* decimals or thousands"),
        ("a\tb\n1\t1,234", "decimals or thousands"),
        ("a;b\n1;1,234\n1;1.234", "decimals or thousands"),
        ("a;b\n1;1,5\n1;1.5\n1;1,234", "line 4: .* decimals or thousands"),
        ("a,b\n1.5,2", "'1.5' in the column 'a' is not a whole number"),
        pytest.param('a,b\n1,"' + "x" * 200_000, "quote is not closed", id="open quote"),
    ],
)
def test_an_unclear_table_is_refused_with_the_place(text, cause):
    """FILE-4 FILE-5"""
    with pytest.raises(FormatError, match=cause):
        _ = table(text).numbers("b"), table(text).whole_numbers("a")


def test_a_table_may_lack_its_header_or_cells_if_its_reader_allows():
    """FILE-4"""
    found = table("My title\n1;2,5\n2;\n", headless=("a", "b"))
    assert found.numbers("b", blank=-1).tolist() == [2.5, -1]
    assert (found.lines, found.preamble) == ([2, 3], ("My title",))


def test_too_many_lines_are_refused():
    """FILE-1"""
    with pytest.raises(LimitError):
        table("\n" * (MAX_LINES + 1))


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["{!r}", "{:.17e}"]))
def test_any_number_reads_back_with_either_mark(value, form):
    """FILE-5"""
    cell = form.format(value)
    for text in (f"a,b\n1,{cell}", f"a;b\n1;{cell.replace('.', ',')}"):
        assert table(text).numbers("b").tolist() == [value]


@given(st.text('ab019.,;e-"# \t\n\r\0é', max_size=40), st.binary(max_size=3))
def test_any_bytes_give_a_table_or_a_refusal(text, start):
    """FILE-3 FILE-4 FILE-5"""
    with contextlib.suppress(Error):
        found = table(decode_text(start + f"\na;b\n{text}".encode()))
        assert len(found.numbers("b")) == len(found.lines)
