"""The field's words for seizures, and the words that only look like them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.exchange.annotations.descriptions import described, description
from ictoscope.review.annotation import KINDS, Annotation, ClinicalSigns, OnsetType, Status
from ictoscope.review.vocabulary.meaning import Sense, meaning_of, objection


def each(text):
    return [label.strip() for label in text.split("|")]


SEIZURES = {
    (
        "focal",
        "yes",
    ): """FIAS | FAS | FBTCS | FIC | sGTC | CPS | cpsz | spsz | sz_foc_ia | sz_foc_f2b
        | sz-foc-a-m-clonic | focal impaired awareness | Focal to bilateral tonic-clonic
        | focal preserved consciousness seizure | focal seizure with impaired consciousness
        | complex partial | secondarily generalised seizure | focal non-motor seizure
        | komplex-fokaler Anfall | crise partielle complexe | crisi parziale semplice""",
    ("generalized", "yes"): """GTCS | gtc | grand mal | Absence | typical absence seizure | absz
        | sz_gen_m_tonicClonic | sz_gen_nm_typical | generalized myoclonic | crise d'absence
        | generalisierter tonisch-klonischer Anfall | crisis tónico-clónica generalizada
        | crisis tonico clonica generalizada""",
    ("unknown", "yes"): """tonic-clonic | tcsz | tnsz | cnsz | atsz | mysz | epileptic spasms
        | electroclinical seizure | convulsión | convulsão | Krampfanfall | clinical onset
        | myoclonic | atonic | negative myoclonic seizure
        | seizure with observable manifestations""",
    ("focal", "unknown"): "fnsz | sz_foc | Seizure (focal) | fokaler Anfall | crise focale",
    ("generalized", "unknown"): "gnsz | sz_gen | generalised seizure",
    ("unknown", "no"): """subclinical seizure | seizure with no clinical signs
        | seizure w/o clinical correlate | crise infraclinique | Anfall ohne Klinik""",
    ("unknown", "unknown"): """2nd sz | seizure_0 | Seizure obscured by artifact
        | seiz | sz_uo | NCSE | non-convulsive status epilepticus | EEG onset
        | SEIZURE #3 STARTS -AB | Sz2 | <b>sz</b>&nbsp;
        | Seizure no. 2 | SeizureOnset | Comment/Seizure
        | AB: sz start | Seizure: not responding | seizure, no aura
        | Anfall | Anfälle | Anfallsbeginn | crisi
        | Crise épileptique | crise epileptique | crisis | aanval | anfald | kohtaus | napad | nöbet
        | nobet | záchvat | zachvat | Приступ | κρίση | 癫痫发作 | 発作 | 발작 | نوبة""",
}
OTHERS = {
    Sense.END: """seizure ends -AB | SZ2 END | clinical end | Anfallsende | fin de la crise | sz off
        | Seizure: offset | конец приступа | 発作終了""",
    Sense.DENIAL: """0 seizures | sz x0 | Anfall (-) | 発作(-) | (-) sz | Seizures 0
        | no seizure | Seizure: none seen | Sz: false alarm | seizure ruled out | PNES
        | not a seizure | seizure-free | non-epileptic seizure | pseudo-seizure | nesz | kein Anfall
        | psychogener Anfall | pas de crise | absence de crise | sin crisis | nessuna crisi
        | geen aanval | нет приступов | 无发作 | 発作なし | nöbet yok | Comment/no seizure
        | Seizure: cancelled | Anfall: nein | seizure=0""",
    Sense.DOUBT: """@Seizure | ~seizure | -sz | Seizure N/A | sz 0 | Z.n. Anfall | s/p seizure
        | seizure? | ?sz | GTCS? | possible seizure | r/o seizure | seizure not ruled out
        | Seizure (probable) | seizure-like | V.a. Anfall | fraglicher Anfall | ¿crisis? | siezure
        | crise possible | seizure button | Anfallstaste | post-ictal | postiktal | post-critique
        | seizure onset zone | seizure at home | history of seizures | start seizure meds
        | seizure: no EEG change | crise d'angoisse | @SeizureDetected(P=0.9) | after seizure
        | Seizure: chewing artifact | Seizure: normal EEG | Sz med""",
    Sense.OTHER: """eyes closed | Photic 10 Hz | 10 cps | eyem_musc | spsw | gped | pled | impd
        | interictal spikes | Sleep stage N2 | Stimulus/S  1 | New Segment/ | Recording ends""",
    Sense.UNKNOWN: "Type A | 1 | Patient Event | clinical event | EEG start | drop attack | focal",
}


@pytest.mark.parametrize(
    ("label", "fields"), [(label, key) for key, text in SEIZURES.items() for label in each(text)]
)
def test_word_for_a_seizure_gives_its_onset_type_and_signs(label, fields):
    for spelling in (
        (label,) if label in ("SeizureOnset", "<b>sz</b>&nbsp;") else (label, label.upper())
    ):
        found = meaning_of(spelling)
        assert (found.sense, found.onset_type, found.clinical_signs) == (Sense.SEIZURE, *fields)


@pytest.mark.parametrize(
    ("label", "sense"), [(label, key) for key, text in OTHERS.items() for label in each(text)]
)
def test_other_word_is_no_seizure(label, sense):
    assert meaning_of(label).sense is sense
    assert described(label).kind != "seizure"


@pytest.mark.parametrize(
    ("comment", "sense"),
    [
        ("false alarm", Sense.DENIAL), ("not confirmed", Sense.DENIAL), ("PNES", Sense.DENIAL),
        ("?", Sense.DOUBT), ("possible", Sense.DOUBT), ("no EEG change", Sense.DOUBT),
        ("chewing only", Sense.DENIAL), ("muscle artefact", None),
        ("no video", None), ("button pressed", None), ("left or right?", None), ("no aura", None),
    ],
)  # fmt: skip
def test_comment_takes_a_seizure_back_only_if_it_says_no_more_than_that(comment, sense):
    assert objection(comment) is sense


@given(
    st.builds(
        Annotation, st.just(0), kind=st.sampled_from(KINDS), status=st.sampled_from(Status),
        onset_type=st.sampled_from(OnsetType), clinical_signs=st.sampled_from(ClinicalSigns),
        note=st.sampled_from([x for t in (*SEIZURES.values(), *OTHERS.values()) for x in each(t)]),
    )
)  # fmt: skip
def test_our_own_text_reads_back_whatever_its_note_says(mark):
    back = described(description(mark))
    assert (back.kind, back.status, back.note) == (mark.kind, mark.status, mark.note)
    if mark.kind == "seizure":
        assert (back.onset_type, back.clinical_signs) == (mark.onset_type, mark.clinical_signs)
