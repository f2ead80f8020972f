"""What is said about how a user's file was read."""

from collections.abc import Iterator, Sequence

from catalog.reports.passages import Paragraph, Passage


def reading_passages(
    factors: Sequence[str], levels: Sequence[int], ignored: Sequence[str]
) -> Iterator[Passage]:
    """Which columns were taken as factors, and which were set aside."""
    named = (f"{name} ({count})" for name, count in zip(factors, levels, strict=True))
    yield Paragraph(f"Factors (levels): {', '.join(named)}")
    if ignored:
        yield Paragraph(f"Set aside: {', '.join(ignored)}. --columns changes the choice.")
