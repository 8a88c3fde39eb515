"""The playground, used as a person would use it. One page serves most tests, as starts are slow."""

import gzip
import os
import re

import pytest
from playwright.sync_api import expect

import ptgl
from tests.support import ROOT, command
from tests.web.samples import DESIGN, FOLDER, PROGRAMS, faulty_cables, start_settings

pytestmark = pytest.mark.xdist_group("site")

RACKS = (
    "param racks = 4\nnode core\nrepeat racks < node tor; core -- tor : 10 >\nmaxflow(tor, core)"
)
# A chain is unfolded, so these queries are slow.
SLOW = """\
index step = 900_000
repeat step < node v >
link v -> v with next step
size()
hops(v[0], v[899_999]); acyclic(); mincut(); components()
"""
MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>"
PHONE = {"width": 360, "height": 740}
# The examples in a folder are alike, so one is enough here. test_session.py asks them all.
IN_A_BROWSER = [name for name in PROGRAMS if "/" not in name] + ["ai_fabrics/rail_only.ptg"]


@pytest.fixture(scope="module")
def page(visit):
    return settled(visit())


def settled(page):
    expect(page.locator("body")).to_have_attribute("data-state", "idle")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def write(page, text):
    press(page, "New")
    page.keyboard.insert_text(text)


def choose(page, example):
    page.get_by_label("Examples and drafts").select_option(label=example)
    settled(page)


def ask(page, query):
    page.get_by_label("A query").fill(query)
    page.keyboard.press("Enter")


def values(page):
    return page.locator(".card .value")


def downloaded(page, what):
    with page.expect_download() as download:
        press(page, f"Download the {what}")
    return download.value.suggested_filename, download.value.path().read_text("utf-8")


def open_file(page, name, data):
    with page.expect_file_chooser() as chooser:
        press(page, "Open")
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def drop_file(page, name, text):
    script = """([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
    }"""
    page.dispatch_event(
        "main", "drop", {"dataTransfer": page.evaluate_handle(script, [name, text])}
    )


@pytest.mark.parametrize("name", IN_A_BROWSER)
def test_an_example_gives_the_commands_answers(page, name):
    choose(page, name)
    cards = page.locator(".card").all()
    expected = ptgl.load(FOLDER / name, **start_settings(name)).run()
    for card, result in zip(cards, expected, strict=True):
        assert card.locator(".query").text_content() == result.query
        assert card.locator(".value").text_content() == result.short_value()
    expect(page.locator("#canvas svg, #canvas .instead")).to_be_visible()


def test_an_example_that_starts_small_says_so(page):
    choose(page, "torus.ptg")
    expect(values(page).first).to_contain_text("512 nodes")
    page.get_by_role("slider", name="k").press("ArrowRight")  # An odd k has no halves.
    expect(values(page).first).to_contain_text("1000 nodes")
    choose(page, "torus.ptg")
    press(page, "Use those in the text")
    expect(values(page).first).to_contain_text("4096 nodes")
    expect(page.locator("#started")).to_be_hidden()


def test_a_slider_keeps_its_unit(page):
    write(page, "param speed = 8 GB/s\nnode a, b\na -- b : speed\nmaxflow(a, b)")
    page.get_by_role("slider", name="speed").press("ArrowRight")
    expect(page.get_by_role("textbox", name="speed")).to_have_value("9 GB/s")
    expect(page.locator(".card .answer")).to_have_text("72 Gb/s, limited by a -- b")


def test_on_a_phone_the_answer_is_in_sight_of_the_slider(page):
    wide = page.viewport_size
    page.set_viewport_size(PHONE)
    choose(page, "superpod.ptg")
    slider = page.get_by_role("slider", name="units")
    slider.press("ArrowLeft")
    expect(page.locator("#glance")).to_contain_text("307200 Gb/s")
    for part in (slider, page.locator("#glance")):
        expect(part).to_be_in_viewport(ratio=1)
    overflows = []
    for example in ("superpod.ptg", "shared_fabric.ptg"):  # The second has the tables of a job.
        choose(page, example)
        tables = page.locator(".evidence > .scrolls")
        overflows += tables.evaluate_all("all => all.map(box => box.scrollWidth - box.clientWidth)")
    page.set_viewport_size(wide)
    assert set(overflows) == {0}


