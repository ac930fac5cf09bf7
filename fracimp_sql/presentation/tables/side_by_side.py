"""Make one answer of several, so that their measures stand side by side."""

from collections.abc import Sequence
from dataclasses import replace

from fracimp_sql.errors import InputError
from fracimp_sql.presentation.tables import titles
from fracimp_sql.presentation.tables.figures import Answer, Figure, Value


def _shared_ending(subjects: list[str]) -> str:
    endings = {"".join(subject.partition(", where ")[1:]) for subject in subjects}
    return endings.pop() if len(endings) == 1 else ""


def combined(answers: Sequence[Answer]) -> Answer:
    first = answers[0]
    if len(answers) == 1:
        return first
    for other in answers:
        if other.is_test or other.is_tested != first.is_tested:
            raise InputError(f"{other.subject!r} cannot stand beside {first.subject!r}: only one is a test or has them")
        if list(map(str.lower, other.by)) != list(map(str.lower, first.by)):
            raise InputError(
                f"{first.subject!r} and {other.subject!r} are by different columns. Give both the same `by`."
            )
    ending = _shared_ending([answer.subject for answer in answers])
    subjects = [answer.subject.removesuffix(ending) for answer in answers]
    if len(set(subjects)) < len(subjects):
        subjects = [f"{subject} ({answer.estimate.name})" for subject, answer in zip(subjects, answers, strict=True)]

    def merged(lists: list[list[Figure]]) -> list[Figure]:
        places: dict[object, int] = {}
        found: list[Figure] = []
        for n, (subject, figures) in enumerate(zip(subjects, lists, strict=True)):
            for each in figures:
                label = f"{subject}: {each.category.label}" if each.category else subject
                category = Value(f"{n}:{each.category and each.category.code}", label)
                place = places.setdefault(each.values, len(places))
                found.append(
                    replace(each, category=category, category_order=n * 10**6 + each.category_order, domain_order=place)
                )
        return found

    return replace(
        first,
        subject=titles.listed([subjects[0], *map(titles.lower, subjects[1:])]) + ending,
        kind="Measure",
        is_several=True,
        figures=merged([answer.figures for answer in answers]),
        with_limits=lambda: merged([answer.with_limits() for answer in answers]),
        remarks=tuple(dict.fromkeys(remark for answer in answers for remark in answer.remarks)),
    )
