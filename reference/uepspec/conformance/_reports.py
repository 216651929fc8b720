"""The outcomes of a run as figures, and as JUnit XML for a CI server."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from xml.etree import ElementTree

from uepspec.conformance._json import Json
from uepspec.conformance._runner import Outcome, objection

STATUSES = ("passed", "failed", "unsupported")


def printable(text: str) -> str:
    r"""Return text from outside with all that could steer a terminal, or break XML, spelt out.

    >>> print(printable("\x1b[2J√"))
    \x1b[2J√
    """
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def by_operation(outcomes: Iterable[Outcome]) -> dict[str, list[Outcome]]:
    """Group the outcomes, in the order of the run."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.vector.op, []).append(outcome)
    return groups


def counts(outcomes: Iterable[Outcome]) -> dict[str, int]:
    """Return how many passed, failed and were unsupported."""
    counter = Counter[str](outcome.status for outcome in outcomes)
    return {status: counter[status] for status in STATUSES}


def figures(outcomes: Sequence[Outcome], replay: Callable[[Outcome], str]) -> dict[str, Json]:
    """Return the whole run as JSON. `replay` gives the command that repeats one case."""
    failures = [
        {
            "id": outcome.vector.id,
            "clauses": outcome.vector.clauses,
            "why": outcome.vector.why,
            "reason": outcome.reason,
            "replay": replay(outcome),
            "saved": outcome.saved and str(outcome.saved),
        }
        for outcome in outcomes
        if outcome.status == "failed"
    ]
    return {
        **counts(outcomes),
        "conforms": objection(outcomes) is None,
        "operations": {name: counts(group) for name, group in by_operation(outcomes).items()},
        "failures": failures,
    }


def account(outcome: Outcome, replay: str) -> list[str]:
    """Return the lines that tell of one failure."""
    vector = outcome.vector
    lines = f"{vector.id} ({', '.join(vector.clauses)}): {vector.why}", outcome.reason
    return [printable(line) for line in (*lines, f"replay: {replay}")]


def junit(outcomes: Sequence[Outcome], replay: Callable[[Outcome], str]) -> bytes:
    """Return a test suite for each operation, in which unsupported cases are skipped."""
    root = _suite("testsuites", "uepspec check", counts(outcomes))
    for name, group in by_operation(outcomes).items():
        root.append(suite := _suite("testsuite", name, counts(group)))
        for outcome in group:
            name_of_case = printable(outcome.vector.id)
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=name_of_case)
            if outcome.status == "failed":
                failure = ElementTree.SubElement(case, "failure", message=printable(outcome.reason))
                failure.text = "\n".join(account(outcome, replay(outcome)))
            elif outcome.status == "unsupported":
                ElementTree.SubElement(case, "skipped", message="unsupported")
    if root.get("failures") == "0" and (reason := objection(outcomes)):
        root.append(suite := _suite("testsuite", "run", {"failed": 1, "unsupported": 0}))
        case = ElementTree.SubElement(suite, "testcase", classname="run", name="something-passed")
        ElementTree.SubElement(case, "failure", message=reason)
        root.attrib |= {"tests": str(len(outcomes) + 1), "failures": "1"}
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _suite(tag: str, name: str, counted: dict[str, int]) -> ElementTree.Element:
    numbers = sum(counted.values()), counted["failed"], counted["unsupported"]
    tests, failures, skipped = map(str, numbers)
    return ElementTree.Element(tag, name=name, tests=tests, failures=failures, skipped=skipped)