def test_a_dropped_fabric_is_offered_its_audit(page):
    drop_file(page, "cables.csv", faulty_cables())
    press(page, "Audit")
    expect(values(page).first).to_have_text("1 fault")
    expect(page.locator(".card li")).to_contain_text("leaf3 lacks a cable of 400 to spine1")
    expect(page.locator("#canvas svg")).to_contain_text("1 fault")
    expect(page.locator(".card").last).to_contain_text("all mended")
    expect(page.locator("#offer")).to_be_hidden()


def test_the_program_in_the_editor_can_be_a_dropped_fabrics_plan(page):
    write(page, DESIGN)
    page.get_by_role("textbox", name="spines").fill("5")
    drop_file(page, "hall 2.csv", faulty_cables())
    press(page, "Audit against untitled.ptg")
    expect(values(page).first).to_have_text("2 faults")  # The fifth spine is missing too.
    expect(page.locator("#editor")).to_contain_text("use leaf_spine")
    press(page, "Reset spines")
    expect(page.locator(".card .answer").first).to_have_text("1 fault against the plan")


def test_search_the_manual_then_run_what_is_found(page, visit):
    manual = visit("manual/", viewport=PHONE)
    assert manual.evaluate("document.documentElement.scrollWidth") == 360
    manual.keyboard.press("/")
    manual.keyboard.type("descri the graph")
    expect(manual.locator("#found a").first).to_contain_text("Describe the graph")
    manual.keyboard.press("Enter")
    expect(manual).to_have_url(re.compile("tutorial.html#describe-the-graph$"))
    link = manual.get_by_role("link", name="Open in the playground").first
    page.goto(link.evaluate("link => link.href"))  # There Python has started already.
    manual.close()
    expect(page.locator(".card .query")).to_have_text(["size()"])
    expect(values(page)).to_have_text(["106 nodes, 105 edges"])


def test_a_table_is_the_commands(page):
    choose(page, "datacenter.ptg")
    card = page.locator(".card", has_text="maxflow(host[0], storage)")
    card.get_by_text("flow: 3 rows").click()
    rows = [row.locator("th, td").all_inner_texts() for row in card.locator("tr").all()]
    done = command("run", "examples/datacenter.ptg", "-q", "maxflow(host[0], storage)", "--flow")
    assert rows == [re.split(r"\s\s+", line.strip()) for line in done.stdout.splitlines()[1:]]
    card.get_by_label("Go to line 11").first.click()
    assert page.evaluate("getSelection().toString()").strip() == "core -- tor : 300 Gb/s"


def test_a_mistake_is_underlined_as_it_is_typed(page):
    write(page, 'node "😀", host\n')
    page.keyboard.type('"😀" -- hots')
    expect(page.locator(".cm-lintRange-error")).to_have_text("hots")
    expect(page.locator("#problems")).to_contain_text("did you mean host?")
    expect(page.locator("#editor .token-k")).to_have_text("node")
    for key in ("Backspace", "Backspace", "s", "t"):
        page.keyboard.press(key)
    expect(values(page)).to_have_text(["2 nodes, 1 edge"])
    expect(page.locator(".cm-lintRange-error")).to_have_count(0)
    expect(settled(page).get_by_role("status")).to_be_empty()


def test_completion(page):
    write(page, "node hub, switch\nhub -- sw")
    page.keyboard.press("Control+Space")
    page.get_by_role("option", name="switch").click()
    expect(values(page)).to_have_text(["2 nodes, 1 edge"])


