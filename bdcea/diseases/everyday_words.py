"""Finding ICD-10 codes from the words that people use. The synonyms are model-written."""

import re
import unicodedata
from collections.abc import Iterable

_CONDITIONS = {
    "heart attack|mi": "I21 I22",
    "stroke": "I60 I61 I63 I64",
    "mini stroke|tia": "G45",
    "coronary heart disease|coronary artery disease|chd|ihd": "I20 I21 I22 I23 I24 I25",
    "high blood pressure": "I10 I11 I12 I13 I15",
    "irregular heartbeat|af": "I48",
    "blood clot|dvt|vte": "I26 I80 I82",
    "copd": "J41 J42 J43 J44",
    "flu": "J10 J11",
    "hay fever": "J30",
    "type 1 diabetes|diabetes type 1|t1dm": "E10",
    "type 2 diabetes|diabetes type 2|t2dm": "E11",
    "high cholesterol": "E78",
    "bowel cancer|colorectal cancer": "C18 C19 C20",
    "lung cancer|nsclc": "C33 C34",
    "blood cancer": "C81 C82 C83 C84 C85 C88 C90 C91 C92 C93 C94 C95 C96",
    "mouth cancer|oral cancer": "C00 C01 C02 C03 C04 C05 C06",
    "throat cancer": "C09 C10 C11 C12 C13 C14 C32",
    "cervical cancer": "C53",
    "womb cancer|endometrial cancer|uterine cancer": "C54 C55",
    "dementia": "F01 F03 G30",
    "depression": "F32 F33",
    "autism": "F84",
    "adhd": "F90",
    "ptsd": "F43",
    "anorexia|bulimia": "F50",
    "alcoholism|alcohol dependence": "F10",
    "smoking": "F17",
    "heroin|opiate": "F11",
    "ms": "G35",
    "motor neuron disease|motor neurone disease|mnd|als": "G12",
    "kidney failure": "N17 N18 N19",
    "ckd": "N18",
    "kidney stone": "N20",
    "gallstone": "K80",
    "inflammatory bowel disease|ibd": "K50 K51",
    "ibs": "K58",
    "osteoarthritis": "M15 M16 M17 M18 M19",
    "back pain": "M54",
    "hip fracture|broken hip": "S72",
    "eczema": "L20 L30",
    "tooth decay": "K02",
    "haemophilia": "D66 D67",
    "tb": "A15 A16 A17 A18 A19",
    "aids": "B20 B21 B22 B23 B24",
    "hepatitis b": "B16 B18",
    "hepatitis c": "B17 B18",
    "shingles": "B02",
    "uti|urinary tract infection": "N30 N39",
    "macular degeneration": "H35",
    "premature birth|preterm birth": "O60 P07",
}
"""Names that the labels do not hold, and the three-character codes that include them."""

_WORDS = {
    "cancer": r"^c\d\d",
    "tumour": r"neoplasm|^c\d\d",
    "kidney": "renal|nephr",
    "renal": "kidney",
    "liver": "hepat",
    "lung": "pulmonary|bronch",
    "heart": "cardi",
    "stomach": "gastri",
    "gastric": "stomach",
    "bowel": "intestin|colon",
    "brain": "cerebr|encephal",
    "ovarian": "ovary",
    "pancreatic": "pancrea",
    "oesophageal": "esophag",
    "rectal": "rectum",
    "testicular": "testis",
    "broken": "fracture",
    "diabetic": "diabet",
    "hypertension": "hypertens",
}
"""What a label may say in place of a word, in the spelling of `plain`."""
_FILLERS = {"of", "the", "and", "in", "disease", "disorder", "syndrome"}


def plain(text: str) -> str:
    """Lower case without punctuation, in one spelling for Britain and America.

    >>> plain("Crohn’s oedema, tumour")
    'crohn edema tumor'
    """
    text = re.sub(r"['’]s\b|[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    text = re.sub(r"(?<=[a-z]{2})our\b", "or", re.sub("[ao]e", "e", text))
    return " ".join(re.findall(r"\w+", text))


def _stems(text: str) -> list[str]:
    words = [re.sub(r"(?<=[a-z]{3})s$", "", word) for word in plain(text).split()]
    return [word for word in words if word not in _FILLERS] or words


def codes_of_condition(text: str) -> list[str]:
    """
    >>> codes_of_condition("Cancer of the bowel")
    ['C18', 'C19', 'C20']
    """
    wanted = sorted(_stems(text))
    for names, codes in _CONDITIONS.items():
        if any(sorted(_stems(name)) == wanted for name in names.split("|")):
            return codes.split()
    return []


def matching(text: str, entries: Iterable[str]) -> list[bool]:
    """Whether each entry, a code and its label, has every word of `text` or another word for it."""
    others = {_stems(word)[0]: pattern for word, pattern in _WORDS.items()}
    patterns = [re.compile(rf"\b{word}|{others.get(word, '(?!)')}") for word in _stems(text)]
    return [
        bool(patterns) and all(pattern.search(entry) for pattern in patterns)
        for entry in map(plain, entries)
    ]
