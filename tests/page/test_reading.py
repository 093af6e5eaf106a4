"""Getting data into the web page, and correcting how they were read."""

from openpyxl import Workbook
from playwright.sync_api import expect

from harness.answers import ROOT
from harness.page import enter, expect_usable, paste, press, unfold, visit

FILES = ROOT / "examples/files"


def expect_counts(page, failed, running):
    expect(page.locator("#reading h3")).to_contain_text(f"{failed} failed and {running} still")


def test_files_are_read_without_being_stored(page):
    methods = set()
    page.on("request", lambda request: methods.add(request.method))
    expect_usable(page)
    for name, counts in {
        "files/german-excel.csv": (4, 6),
        "files/start-end.csv": (11, 14),
        "files/unicode-text.txt": (4, 6),
        "files/words.csv": (4, 1),
        "batteries.json": (16, 7),
    }.items():
        page.set_input_files("#file", ROOT / "examples" / name)
        expect(page.locator("#reading h3")).to_contain_text(name.removeprefix("files/"))
        expect_counts(page, *counts)
    expect(page.locator("#reading .warning")).to_contain_text("whole request")
    expect(page.locator("#answer table")).to_contain_text("2.316")
    assert methods == {"GET", "POST"}


def test_a_refusal_marks_its_row_and_leads_to_what_settles_it(page):
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'r.csv')); return d }",
        (FILES / "register.csv").read_text(),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.locator(".problem")).to_contain_text("Row 4")
    expect(page.locator(".faulty input").first).to_have_value("000419")
    press(page, "Go to “Still running on”")
    expect(page.get_by_label("Still running on")).to_be_focused()
    enter(page, {"Still running on": "2024-12-31"})
    expect_counts(page, 2, 1)


def test_statuses_and_cells_can_be_changed_before_and_after_a_read(page):
    paste(page, "Hours\tStatus\n100\tfailed\n230\ton, spinning\n31o\tfailed\n500\ton, spinning\n")
    expect(page.locator(".problem").first).to_contain_text("Mark it as “Failed”")
    expect_usable(page)
    page.get_by_label("“on, spinning”").select_option("Still running")
    expect(page.locator(".problem")).to_have_count(1)
    press(page, "Go to row 4")
    expect(page.get_by_label("Row 4, Hours")).to_be_focused()
    enter(page, {"Row 4, Hours": "310"})
    expect_counts(page, 2, 2)
    page.get_by_label("“on, spinning”").select_option("Failed")
    expect_counts(page, 4, 0)
    press(page, "Remove row 2")
    expect(page.locator("#editor")).to_contain_text("count only after")
    press(page, "Read again")
    expect_counts(page, 3, 0)


def test_a_role_can_be_changed_even_where_headers_look_like_letters(page):
    paste(page, "Hours\tC\tB\n100\t2\t7\n230\t1\t9\n310\t4\t3\n")
    expect(page.locator("#reading .warning").first).to_contain_text("set its role to")
    page.get_by_label("Role of C").select_option("Count")
    expect_counts(page, 7, 0)
    press(page, "The roles below are right")
    expect(page.get_by_label("Role of B")).to_have_value("ignore")
    expect(page.locator("#reading .warning")).to_have_count(0)
    expect_counts(page, 7, 0)


def test_a_warning_offers_what_settles_it(page):
    paste(page, "Pump\tHours\nA\t300\nA\t710\nB\t450\nB\t820\n")
    page.get_by_label("Each row is").select_option("renewals")
    with page.expect_response("**/previews?repeats=renewals") as read:
        press(page, "Read again")
    assert 410 in [row["time"] for row in read.value.json()["dataset"]["failures"]]


def test_rows_can_be_typed_and_given_an_imprecision(page):
    press(page, "Type rows instead")
    rows = [("120", "failed"), ("about 340", "failed"), ("410", "failed"), ("500", "running")]
    for number, (time, status) in enumerate(rows, start=2):
        page.get_by_label(f"Row {number}, Time").fill(time)
        page.get_by_label(f"Row {number}, Status").fill(status)
    page.get_by_label("Imprecision").select_option("± a percentage")
    with page.expect_request("**/v1/estimates") as asked:
        enter(page, {"Its size": "10"})
    expect_counts(page, 3, 1)
    dataset = asked.value.post_data_json["dataset"]
    assert dataset["imprecision"] == {"type": "relative", "spread": 0.1}
    assert [306, 340, 374] in dataset["failures"]


def test_a_workbooks_other_numbers_survive_a_correction(page, tmp_path):
    book = Workbook()
    for sheet, times in ((book.active, [9, 8]), (book.create_sheet("Hall 2"), [1.234, 2.125, 7])):
        for cell in ["Hours", *times]:
            sheet.append([cell])
    book.save(tmp_path / "halls.xlsx")
    page.set_input_files("#file", tmp_path / "halls.xlsx")
    page.get_by_role("combobox", name="Sheet").select_option("Hall 2")
    press(page, "Read again")
    expect(page.locator("#answer table")).to_be_visible()
    with page.expect_request("**/v1/estimates") as asked:
        enter(page, {"Row 4, Hours": "3"})
    assert asked.value.post_data_json["dataset"]["failures"] == [1.234, 2.125, 3]


def test_a_json_row_and_the_test_scheme_can_be_corrected(page):
    visit(page, example="batteries.json")
    expect(page.locator("#answer table")).to_be_visible()
    unfold(page, "Check or correct the table")
    enter(page, {"Row 2, Age": "[7, 6, 5]"})
    expect(page.locator("#reading .problem")).to_contain_text("Row 2")
    with page.expect_request("**/v1/estimates") as asked:
        enter(page, {"Row 2, Age": "[5, 6, 7]"})
    sent = asked.value.post_data_json["dataset"]["failures"]
    assert [row["time"] for row in sent[:2]] == [[2.9, 3.63, 3.99], [5, 6, 7]]
    expect_counts(page, 16, 7)

    enter(page, {"Units on test": "10"})
    expect(page.locator("#reading .problem")).to_contain_text("Test scheme: There are 16 failures")
    page.locator("#editor").get_by_label("Test scheme").select_option("Progressive Type II")
    enter(page, {"Withdrawn at each failure": "4" + " 0" * 14 + " 5"})
    expect_counts(page, 16, 9)
