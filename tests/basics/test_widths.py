"""Text that takes more or fewer columns than it has characters."""

from crawling.basics.widths import clipped, wrapped
from crawling.tasks.layout import aligned


def test_a_table_lines_up_with_wide_and_combining_characters():
    rows = [["螳螂", "1"], ["fly", "22"], ["e\u0301", "3"]]
    assert aligned(rows, word_columns=1) == ["螳螂   1", "fly   22", "e\u0301      3"]


def test_lines_are_cut_and_broken_by_their_width():
    assert clipped("螳螂螳", 5) == "螳螂"
    assert wrapped("螳螂 螳螂 a-long-name b", 8) == ["螳螂", "螳螂", "a-long-name", "b"]
