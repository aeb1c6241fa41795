from datetime import date

import pytest

from ictoscope.recording.identity import Identity, birth_text
from ictoscope.recording.written_dates import dates_in, read_date


@pytest.mark.parametrize(
    "written",
    ["August 12th, 1964", "12-Aug-64", "12AUG64", "12aug1964", "12 Aug 64", "Aug. 12, 1964",
     "Aug 12 '64", "Aug-12-64", "12th of August", "twelfth of August 1964", "August 12", "12 May",
     "May 12", "August 1964", "12.08.1964", "12. 8. 1964", "12.8.64", "8/12/64", "08-12-64",
     "1964-08-12", "1964/8/12", "64-08-12", "19640812", "12081964", "08/1964", "12.08.",
     "12.VIII.1964", "1964-Aug-12", "12. März 1964", "12. Maerz 1964", "1er août 1964",
     "12 de agosto de 1964", "12 de março de 1964", "12 dicembre 1964", "12 mei 1964",
     "12 августа 1964", "12 września 1964", "12 Ağustos 1964", "1964. augusztus 12",
     "12 Αυγούστου 1964", "1964年8月12日", "1964년 8월 12일", "12–08–1964", "12 févr. 1964",
     "12\u00a0August\u00a01964", "12 may 64", "64-Aug-12", "12-14 August 1964",
     "August 12-14, 1964", "12.-14.08.1964"],
)  # fmt: skip
def test_a_date_is_found_whole(written):
    text = f"Seen ({written}) at 14:30"
    places = {place for span in dates_in(text) for place in range(*span)}
    assert places == set(range(6, 6 + len(written)))


@pytest.mark.parametrize(
    "text",
    ["2.5-10 mg", "2.5-10", "5-10-15 mg", "1.5-2.5 Hz", "1-0-1", "10-20 system", "10/20 system",
     "120/80 mmHg", "500-1000-2000 mg", "10-2000 Hz", "2.5/5/10 mg", "0.5-1.25 mg/kg", "09:41:27",
     "22.25.10", "seizure 2 may be focal", "may 2 be missed", "dec 10 mg", "3 decades", "2 marked",
     "F7-T7 2-3 s", "Fp1-F3", "1/2 tablet", "12.5", "3 gen. spikes", "set 2", "2 days ago",
     "the second may be", "levetiracetam 2000 mg", "1-3-10-20 flashes", "10-10-10 mg", "v1.2.3",
     "the march 10 s later", "2.5-10.25 mg", "7.5-12.5", "12-14 Hz", "from 10.30-11.45"],
)  # fmt: skip
def test_what_is_no_date_is_not_found(text):
    assert list(dates_in(text)) == []


def test_a_date_is_found_beside_other_numbers():
    assert (4, 14) in set(dates_in("123,12.08.1964"))
    assert set(dates_in("2/5/64-3/5/64")) == {(0, 6), (7, 13)}


def test_a_date_is_read_only_where_it_is_sure():
    assert read_date("13/05/1951") == read_date("05/13/1951") == date(1951, 5, 13)
    assert read_date("05/06/1951") is read_date("02-May-51") is read_date("1951-02-30") is None
    assert read_date("02-May-20", date(2019, 1, 1)) == date(1920, 5, 2)
    assert read_date("02-May-20", date(2021, 1, 1)) == date(2020, 5, 2)


@pytest.mark.parametrize(
    ("field", "identity"),
    [
        ("07 F 02-MAY-1951 Anna_Berg", Identity("Anna Berg", "07", "F", "02 May 1951")),
        ("07  female 2 mai 1951 Anna Berg", Identity("Anna Berg", "07", "F", "02 May 1951")),
        ("07 M 02/05/1951", Identity("", "07", "M", "02/05/1951")),
        ("X X X X", Identity()),
        ("John F Kennedy Jr", Identity("John F Kennedy Jr")),
    ],
)
def test_a_patient_field_is_read_however_it_is_spelt(field, identity):
    assert Identity.parse(field) == identity


def test_a_birth_date_is_the_same_in_every_systems_language():
    class French(date):
        def strftime(self, layout):
            return super().strftime(layout.replace("%b", "mai"))

    assert birth_text(French(1951, 5, 2)) == "02 May 1951"
