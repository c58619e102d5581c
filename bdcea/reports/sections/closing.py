"""The end of a report: the author's statements, the data and software, and the references."""

from bdcea import formats
from bdcea.record.about import TOPICS
from bdcea.reports import assumptions
from bdcea.reports.draft import Draft
from bdcea.reports.sections import methods
from bdcea.tables import inputs
from bdcea.version import __version__


def statements(draft: Draft) -> None:
    given = draft.about.paragraphs
    for topic in ("limitations", "funding"):
        if topic in given:
            draft.heading(topic.capitalize())
            for paragraph in given[topic]:
                draft.say(paragraph)
    needed = [topic for topic in TOPICS if topic != "period" or draft.findings.has_people]
    if missing := [TOPICS[topic].missing for topic in needed if topic not in given]:
        draft.heading("To be completed by the author")
        draft.say(f"This report does not yet state {formats.series(missing)}.", warning=True)


def data_and_software(draft: Draft) -> None:
    findings = draft.findings
    draft.heading("Data and software")
    from_a_file = findings.origin.source or findings.origin.reading
    draft.bullets(
        [
            "The model's costs and effects were supplied directly." * (not from_a_file),
            *assumptions.reading(findings),
            f"The analysis was made with bdcea {__version__}.",
            f"SHA-256 checksum of the draws: {inputs.checksum(findings.result)}",
        ]
    )
    methods.parameters(draft)


def references(draft: Draft) -> None:
    draft.heading("References")
    software = (
        "The bdcea developers. bdcea: Bayesian distributional cost-effectiveness analysis, "
        f"version {__version__}."
    )
    draft.bullets([*sorted(draft.references, key=str.casefold), software])
    if any("[" in reference for reference in draft.references):
        draft.say(
            "Words in square brackets describe a work and are not its title. Look up those "
            "references before you submit."
        )
