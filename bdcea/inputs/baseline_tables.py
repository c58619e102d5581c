"""Published baseline health by group, with its sources and caveats."""

from typing import NamedTuple

_QALE = "Quality-adjusted life expectancy at birth"
HEALTHY_LIFE = "Healthy life expectancy at birth"
NO_SINGLE_ORDER = (
    "The groups have no single social order, so they are listed by health, and rank-based "
    "measures are not defined."
)
_COOKSON = "the Office for National Statistics' estimate for 2023, as Cookson et al. give it"
_ONS = "Office for National Statistics, Open Government Licence v3"


class Published(NamedTuple):
    title: str
    stratifier: str
    measure: str
    years: str
    source: str
    groups: tuple[str, ...]
    health: dict[str, tuple[float, ...]]
    people: float | tuple[float, ...] | None = None
    """A total to split equally, or people by group, of both sexes; None if the source has none."""
    people_source: str = ""
    ordered: bool = True
    caveats: tuple[str, ...] = ()
    in_uk: bool = True
    characteristics: dict[str, list[str]] | None = None
    ranked: dict[str, tuple[str, ...]] | None = None


def _numbered(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{i + 1}" for i in range(count))


# Health and people, in rising order of health.
_US_GROUPS = {
    "Black SVI5": (64.98, 7_875_448),
    "White SVI5": (65.19, 14_803_158),
    "Hispanic SVI5": (65.90, 14_018_354),
    "Black SVI4": (66.84, 12_066_135),
    "White SVI4": (67.06, 31_837_920),
    "Hispanic SVI4": (67.75, 18_289_880),
    "Black SVI3": (67.87, 8_037_859),
    "White SVI3": (68.00, 35_177_231),
    "Hispanic SVI3": (68.76, 9_992_513),
    "Black SVI2": (68.94, 5_621_186),
    "White SVI2": (69.75, 34_445_350),
    "Hispanic SVI2": (69.91, 7_473_781),
    "Black SVI1": (70.26, 3_251_954),
    "White SVI1": (70.45, 34_435_697),
    "Hispanic SVI1": (71.22, 4_143_362),
}

PUBLISHED = {
    "england": Published(
        "England",
        "IMD quintile",
        _QALE,
        "2017–18",
        "Love-Koh, Schneider, McNamara, Doran and Gutacker (2023), PharmacoEconomics 41(7)",
        _numbered("IMD", 5),
        {
            "all": (62.2, 65.5, 69.5, 71.1, 73.3),
            "female": (62.19778182, 65.20167965, 69.53473613, 71.58337159, 73.47029708),
            "male": (62.36920367, 65.48073504, 69.52278655, 70.63034701, 73.01470615),
        },
        57_700_000,
        _COOKSON,
    ),
    "england_2015": Published(
        "England (2015 estimates)",
        "IMD quintile",
        _QALE,
        "published in 2015",
        "Love-Koh, Asaria, Cookson and Griffin (2015), Value in Health 18(5)",
        _numbered("IMD", 5),
        {
            "all": (63.19885892, 67.67622058, 69.99007964, 73.18449964, 75.07027193),
        },
        53_493_730,
        "the York health equity impact calculator",
    ),
    "england_deciles": Published(
        "England by decile",
        "IMD decile",
        HEALTHY_LIFE,
        "2022–24",
        _ONS,
        _numbered("D", 10),
        {
            "female": (48.2, 55.1, 56.9, 58.5, 61.8, 63.8, 64.9, 65.4, 67.4, 68.5),
            "male": (49.8, 54.1, 56.9, 60.1, 62.2, 62.8, 64.0, 65.5, 66.8, 69.2),
        },
        57_700_000,
        _COOKSON,
    ),
    "scotland": Published(
        "Scotland",
        "SIMD quintile",
        HEALTHY_LIFE,
        "2016–18",
        "National Records of Scotland",
        _numbered("SIMD", 5),
        {
            "female": (50.78, 57.54, 62.39, 67.03, 70.03),
            "male": (49.74, 56.1, 62.93, 66.31, 70.15),
        },
        5_438_100,
        "National Records of Scotland's estimate for mid-2018",
    ),
    "wales": Published(
        "Wales",
        "WIMD quintile",
        HEALTHY_LIFE,
        "2022–24",
        _ONS,
        _numbered("WIMD", 5),
        {
            "female": (47.3, 54.3, 60.4, 63.0, 66.3),
            "male": (49.7, 56.5, 60.9, 62.1, 67.8),
        },
        3_167_000,
        "the Welsh Government's revised estimate for mid-2023",
    ),
    "who_regions": Published(
        "WHO regions",
        "WHO region",
        "Health-adjusted life expectancy at birth",
        "2019",
        "World Health Organization",
        (
            "Africa",
            "Eastern Mediterranean",
            "South-East Asia",
            "Americas",
            "Europe",
            "Western Pacific",
        ),
        {
            "all": (55.81317139, 60.52437172, 61.8227783, 65.75789015, 67.58032155, 68.3514733),
            "female": (
                56.48687889,
                60.69279837,
                62.28183608,
                67.00858245,
                69.04181767,
                70.12914887,
            ),
            "male": (55.13956974, 60.33874809, 61.38340241, 64.51467143, 66.06548634, 66.70189636),
        },
        (1_105_078_066, 741_438_986, 2_021_349_131, 1_017_527_317, 927_874_877, 1_922_815_685),
        "the World Health Organization's Global Tuberculosis Report 2022",
        ordered=False,
        caveats=("Regions have no social order, so rank-based measures are not defined.",),
        in_uk=False,
    ),
    "us_race_svi": Published(
        "United States (810 counties)",
        "race and ethnicity, and SVI quintile",
        "Quality-adjusted life expectancy",
        "published in 2023",
        "Kowal, Ng, Schuldt, Sheinson and Cookson (2023), Value in Health 26(2), Table 3",
        tuple(_US_GROUPS),
        {"all": tuple(health for health, _ in _US_GROUPS.values())},
        tuple(people for _, people in _US_GROUPS.values()),
        "the same table",
        ordered=False,
        caveats=(
            "It covers 810 counties, not the whole country, and is net of losses to COVID-19.",
            "Black and White are non-Hispanic, and SVI5 is the fifth of counties with the highest "
            "Social Vulnerability Index.",
            NO_SINGLE_ORDER,
        ),
        in_uk=False,
        characteristics={
            name: [group.split()[at] for group in _US_GROUPS]
            for at, name in enumerate(("race", "svi"))
        },
        ranked={"svi": _numbered("SVI", 5)[::-1]},
    ),
    "netherlands": Published(
        "Netherlands",
        "income quintile",
        HEALTHY_LIFE,
        "2017–20",
        "Statistics Netherlands (CBS), StatLine 85445NED",
        _numbered("Q", 5),
        {"female": (50.8, 58.7, 65.7, 68.1, 72.4), "male": (50.5, 59.2, 65.9, 69.3, 73.2)},
        caveats=(
            "Q1 has the lowest income. The figures are as vzinfo.nl gives them, and only those "
            "for men were checked against a second copy.",
        ),
        in_uk=False,
    ),
    "india": Published(
        "India",
        "household wealth quintile",
        "Life expectancy at birth",
        "2011–15",
        "Asaria, Mazumdar, Chowdhury, Mazumdar, Mukhopadhyay and Gupta (2019), BMJ Global "
        "Health 4(3)",
        _numbered("Q", 5),
        {
            "all": (65.09968558, 66.9727726, 67.92231821, 69.56961824, 72.73185805),
            "female": (67.0972509, 68.6673119, 69.39388803, 71.60677794, 74.11891298),
            "male": (63.23662458, 65.42705667, 66.62333266, 67.80207697, 71.56437488),
        },
        caveats=(
            "It is not adjusted for quality of life.",
            "Q1 is the poorest. The paper's abstract confirms 65.1 and 72.7 years, and the other "
            "figures are from the authors' data file alone.",
        ),
        in_uk=False,
    ),
}
