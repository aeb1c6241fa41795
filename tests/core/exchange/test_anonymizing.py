import time
import unicodedata
from pathlib import Path

import pytest

from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identity import Identity
from support.builders import sine, write_edf
from support.memory_recording import MemoryRecording

HEADER = "0123456 F 02-MAY-1951 Jose_Muller"


def scrubbed(text, patient=HEADER, **more):
    return Anonymizer(MemoryRecording(patient=patient, **more)).scrubbed(text)


def test_a_history_loses_the_patient_and_keeps_the_dose():
    history = "José Müller, born May 2nd, 1951 (02-May-51), no. 123456, takes 2.5-10 mg."
    assert scrubbed(history) == (
        "[removed], born [removed] ([removed]), no. [removed], takes 2.5-10 mg."
    )


@pytest.mark.parametrize(
    ("stated", "written"),
    [
        ("Muller", "MÜLLER"), ("Muller", "Mueller"), ("Mueller", "Müller"), ("Mueller", "Muller"),
        ("Müller", "Mueller"), ("Müller", unicodedata.normalize("NFD", "Müller")),
        ("Muller", "Müllers"), ("Muller", "Mül\u00adler"), ("Baer", "Bär"), ("Öz", "Oez"),
        ("Weiss", "Weiß"), ("Soerensen", "Sørensen"), ("Walesa", "Wałęsa"), ("Nguyen", "Nguyễn"),
        ("Yildiz", "YILDIZ"), ("Yildiz", "Y\u0131ld\u0131z"), ("Ivanov", "Иванова"),
        ("Иванов", "Iwanow"), ("Yuri", "Юрий"), ("Анна", "Анны"), ("Tchaikovsky", "Чайковский"),
        ("Papadopoulos", "Παπαδόπουλος"), ("OBRIEN", "O’Brien"), ("O'Brien", "OBrien"),
        ("VANDERBERG", "van der Berg"), ("Jose_Muller", "JoseMuller"), ("Anna_Berg", "bergANNA"),
        ("Anna_Berg", "aberg"), ("AnnaBerg", "Berg"), ("BERG^ANNA", "Anna"), ("Wang_Wei", "王伟"),
        ("山田太郎", "山田"), ("Yamada", "ヤマダ"), ("Kowalski", "Kowalskiego"), ("Le_Van", "Le"),
        ("محمد", "محمد"), ("शर्मा", "शर्मा"), ("Djokovic", "Đoković"), ("Muller", "Мюллер"),
    ],
)  # fmt: skip
def test_a_name_goes_in_any_spelling(stated, written):
    assert scrubbed(f"seen: {written}, awake", f"X X X {stated}") == "seen: [removed], awake"


@pytest.mark.parametrize(
    ("stated", "text"),
    [
        ("Mark_Ward", "marked slowing toward the end"),
        ("Anna_Doe", "analysed channels do not show it"),
        ("Rose_Lee", "arose from sleep, le matin"),
        ("Jan_de_Vries", "crise de grand mal"),
        ("Chang_Li", "no change, like before"),
        ("FP LH", "Fp1-F7 and LH12"),
        ("Wang_Wei", "未见发作"),
        ("Sample recording", "The recording has 1 pause, 10 min in all."),
    ],
)
def test_a_word_that_is_only_like_a_name_stays(stated, text):
    assert scrubbed(text, f"X X X {stated}") == text


@pytest.mark.parametrize(
    ("code", "written"),
    [("0123456", "123456"), ("123456", "000123456"), ("0123456", "012-34-56"),
     ("12-345-678", "12345678"), ("MRN4711", "4711"), ("MRN004711", "mrn 4711"),
     ("TEST-0001", "test 1"), ("TEST-0001", "0001"), ("P03", "p03"), ("0042", "ID 42"),
     ("X", "jm@example.org"), ("X", "+49 30 123456"), ("X", "98765432101")],
)  # fmt: skip
def test_a_code_goes_with_or_without_its_zeros(code, written):
    assert scrubbed(f"({written})", f"{code} X X X") == "([removed])"


@pytest.mark.parametrize(
    ("code", "text"),
    [("0500", "500 mg"), ("1000", "1000 mg"), ("P03", "P3-O1"), ("0001", "1 pause at 09:01"),
     ("0042", "42 spikes"), ("1951", "0.1951")],
)  # fmt: skip
def test_a_measurement_that_is_only_like_a_code_stays(code, text):
    assert scrubbed(text, f"{code} X X X") == text


@pytest.mark.parametrize("birth", ["02-MAY-1951", "02/05/1951", "05/02/1951", "02-May-51"])
@pytest.mark.parametrize("written", ["020551", "510502-1234", "2 5 51", "5/2", "1951", "17/03"])
def test_the_days_of_birth_and_of_the_recording_go_even_in_doubtful_spellings(birth, written):
    assert scrubbed(f"({written})", f"X F {birth} X") == "([removed])"


def test_the_identity_of_any_format_and_of_the_patients_other_recordings_is_known():
    identity = Identity("Søren Ødegård", "77123", "M", "02 May 1951", ("Dr Lindqvist", "ADM99812"))
    other = MemoryRecording(patient="77123", identity=identity)
    anonymizer = Anonymizer(MemoryRecording(), ["Maggie"], [other])
    assert anonymizer.scrubbed("Soeren, Odegard, Lindqvist, 99812, 020551, maggie, Dr") == (
        "[removed], " * 6 + "Dr"
    )


