"""Give each note once, however many figures have it."""

import re
from collections import defaultdict
from collections.abc import Iterable

# The numbers in which the same note differs from figure to figure.
_VARYING = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?:%|(?= (?:sample |replicate|donor|degrees)))")


def _sentences(note: str | None) -> list[str]:
    return re.split(r"(?<=\.) ", note) if note else []


def _pattern(sentence: str) -> tuple[str, ...]:
    return tuple(_VARYING.split(sentence))


def _merged(pattern: tuple[str, ...], sentences: Iterable[str]) -> str:
    """One sentence for several, with the range of each number that varies."""
    columns = zip(*map(_VARYING.findall, sentences), strict=True)
    ordered = [sorted(set(column), key=lambda text: float(text.rstrip("%"))) for column in columns]
    ranges = [seen[0] if len(seen) == 1 else f"{seen[0]} to {seen[-1]}" for seen in ordered]
    merged = "".join(words + numbers for words, numbers in zip(pattern, [*ranges, ""], strict=True))
    return merged.removesuffix(".") + ", depending on the row." if any(len(seen) > 1 for seen in ordered) else merged


class Footnotes:
    """Numbered from 1. Sentences that always come together are one footnote."""

    def __init__(self, notes: Iterable[str | None]) -> None:
        sentences: dict[tuple[str, ...], set[str]] = defaultdict(set)
        holders: dict[tuple[str, ...], set[str | None]] = defaultdict(set)
        for note in dict.fromkeys(notes):
            for sentence in _sentences(note):
                sentences[_pattern(sentence)].add(sentence)
                holders[_pattern(sentence)].add(note)
        together = defaultdict(list)
        for pattern, its_holders in holders.items():
            together[frozenset(its_holders)].append(pattern)
        self._numbers = {pattern: n for n, patterns in enumerate(together.values(), 1) for pattern in patterns}
        self.texts = {
            n: " ".join(_merged(pattern, sentences[pattern]) for pattern in patterns)
            for n, patterns in enumerate(together.values(), 1)
        }

    def numbers(self, note: str | None) -> set[int]:
        return {self._numbers[_pattern(sentence)] for sentence in _sentences(note)}
