"""Every clause has a test, and every name of a clause that is cited anywhere exists."""

import ast
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
NAME = r"[A-Z][A-Z0-9]+-[0-9]+"
CITED = re.compile(rf"(?<![\w\[-])({NAME})(?![\w\]])")
NO_CLAUSES = ("CRC", "UTF", "SHA", "ISO", "IEEE", "RFC", "MPEG", "AAL", "BSD")  # as in UTF-8
SUFFIXES = (".py", ".md", ".json", ".c", ".h")


def clauses():
    pages = [page.read_text("utf-8") for page in (ROOT / "docs" / "spec").glob("*.md")]
    return Counter(re.findall(rf"^\*\*({NAME})\*\*", "\n".join(pages), re.MULTILINE))


def cited(text):
    return {name for name in CITED.findall(text) if name.partition("-")[0] not in NO_CLAUSES}


def test_citations_are_told_from_other_names():
    assert cited("(RS-3, GEN-4): UTF-8, CRC-32, [A-Z0-9], ORA-15.") == {"RS-3", "GEN-4", "ORA-15"}


def test_no_two_clauses_share_a_name():
    assert [name for name, count in clauses().items() if count > 1] == []


def test_every_clause_is_cited_by_a_test():
    docstrings = [
        ast.get_docstring(node) or ""
        for file in (ROOT / "spec_tests").rglob("test_*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    ]
    assert clauses()
    assert sorted(clauses().keys() - cited("\n".join(docstrings))) == []


def test_every_clause_that_is_cited_exists():
    folders = ("reference", "spec_tests", "vectors", "tools", "docs")
    files = [*ROOT.glob("*.md"), *(file for name in folders for file in (ROOT / name).rglob("*"))]
    known = clauses().keys()
    unknown = {
        str(file.relative_to(ROOT)): sorted(names)
        for file in files
        if file.suffix in SUFFIXES and (names := cited(file.read_text("utf-8")) - known)
    }
    assert unknown == {}