ORDINARY = "No change, he can go to be seen; long run. Пациент спит. 未见发作"


@pytest.mark.parametrize(
    ("page", "stated", "written"),
    [
        ("cp1250", "Łukasz_Wałęsa", "Łukasz Wałęsa"), ("cp1250", "Łukasz_Wałęsa", "Walesa"),
        ("cp1250", "Gołębiowski_Bełka", "Bełka"), ("cp1250", "Żak", "Zak"),
        ("cp1251", "Иванов_Пётр", "Иванова"), ("cp1251", "Иванов_Пётр", "Ivanov Petr"),
        ("cp1251", "ЛИ_ЯН", "Ли Ян"), ("cp1253", "Παπαδόπουλος", "Papadopoulos"),
        ("cp1254", "Şen_Doğan", "Şen Doğan"), ("cp1255", "כהן", "כהן"), ("cp1256", "محمد", "محمد"),
        ("cp932", "山田\u3000太郎", "山田太郎"), ("cp932", "ﾔﾏﾀﾞ", "ヤマダ"),
        ("gbk", "王伟", "王伟"),
        ("gbk", "王伟", "Wang Wei"), ("euc_kr", "김민준", "민준"), ("big5", "許功蓋", "許功蓋"),
        ("cp850", "Jürgen_Müller", "Müller"), ("cp437", "José_Muñoz", "Munoz"),
    ],
)  # fmt: skip
def test_a_name_goes_whatever_the_headers_code_page(tmp_path, page, stated, written):
    path = tmp_path / "night.edf"
    write_edf(path, {"Cz": sine(10, 50, 2)})
    content = path.read_bytes()
    path.write_bytes(content[:8] + f"77881 M X {stated}".encode(page).ljust(80) + content[88:])
    anonymizer = Anonymizer(open_recording(path))
    assert anonymizer.scrubbed(f"({written}) {ORDINARY}") == f"([removed]) {ORDINARY}"


@pytest.mark.parametrize(
    "text",
    ["VPA 500-500-1000 mg", "LEV 750-750-1000", "120-120-1200 mg", "Clobazam 5-5-10",
     "22.10.15 Uhr", "at 10.05.30", "sz at 03.12.45", "um 10.05.30-10.06.10", "03.12.45 pm"],
)  # fmt: skip
def test_doses_and_times_stay(text):
    assert scrubbed(text) == text


@pytest.mark.parametrize(
    ("before", "written", "after"),
    [("at ", "02.05.51", ""), ("", "02.05.51", " h"), ("born at ", "03.12.45", ""),
     ("", "22.10.15", " am Morgen"), ("LEV ", "12-08-20", ""), ("LEV ", "10-10-2020", ""),
     ("", "617-555-0123", ""), ("EEG vom ", "17.3.", ""), ("(", "17. 3.", ")"),
     ("on ", "17.3", "")],
)  # fmt: skip
def test_a_date_goes_though_it_is_like_a_dose_or_a_time(before, written, after):
    assert scrubbed(before + written + after) == f"{before}[removed]{after}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Patient Name: Jane Doe MRN 99887766", "Patient Name: [removed] MRN [removed]"),
        ("Name: DOE, Jane. Jane fell", "Name: [removed]. [removed] fell"),
        ("pt name: jane q. doe", "pt name: [removed]"),
        ("Patient: Anna van der Berg in bed", "Patient: [removed] in bed"),
        ("Mrs. Smith fell", "Mrs. [removed] fell"),
        ("Patient: Awake. Drug name: Keppra", "Patient: Awake. Drug name: Keppra"),
    ],
)
def test_a_name_that_the_text_introduces_goes(text, expected):
    assert scrubbed(text, "X X X X") == expected


def test_two_words_of_the_files_name_go_only_together():
    named, topical = Path("Jane_Doe_2021.edf"), Path("Temporal_Lobe.edf")
    assert (
        scrubbed("Doe, Jane fell. Jane slept", "", path=named) == "[removed] fell. [removed] slept"
    )
    assert scrubbed("Doe eyes", "", path=named) == "Doe eyes"
    assert scrubbed("Temporal Lobe", "", path=topical) == "Temporal Lobe"


def test_a_rater_signs_unless_the_name_is_the_patients():
    anonymizer = Anonymizer(MemoryRecording(patient=HEADER))
    raters = [anonymizer.rater(name) for name in ("Mrs Lind", "Jose Muller", "Ann Müller")]
    assert raters == ["Mrs Lind", "[removed]", "[removed]"]


def test_files_that_a_warning_quotes_go():
    path = Path("/data/Anna Berg/night of AB.vhdr").absolute()
    warning = f"{path} names old_name.vmrk, and night of AB.xyz is missing. The night was calm."
    assert scrubbed(warning, "", path=path) == (
        "[removed] names [removed], and [removed] is missing. The night was calm."
    )


@pytest.mark.parametrize("unit", ["0", "1-", "a", "aB", "a.", "1 may ", "山", "\u0301", "0 "])
def test_a_long_text_takes_no_long_time(unit):
    began = time.process_time()
    assert scrubbed(unit * 20_000 + " Muller").endswith("[removed]")
    assert time.process_time() - began < 5