def test_a_slider_and_its_field(page):
    write(page, RACKS)
    page.get_by_role("slider", name="racks").press("ArrowRight")
    expect(values(page)).to_have_text(["50"])
    field = page.get_by_role("textbox", name="racks")
    expect(field).to_have_value("5")
    box = page.get_by_role("slider", name="racks").bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"], steps=20)
    expect(values(page)).to_have_text(["160"])  # While the button is still down.
    page.mouse.up()
    field.fill("10^30")
    expect(values(page)).to_have_text([str(10**31)])
    field.fill("1/2")
    expect(page.locator("#problems")).to_contain_text("bad-count")
    press(page, "Reset racks")
    expect(values(page)).to_have_text(["40"])
    expect(field).to_have_value("4")


def test_editing_a_parameter_takes_it_back_from_its_slider(page):
    write(page, RACKS)
    page.get_by_role("textbox", name="racks").fill("7")
    expect(values(page)).to_have_text(["70"])
    page.locator(".cm-content").press("Control+Home")
    page.keyboard.press("End")
    page.keyboard.type("1")
    expect(values(page)).to_have_text(["410"])


def test_the_chosen_answer_is_marked(page):
    choose(page, "datacenter.ptg")
    marked = page.locator('#canvas .edge:has(path[stroke="#d1342f"])')
    expect(marked).to_contain_text(["8000"])
    page.get_by_role("button", name="maxflow(host[0], storage)").press("Enter")
    expect(marked).to_contain_text(["300"])
    name, svg = downloaded(page, "picture")
    assert name == "datacenter.svg" and "maxflow(host[0], storage) = 300" in svg


def test_an_all_to_all_is_marked_and_has_its_decimal(page):
    """This is also the README's picture."""
    choose(page, "leaf_spine.ptg")
    page.get_by_role("button", name="alltoall(host)").click()
    # A leaf's 400 Gb/s carry its 48 hosts' traffic to 1,488 of their 1,535 receivers.
    summary = f"~{400 * 1535 / (48 * 1488):.4} Gb/s for each host, limited by"
    expect(page.locator("#canvas svg")).to_contain_text(f"alltoall(host) = {summary}")
    expect(page.locator(".card .answer").last).to_contain_text(summary)
    expect(page.locator(".card").last).to_contain_text("exactly 38375/4464 Gb/s")
    if os.environ.get("PTGL_UPDATE_MANUAL"):
        page.locator(".card").last.scroll_into_view_if_needed()
        settled(page).screenshot(path=ROOT / "docs/playground.png")


def test_the_other_views(page):
    write(page, RACKS)
    expect(values(page)).to_have_text(["40"])
    page.get_by_text("Expanded").click()
    expect(page.locator("#canvas .node")).to_have_count(5)
    page.get_by_role("textbox", name="racks").fill("10^9")
    expect(page.locator("#canvas svg")).to_contain_text("more")
    ask(page, "maxflow(tor, core, free=[racks])")
    page.get_by_text("Plot", exact=True).click()
    expect(page.locator("#canvas svg")).to_contain_text("10*racks")


def test_a_shared_link_opens_in_another_browser(page, visit):
    text = f'{RACKS}\nnode "{MARKUP}"\n"{MARKUP}" -- core\nhops("{MARKUP}", core)'
    write(page, text)
    page.get_by_role("textbox", name="racks").fill("9")
    ask(page, "components()")
    press(page, "Share")
    expect(page.get_by_role("dialog")).to_be_visible()
    link = page.get_by_label("Link", exact=True).input_value()
    page.keyboard.press("Escape")

    other = visit(link, viewport=PHONE, color_scheme="dark")
    expect(values(other)).to_have_text(["1", "90", "1"])
    assert downloaded(other, "source") == ("untitled.ptg", text)
    expect(other.locator("#canvas svg")).to_contain_text(MARKUP)
    expect(other.locator("#cards .evidence").last).to_contain_text(MARKUP)
    expect(other.locator("main :is(img[src], script)")).to_have_count(0)
    assert other.evaluate("document.documentElement.scrollWidth") == 360
    other.close()

    page.goto(link[: link.index("&") - 20])
    expect(page.get_by_role("alert")).to_contain_text("This link is damaged")
    page.get_by_role("alert").click()


