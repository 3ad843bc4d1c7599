from data import load_study
from data.editing.draft import Draft
from data.editing.draft_conversion import from_spec, to_spec
from data.study.study_file import revised
from data.study.treasury_schema import ReadingSpec
from data.treasury.versions import with_version

SAMPLE = load_study().spec
FIRM = SAMPLE.firms[0].name
READING = {"hedges": ReadingSpec(only={"firm": FIRM}, columns={"start": "first"})}
SPEC = with_version(
    revised(SAMPLE, files={SAMPLE.budgets[0].lines: {"decimal": "point"}}),
    SAMPLE.budgets[0].model_copy(update={"firm": FIRM, "reading": READING}),
)


def test_the_study_editor_keeps_versions_mappings_and_answers():
    stored = Draft.model_validate_json(from_spec(SPEC).model_dump_json())
    assert to_spec(stored) == SPEC


def test_a_budget_follows_its_renamed_firm_and_its_mapping_does_not():
    draft = from_spec(SPEC)
    draft.rows[0].name = "Renamed"
    budget = to_spec(draft).budgets[0]
    assert (budget.firm, budget.reading) == ("Renamed", READING)
