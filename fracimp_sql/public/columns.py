"""The columns that some public files have, and those that their preset makes of them."""

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import referenced
from fracimp_sql.engine.templates import literal
from fracimp_sql.public.files import PublicFiles
from fracimp_sql.study.model import Code


class Columns:
    def __init__(self, db: Database, files: PublicFiles) -> None:
        self.files, self._parser = files, db
        renames = files.preset.join_renames
        self._present = {name for file in files.main for name in file.columns}
        self._present |= {renames.get(name, name).upper() for file in files.joined for name in file.columns}
        # The study's [columns], and what the user should hear about them.
        self.defined: dict[str, str] = {}
        self.doubts: list[str] = []

    def __contains__(self, name: object) -> bool:
        return str(name).upper() in self._present

    def among(self, names: list[str]) -> list[str]:
        return [name for name in names if name in self]

    def names_in(self, text: str) -> set[str]:
        return {name.upper() for name in referenced(self._parser, text)}

    def allow(self, text: str) -> bool:
        return self.names_in(text) <= self._present

    def fact(self, name: str) -> str:
        """A fact as SQL: one constant, or one for each file."""
        values = [file.facts[name] for file in self.files.main]
        return literal(values[0]) if len(set(values)) == 1 else f"{literal(values)}[fi_file]"

    def define(self, name: str, forms: list[str]) -> None:
        facts = {fact: self.fact(fact) for fact in self.files.preset.facts}
        filled = [form.format(**facts) for form in forms]
        if usable := [form for form in filled if not self.names_in(form) - self._present - {"FI_FILE"}]:
            self.defined[name] = usable[0] if len(usable) == 1 else f"coalesce({', '.join(usable)})"
            self._present.add(name.upper())

    def define_all(self, unadjusted: list[str]) -> None:
        preset = self.files.preset
        if self.files.joined:
            self.define(preset.weight, [f"coalesce({preset.weight}, 0)"])
        for name, forms in ({"year": ["{year}"]} | preset.columns).items():
            self.define(name, forms)
        for factor, amounts in preset.adjusted.items():
            listed = [name for name in self.among(amounts) if name not in unadjusted]
            if listed and factor not in self:
                wanted = " or ".join(sorted(set().union(*map(self.names_in, preset.columns[factor][-2:]))))
                self.doubts.append(f"The file has no {wanted}, so {', '.join(listed)} are not adjusted for inflation.")
                self.define(factor, ["1"])
            for name in listed if self.defined.get(factor) != "1" else ():
                self.defined[name] = f"{self.defined.pop(name, name)} * {factor}"
        for name, forms in preset.matching.items():
            self.define(name, forms)

    def missing(self) -> dict[str, list[Code]]:
        """The codes that stand for a blank. They are looked for only where a file shows no real blanks."""
        blanks, codes = self.files.preset.blanks, {}
        for file in [*self.files.main, *self.files.joined]:
            for name, column in file.columns.items():
                listed: list[Code] = [int(code) for code, names in blanks["codes"].items() if name in names]
                if name in blanks.get("lowest", []) and column.common_lowest is not None:
                    listed.append(column.common_lowest)
                if column.has_words or (listed and not column.has_blanks):
                    codes[name] = [*listed, *blanks.get("everywhere", [])]
        return codes

    def padded(self) -> list[str]:
        """The codes and amounts that are written with leading zeros, and are numbers all the same."""
        files, text = [*self.files.main, *self.files.joined], self.files.preset.text
        return sorted({name for file in files for name, column in file.columns.items() if column.padded} - set(text))