def test_stop_and_reload_lose_no_text(page):
    write(page, SLOW)
    expect(values(page).first).to_contain_text("900000 nodes")
    page.keyboard.type("# still typing")
    expect(page.locator("#editor .token-c1")).to_have_text("# still typing")
    press(page, "Stop")
    expect(values(page).last).to_have_text("stopped")
    page.locator(".cm-content").press("Control+Home")
    page.keyboard.press("Shift+End")
    page.keyboard.insert_text("index step = 900_001")
    expect(values(page).first).to_contain_text("900001 nodes")

    page.reload()
    text = SLOW.replace("900_000", "900_001") + "# still typing"
    assert downloaded(page, "source") == ("untitled.ptg", text)
    expect(values(page).first).to_contain_text("900001 nodes")
    choose(page, "datacenter.ptg")  # This does not wait for the query either.
    expect(values(page).nth(1)).to_have_text("8000 Gb/s")
    page.evaluate("localStorage.clear()")  # Or else deleting a later draft would open this one.


def test_an_edited_example_is_kept_as_a_draft(page):
    choose(page, "datacenter.ptg")
    page.locator(".cm-content").press("Control+End")
    page.keyboard.insert_text("node   mine")
    press(page, "Format")
    expect(page.locator(".cm-line", has_text=re.compile("^node mine$"))).to_be_visible()
    original = (ROOT / "examples/datacenter.ptg").read_text("utf-8")
    choose(page, "datacenter.ptg")
    assert downloaded(page, "source")[1] == original
    drafts = page.locator("optgroup[label='Your drafts'] option", has_text="datacenter")
    page.get_by_label("Examples and drafts").select_option(drafts.get_attribute("value"))
    assert downloaded(page, "source")[1] == original + "node mine\n"
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete this draft")
    expect(drafts).to_have_count(0)


def test_a_flat_graph_of_ones_own(page):
    table = f"source,target,weight\nzürich,{MARKUP},5\n{MARKUP},b,3\n"
    open_file(page, "net.csv.gz", gzip.compress(table.encode("utf-16")))
    expect(values(page)).to_have_text(["3 nodes, 2 edges"])
    ask(page, "maxflow(b, zürich)")
    expect(values(page).first).to_have_text("0")
    page.get_by_label("Flags for reading").fill("--undirected")
    expect(values(page).first).to_have_text("3")
    expect(page.locator("#canvas svg")).to_contain_text(MARKUP)
    assert downloaded(page, "source") == ("net.csv", table)


def test_what_needs_an_extra_says_so(page):
    open_file(page, "net.xlsx", (ROOT / "tests/readers/samples/net.xlsx").read_bytes())
    expect(page.get_by_role("alert")).to_contain_text("xlsx extra")
    page.get_by_role("alert").click()


def test_a_link_carries_the_files_that_a_program_imports(page):
    open_file(page, "rack.ptg", b"component rack(n) < repeat n < node host > >")
    expect(page.get_by_label("Examples and drafts")).to_contain_text("rack.ptg")
    write(page, 'import "./parts/rack.ptg"\nuse rack(7)\nrequire (count(host) == 8)')
    expect(page.locator(".card")).to_contain_text("count(host) = 7")
    press(page, "Share")
    expect(page.get_by_role("dialog")).to_be_visible()
    link = page.get_by_label("Link", exact=True).input_value()
    page.keyboard.press("Escape")
    choose(page, "datacenter.ptg")
    page.evaluate("localStorage.clear()")
    page.goto(link)
    expect(values(page)).to_have_text(["false"])


def test_the_tab_key_reaches_every_pane(page):
    choose(page, "datacenter.ptg")
    page.get_by_role("button", name="Share").focus()
    reached = []
    while "run" not in reached and len(reached) < 60:
        page.keyboard.press("Tab")
        reached.append(
            page.evaluate("document.activeElement.id || document.activeElement.ariaLabel")
        )
    wanted = ["files", "open", "Program", "racks", "view-template", "canvas", "query", "run"]
    assert [name for name in dict.fromkeys(reached) if name in wanted] == wanted
