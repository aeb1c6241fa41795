"""What a channel is taken for: by its label, by the labels beside it, and by its file."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.analysis.omissions import omission_warnings, omissions
from ictoscope.recording.channel import Basis, Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.identification.kinds import identify
from ictoscope.recording.montages.derivation import default_montage
from ictoscope.recording.naming import as_the_file_spells, is_contact
from support.builders import ELECTRODES

OLD_TEN_TWENTY = [{"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}.get(e, e) for e in ELECTRODES]


def shaft(name, count=8, form="{}{}"):
    return [form.format(name, number) for number in range(1, count + 1)]


def identified(*labels, **options):
    channels = [Channel(each, 256, "µV") if isinstance(each, str) else each for each in labels]
    return identify(channels, **options)


@pytest.mark.parametrize(
    ("label", "name"),
    [
        *((label, "Fp1") for label in ("EEG Fp1-REF", "Fp1.", "FP1", "POL Fp1", "EEG Fp1Ref")),
        *[("EEG FP1-LE", "Fp1-LE"), ("Fp1-A1", "Fp1-A1"), ("Fp1-Avg", "Fp1-AVG"), ("C3..", "C3")],
        *[("FP1-F7", "Fp1-F7"), ("T8-P8-0", "T8-P8"), ("C3-CS2", "C3-CS2"), ("01", "O1")],
        *[("EEG T3-T5", "T7-P7"), ("T6 - 02", "P8-O2"), ("C4:M1", "C4-M1"), ("EEG(Cz)", "Cz")],
        *[("C3A2", "C3-A2"), ("Fp1F7", "Fp1-F7"), ("EEGFp1", "Fp1"), ("Fcz.", "FCz")],
    ],
)
def test_a_real_label_gives_its_electrodes(label, name):
    (channel,) = identified(label)
    assert (channel.kind, channel.name) == (Kind.EEG, name)


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        (Kind.ECG, ["ECG", "EKG1-EKG2", "EEG EKG1-REF", "POL ECGL"]),
        (Kind.EOG, ["EOG horizontal", "LOC-ROC", "EEG ROC-REF", "VEOG", "E1-M2", "E2:M1"]),
        (Kind.EMG, ["EMG submental", "Chin1-Chin2", "L Leg"]),
        (Kind.OTHER, ["POL E", "POL $A1", "Status", "PHOTIC-REF", "SpO2", "VNS", "DC01", "X1"]),
        (Kind.SPACER, ["-", ".", "--", "--0", ".-1"]),
    ],
)
def test_what_is_not_eeg_is_told_by_its_label(kind, labels):
    channels = identified(*labels, *ELECTRODES)[: len(labels)]
    assert [(c.kind, c.electrodes) for c in channels] == [(kind, None)] * len(labels)


def test_numbered_channels_are_not_taken_for_occipital_electrodes():
    channels = identified(*(f"EEG {number:02}" for number in range(1, 9)))
    assert [channel.name for channel in channels[:3]] == ["01", "02", "03"]
    assert channels[0].electrodes == ("01", "Ref")


def test_a_type_is_not_said_twice_in_a_name():
    channels = identified("ECG ECG", "EOG VEOG", "EOG horizontal", "ECG 2")
    assert [channel.name for channel in channels] == ["ECG", "VEOG", "EOG horizontal", "ECG 2"]


def test_repeated_labels_are_all_listed_under_names_of_their_own():
    names = [channel.name for channel in identified("X", "X", "X (2)", "T3", "T7", "", "")]
    assert len(set(names)) == 7


@pytest.mark.parametrize(
    ("scalp", "contacts"),
    [
        (["Fz", "Cz", "C3", "C4", "F7", "F8", "T3", "T4"], shaft("LA", 4) + shaft("RH", 4)),
        ([], shaft("B") + shaft("TP") + shaft("F")),
        ([], shaft("F") + shaft("P", 6)),
        ([], shaft("T", 10) + shaft("C", 6)),
        (["Fz", "Cz"], shaft("A", 6) + shaft("C", 6)),
        (ELECTRODES, shaft("F")),
        (OLD_TEN_TWENTY, shaft("T") + shaft("G", 32)),
        ([*OLD_TEN_TWENTY, "T1", "T2", "A1", "A2"], shaft("A'", 5) + shaft("OF", 5)),
        (ELECTRODES, shaft("LHip", 6, "POL {} {:02}-Ref")),
        (ELECTRODES, ["LA1-LA2", "LA2-LA3", "LA3-LA4", "RA1-2", "RA2-3", "RA3-4"]),
        (ELECTRODES, shaft("HR") + shaft("LOC")),
        (ELECTRODES, ["SEEG LA1", "ECoG strip"]),
        ([], shaft("X") + shaft("E")),
    ],
)
def test_contacts_are_told_from_scalp_sites(scalp, contacts):
    channels = identified(*scalp, *contacts)
    assert {channel.kind for channel in channels} == {Kind.EEG}
    assert [c.contact for c in channels] == [False] * len(scalp) + [True] * len(contacts)
    assert (default_montage(channels) is None) == (len(scalp) < 19)


@pytest.mark.parametrize(
    "labels",
    [
        [*OLD_TEN_TWENTY, "T1", "T2"],
        [e for e in [*OLD_TEN_TWENTY, "T1", "T2"] if "z" not in e],
        [*ELECTRODES, "F9", "F10", "T9", "T10", "P9", "P10", "O9", "O10", "Sp1", "Sp2"],
        sorted({*ELECTRODES, *shaft("F"), *shaft("P", 10), *shaft("C", 6), *shaft("FC", 6), "Oz"}),
        [*shaft("FC", 6), *shaft("C", 6), *shaft("CP", 6), "Cz"],
        [*ELECTRODES, "FFC1h", "AFF5h", "Cb1", "Cb2"],
        [f"Ref-{electrode}" for electrode in OLD_TEN_TWENTY],
    ],
)
def test_a_scalp_study_has_no_contacts_and_no_guess(labels):
    found = {(c.kind, c.contact, c.basis) for c in identified(*labels)}
    assert found == {(Kind.EEG, False, Basis.LABEL)}


def test_a_nihon_kohden_recorders_inputs_are_told_apart():
    spare, own = shaft("X", 11), ["E", "DC01", "DC02", "DC03", "BN1", "BN2", "$A1", "Mark1"]
    channels = {c.label: c for c in identified(*OLD_TEN_TWENTY, "T1", "T2", "PG1", *spare, *own)}
    assert {channels[label].kind for label in spare + own} == {Kind.OTHER}
    assert [label for label, channel in channels.items() if channel.doubt] == ["PG1", *spare]
    assert (channels["T1"].electrodes, channels["PG1"].kind) == (("T1", "Ref"), Kind.EOG)


def warned(channels):
    return " ".join(omission_warnings(omissions(channels, (), {})))


def test_a_shaft_called_dc_is_analysed_if_it_is_stored_as_the_others_and_else_named():
    assert all(channel.contact for channel in identified(*shaft("OC"), *shaft("DC")))
    wider = [Channel(label, 256, "µV", limits=(-1e6, 1e6)) for label in shaft("DC")]
    assert "DC3, DC4" in warned(identified(*shaft("OC"), *wider))


@pytest.mark.parametrize(
    "labels",
    [
        [*OLD_TEN_TWENTY, *shaft("DC", 16, "{}{:02}")],
        [*OLD_TEN_TWENTY, *shaft("DC", 4), *shaft("EMG", 6)],
        [*shaft("LA"), *shaft("DC", 16, "{}{:02}"), *shaft("EMG", 4)],
        [*shaft("LA", 8, "POL {}{:02}"), *shaft("DC", 16, "POL {}{:02}")],
        [*shaft("LA"), *shaft("DC", 16), "TRIG", "OSAT", "PR", "Pleth"],
    ],
)
def test_a_recorders_dc_inputs_are_left_out_quietly(labels):
    channels = identified(*labels)
    assert {channel.kind for channel in channels if "DC" in channel.label} == {Kind.OTHER}
    assert not warned(channels)


@pytest.mark.parametrize("count", [3, 6, 10])
@pytest.mark.parametrize(
    "letters", ["DC", "AUX", "HR", "LOC", "PG", "V", "E", "I", "SCM", "Flex", "LArm", "LDelt"]
)
def test_a_shaft_with_the_letters_of_another_signal_is_analysed_or_named(letters, count):
    channels = identified(*shaft(letters, count), *shaft("LH"), *ELECTRODES)
    assert all(each.contact or each.title in warned(channels) for each in channels[:count])


@pytest.mark.parametrize(
    ("labels", "kind", "guess"),
    [
        (["ЭКГ", "Cardio1", "EEG Coeur", "Herz", "心電図", "ЭКГ".encode("cp1251").decode("cp1252")],
         Kind.ECG, False),
        (["LDelt1", "LLeg1", "RArm2", "Menton1", "Kinn1", "Masseter1", "ЭМГ"], Kind.EMG, False),
        (["LEye1", "Auge li", "ЭОГ", "EOG PG1"], Kind.EOG, False),
        (["I", "II", "III", "aVR", *shaft("V", 6)], Kind.ECG, True),
        (shaft("V", 6), Kind.ECG, True),
        (["MILO1", "SCM1", "Flex1", "L Ext"], Kind.EMG, True),
        (["E1", "E2"], Kind.EOG, True),
        (["PG1", "EEG Pg2-Ref", "T3-PG1"], Kind.EOG, True),
    ],
)  # fmt: skip
def test_a_lead_on_the_body_is_not_analysed_and_a_guess_is_named(labels, kind, guess):
    channels = identified(*labels, *ELECTRODES)
    found = {(each.kind, each.title in warned(channels)) for each in channels[: len(labels)]}
    assert found == {(kind, guess)}


@pytest.mark.parametrize(
    ("label", "electrodes", "name"),
    [
        ("T3/T7", ("T7", "Ref"), "T7-T7"),
        ("T7(T3)", ("T7", "Ref"), "T7(T3)"),
        ("EEG P8 (T6)-A2", ("P8", "A2"), "P8-(T6)"),
        ("T3/T7-T5/P7", ("T7", "P7"), "T7-T7"),
        ("T1/FT9", ("T1", "Ref"), "T1-FT9"),
        ("C3/A2", ("C3", "A2"), "C3-A2"),
        ("C3(A2)", ("C3", "A2"), "C3(A2)"),
        ("\u04223", ("T7", "Ref"), "\u04223"),
        ("Ò3", ("T7", "Ref"), "Ò3"),
        ("F\u04401-\u04101", ("Fp1", "A1"), "F\u04401-\u04101"),
    ],
)
def test_a_site_is_read_however_it_is_spelt_and_keeps_its_stored_name(label, electrodes, name):
    channel = identified(label, "Fz", "Cz")[0]
    assert (channel.electrodes, channel.basis, channel.name) == (electrodes, Basis.LABEL, name)


def test_temporal_sites_in_cyrillic_are_no_shaft():
    channels = identified(*(label.replace("T", "\u0422") for label in OLD_TEN_TWENTY))
    assert [(c.title, c.contact) for c in channels] == [(each, False) for each in ELECTRODES]


def test_an_unknown_label_is_eeg_as_a_guess_if_it_can_be():
    odd = ["LTemp", Channel("Foo", 256, "%"), Channel("Bar", 10, "µV"), "Nasal"]
    assert [(c.kind, c.basis, c.doubt) for c in identified(*odd, *ELECTRODES)[:4]] == [
        (Kind.EEG, Basis.GUESS, ""),
        (Kind.OTHER, Basis.GUESS, ""),
        (Kind.OTHER, Basis.GUESS, ""),
        (Kind.OTHER, Basis.LABEL, ""),
    ]


@pytest.mark.parametrize(
    ("label", "declared", "deep", "expected"),
    [
        ("ECG", Kind.EEG, False, (Kind.ECG, False, False)),
        ("ECG1", Kind.EEG, True, (Kind.ECG, False, False)),
        ("X1", Kind.EEG, False, (Kind.EEG, False, False)),
        ("X1", Kind.ECG, False, (Kind.ECG, False, False)),
        ("FC1", Kind.EOG, False, (Kind.EOG, False, False)),
        ("FC1", Kind.EEG, True, (Kind.EEG, True, False)),
        ("LOC1", Kind.EEG, True, (Kind.EEG, True, False)),
        ("FC1", Kind.OTHER, False, (Kind.OTHER, False, True)),
        ("Foo", Kind.OTHER, False, (Kind.OTHER, False, False)),
    ],
)
def test_the_files_word_counts_but_for_a_default_of_eeg(label, declared, deep, expected):
    told = Channel(label, 256, "µV", declared=declared, intracranial=deep)
    channel = identified(told, *ELECTRODES)[0]
    assert (channel.kind, channel.contact, bool(channel.doubt)) == expected


def test_contacts_are_told_from_their_scalp_namesakes():
    channels = identified(*OLD_TEN_TWENTY, *shaft("F"), *shaft("T"))
    assert all(is_contact(name, channels) for name in ("F3-F4", "T7-T8", "F1", "F3 (2)"))
    assert not is_contact("F7-T7", channels)
    assert [as_the_file_spells(n, channels) for n in ("F7-T7", "T7-T8")] == ["F7-T3", "T7-T8"]


def test_names_stay_as_workspaces_have_stored_them():
    channels = identified("Fz", "Cz", *shaft("T"), *shaft("B"))[2:10]
    assert [c.name for c in channels] == ["T1", "T2", "T7", "T8", "P7", "P8", "T7 (2)", "T8 (2)"]
    assert [c.title for c in channels] == shaft("T")


@given(st.lists(st.text("ACFTXEzp0123-' ²", max_size=6) | st.sampled_from(ELECTRODES), max_size=30))
def test_any_labels_get_titles_of_their_own_and_the_same_again(labels):
    channels = identified(*labels)
    assert len({channel.title for channel in channels}) == len(labels)
    assert identify(channels) == channels
