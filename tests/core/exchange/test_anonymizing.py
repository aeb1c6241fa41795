import time
import unicodedata
from pathlib import Path

import pytest

from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.recording.identity import Identity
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


def test_files_that_a_warning_quotes_go():
    path = Path("/data/Anna Berg/night of AB.vhdr")
    warning = f"{path} names old_name.vmrk, and night of AB.xyz is missing. The night was calm."
    assert scrubbed(warning, "", path=path) == (
        "[removed] names [removed], and [removed] is missing. The night was calm."
    )


@pytest.mark.parametrize("unit", ["0", "1-", "a", "aB", "a.", "1 may ", "山", "\u0301", "0 "])
def test_a_long_text_takes_no_long_time(unit):
    began = time.process_time()
    assert scrubbed(unit * 20_000 + " Muller").endswith("[removed]")
    assert time.process_time() - began < 5
