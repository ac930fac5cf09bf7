"""Delaware's records, in the layouts in which people have them, and plain arithmetic on replicate weights."""

import zipfile
from functools import cache

import numpy as np
import pandas as pd

import fracimp_sql
from tests.support import shared

INCOMES = ["WAGP", "SEMP", "INTP", "SSP", "SSIP", "PAP", "RETP", "OIP"]
COVERS = [f"HINS{k}" for k in range(1, 8)]
FLAGS = {name: f"F{name}" for name in INCOMES} | {name: f"F{name}P" for name in COVERS}
WEIGHTS = ["PWGTP", *(f"PWGTP{k}" for k in range(1, 81))]
BASICS = ["SERIALNO", "SPORDER", "ST", "PUMA", "ADJINC", "AGEP", "SEX", "RELP", "POVPIP", "PINCP", "HICOV", "FAGEP"]
IPUMS_NAMES = {
    "WAGP": ("INCWAGE", "QINCWAGE", 999999),
    "SEMP": ("INCBUS00", "QINCBUS", 999999),
    "INTP": ("INCINVST", "QINCINVS", 999999),
    "SSP": ("INCSS", "QINCSS", 99999),
    "SSIP": ("INCSUPP", "QINCSUPP", 99999),
    "PAP": ("INCWELFR", "QINCWELF", 99999),
    "RETP": ("INCRETIR", "QINCRETI", 999999),
    "OIP": ("INCOTHER", "QINCOTHE", 99999),
}


@cache
def published(file="csv_pde.zip"):
    with zipfile.ZipFile(shared(f"data/{file}")) as archive:
        member = next(name for name in archive.namelist() if name.endswith(".csv"))
        return pd.read_csv(archive.open(member), dtype=dict.fromkeys(["SERIALNO", "ST", "PUMA"], str), low_memory=False)


def some_records():
    """A fifth of Delaware's households, with their incomes and insurance."""
    table = published()
    kept = table.loc[table.SERIALNO.str[-1].isin(["3", "7"]), [*BASICS, *FLAGS, *FLAGS.values(), *WEIGHTS]]
    return kept.convert_dtypes().reset_index(drop=True)


def replicated_mean(table, values, weight="PWGTP"):
    """A mean over the rows that have a value, and its standard error by the Bureau's formula."""
    present = values.notna()
    weights = table.loc[present, [weight, *(f"{weight}{k}" for k in range(1, 81))]].to_numpy(float)
    means = values[present].to_numpy(float) @ weights / weights.sum(axis=0)
    return means[0], np.sqrt(4 / 80 * ((means[1:] - means[0]) ** 2).sum())


def loaded(folder, table, name="extract", **options):
    table.to_csv(folder / f"{name}.csv", index=False)
    fracimp_sql.load(folder / f"{name}.csv", folder / f"{name}.duckdb", **options)
    return folder / f"{name}.duckdb"


def ask(db, of, statistic="mean", **keys):
    """The whole file's rows of an estimate, by method."""
    rows = fracimp_sql.estimate(db, name="asked", statistic=statistic, of=of, replace=True, **keys)
    return rows[rows.domain == "all"].set_index("method")


def as_ipums(table):
    serial = table.SERIALNO.str.replace("HU", "00").str.replace("GQ", "01").astype("int64")
    relations = [1, 2, 3, 3, 3, 7, 5, 9, 6, 4, 10, 12, 12, 11, 12, 12, 13, 12]
    columns = {
        "YEAR": 2018,
        "SAMPLE": 201801,
        "SERIAL": pd.factorize(serial)[0] + 1,
        "CBSERIAL": serial,
        "ADJUST": table.ADJINC / 1e6,
        "STATEFIP": table.ST.astype(int),
        "PUMA": table.PUMA.astype(int),
        "PERNUM": table.SPORDER,
        "PERWT": table.PWGTP,
        "REPWTP": 1,
        **{f"REPWTP{k}": table[f"PWGTP{k}"] for k in range(1, 81)},
        "FAMUNIT": 1,
        "RELATE": table.RELP.map(dict(enumerate(relations))),
        "SEX": table.SEX,
        "AGE": table.AGEP,
        "POVERTY": table.POVPIP.clip(lower=1).fillna(0),
        "INCTOT": table.PINCP.fillna(9999999),
    }
    for name, (item, flag, blank) in IPUMS_NAMES.items():
        columns |= {item: table[name].fillna(blank), flag: 4 * table[FLAGS[name]]}
    return pd.DataFrame(columns)


def write_fixed_width(table, folder, labels):
    """An extract with its DDI codebook. ADJUST has six implied decimals, and PERWT two."""
    decimals, start, fields, variables = {"ADJUST": 6, "PERWT": 2}, 1, [], []
    for name in table:
        digits = (table[name] * 10 ** decimals.get(name, 0)).round().astype("int64").astype(str)
        width = digits.str.len().max() + 1
        fields.append(digits.str.zfill(width))
        codes = "".join(
            f"<catgry><catValu>{code}</catValu><labl>{label}</labl></catgry>"
            for code, label in labels.get(name, {}).items()
        )
        variables.append(
            f'<var ID="{name}" name="{name}" dcml="{decimals.get(name, 0)}" intrvl="discrete">'
            f'<location StartPos="{start}" EndPos="{start + width - 1}" width="{width}"/>'
            f'<labl>{name}</labl><txt/>{codes}<concept/><varFormat type="numeric"/></var>'
        )
        start += width
    (folder / "usa_00001.dat").write_text("".join("".join(row) + "\n" for row in zip(*fields, strict=True)))
    (folder / "usa_00001.xml").write_text(
        '<codeBook xmlns="ddi:codebook:2_5"><stdyDscr><citation><serStmt><serName abbr="usa"/><serInfo/></serStmt>'
        "</citation><dataAccs><useStmt><citReq/><conditions/></useStmt></dataAccs></stdyDscr><fileDscr><fileTxt>"
        '<fileName>usa_00001.dat</fileName><fileCont/><fileStrc type="rectangular"/><fileType charset="ISO-8859-1"/>'
        f"<format/><filePlac/></fileTxt></fileDscr><dataDscr>{''.join(variables)}</dataDscr></codeBook>"
    )
    return folder / "usa_00001.xml"
