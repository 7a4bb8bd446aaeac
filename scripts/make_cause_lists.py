"""Makes the seeds of the built-in lists of causes, from NCHS's tables in a folder of constants."""

import re
import sys
from pathlib import Path

import pandas as pd

from lifemart.support.project import packaged_project

#: What the short list takes out of the 113 causes' groups.
SET_APART = [("U071", "U072", "covid_19"), ("C860", "C869", "cancer")]
#: NCHS's drug overdoses, of every intent, in ICD-10 and in ICD-9.
OVERDOSES = [
    *[("X400", "X449"), ("X600", "X649"), ("X850", "X859"), ("Y100", "Y149")],
    *[("8500", "8589"), ("9500", "9505"), ("9620", "9620"), ("9800", "9805")],
]
#: The groups that lose deaths to them, and so are named for what is left.
INTENTS = ("accidents", "suicide", "homicide")
#: The first category of each chapter of ICD-9, with that of the chapter of ICD-10 which it became.
ICD9_CHAPTERS = {
    **{1: "A00", 140: "C00", 240: "E00", 280: "D50", 290: "F01", 320: "G00", 360: "H00"},
    **{380: "H60", 390: "I00", 460: "J00", 520: "K00", 580: "N00", 630: "O00", 680: "L00"},
    **{710: "M00", 740: "Q00", 760: "P00", 780: "R00", 800: "V01"},
}
RESIDUAL = 95


def main(constants: Path) -> None:
    causes = pd.read_csv(constants / "nchs113_causes.csv").assign(
        title=lambda rows: rows["title"].str.strip()
    )
    ranges = pd.read_csv(constants / "icd_to_nchs113.csv", dtype={"first": str, "last": str})
    ranges.loc[len(ranges)] = [9, "3190", "3199", RESIDUAL]
    # NCHS codes all COVID-19 as U07.1. Elsewhere U07.2 is that which no test confirmed.
    ranges["last"] = ranges["last"].replace({"U071": "U072"})
    ranges = ranges.merge(causes.dropna(subset="cause113"), on="cause113")
    apart = pd.DataFrame(SET_APART, columns=["first", "last", "cause"])
    by_intent = pd.concat([ranges.assign(cause=ranges["short_cause"]), apart])
    non_drug = by_intent.replace({"cause": {name: f"non_drug_{name}" for name in INTENTS}})
    overdoses = pd.DataFrame(OVERDOSES, columns=["first", "last"]).assign(cause="drug_overdose")
    lists = {
        "nchs_113": ranges.assign(cause=ranges["title"], cause_code=ranges["wonder_code"]),
        "short": pd.concat([non_drug, overdoses]),
        "short_by_intent": by_intent,
        "icd_chapters": chapters(pd.read_csv(constants / "icd10_chapters.csv")),
    }
    seeds = packaged_project() / "seeds"
    rows = pd.concat(own.assign(list=name) for name, own in lists.items())
    rows = rows[["list", "first", "last", "cause", "cause_code"]]
    rows.to_csv(seeds / "cause_lists.csv", index=False)

    residual = ranges[(ranges["cause113"] == RESIDUAL) & (ranges["icd_revision"] == 10)]
    # Codes that the US does not use fall to the residual, but also lie within some subtotals.
    held = re.findall(r"([A-Z]\d\d)-([A-Z]\d\d)", ",".join(causes["icd10"].dropna()))
    free = [
        f"{first}-{last}"
        for first, last in zip(residual["first"], residual["last"], strict=True)
        if not any(low <= first[:3] and last[:3] <= high for low, high in held)
    ]
    codes = pd.DataFrame(
        {"code": causes["wonder_code"], "icd10": causes["icd10"].fillna(",".join(free))}
    )
    codes["is_subtotal"] = causes["cause113"].isna() & (causes["icd10"].str.len() > len("A00.0"))
    # WONDER counts COVID-19 among the other infections, as well as in a row of its own.
    codes.loc[codes["code"] == "GR113-018", "icd10"] += ",U07.1"
    codes.to_csv(seeds / "wonder_causes.csv", index=False)


def chapters(icd10: pd.DataFrame) -> pd.DataFrame:
    """Each runs on to the next, so that it holds the codes which the US does not use."""
    named = icd10.assign(cause=icd10["title"], cause_code=icd10["first"] + "-" + icd10["last"])
    firsts = named["first"].replace({"F01": "F00"}) + "0"
    ends = [
        f"{c[0]}{int(c[1:]) - 1:03}" if int(c[1:]) else f"{chr(ord(c[0]) - 1)}999"
        for c in firsts[1:]
    ]
    ends = [end.replace("V009", "U999") for end in ends]
    ten = named.assign(first=firsts, last=[*ends, "Y989"])
    starts = [10 * start for start in ICD9_CHAPTERS]
    nine = named.set_index("first").loc[list(ICD9_CHAPTERS.values())].reset_index(drop=True)
    nine["first"] = [f"{start:04}" for start in starts]
    nine["last"] = [f"{end - 1:04}" for end in [*starts[1:], 10_000]]
    # Chapters 19 and 21, of kinds of injury and of health services, hold no underlying cause.
    return pd.concat([ten.replace({"last": {"T999": "R999"}}), nine])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
