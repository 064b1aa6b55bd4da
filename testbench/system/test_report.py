"""`platter report`: the page and its figures."""

import gzip
import json
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

CHARTS = ["dirty-ratio", "hit-cycles", "hit-ratio", "prefetch", "response-time", "time-spent"]
BARE = {"format_version": 1, "response_ms": {"mean": 1.5}}  # it has no chart to draw
SVG = "{http://www.w3.org/2000/svg}"


class Page(HTMLParser):
    """The tags that a page uses, and the rows of each section's table."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.sections, self.cell = set(), [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag in ("section", "details"):
            self.sections.append([])
        elif tag == "tr":
            self.sections[-1].append([])
        elif tag in ("td", "th"):
            self.cell = ""

    def handle_data(self, data):
        if self.cell is not None:
            self.cell += data

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.sections[-1][-1].append(self.cell)
            self.cell = None


def texts(path):
    drawn = ElementTree.parse(path).iter(f"{SVG}text")
    return ["".join(text.itertext()).strip() for text in drawn]


@pytest.fixture(scope="module")
def results(platter):
    run = ["run", "synthetic:desktop", "--engine=model", "--preset=textbook", "-s"]
    return {name: platter.json(*run, f"cache.policy={name}") for name in ("lru", "lfu")}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, results):
    monkeypatch.chdir(tmp_path)
    for name, result in results.items():
        Path(f"{name}.json").write_text(json.dumps(result))


def test_the_page_stands_alone_and_has_the_runs_figures(platter, results):
    platter("report", "lru.json", "lfu.json", "--svg", "figures")
    html = Path("report.html").read_text()
    assert html.count("<svg") == len(CHARTS)
    assert not re.findall(r"<script|<link|<img|src=|href=[\"'](?!#)|url\((?!#)", html)
    summary, *_, differences, common, figures = Page(html).sections
    for row, (name, result) in zip(summary[1:], results.items(), strict=True):
        assert (row[0], row[3]) == (name, f"{result['response_ms']['mean']:.3f}")
    assert differences[1:] == [["cache.policy", "lru", "lfu"]]
    assert ["cache.pages", "512"] in common
    assert ["read_hits", *(str(result["read_hits"]) for result in results.values())] in figures

    assert sorted(path.stem for path in Path("figures").iterdir()) == CHARTS
    for chart in CHARTS:
        assert {"lru", "lfu"} <= set(texts(f"figures/{chart}.svg"))


def test_bars_are_as_long_as_their_figures(platter, results):
    result = results["lru"] | {"prefetch": {"used_sectors": 6000, "wasted_sectors": 2000}}
    platter("report", "-", "--svg", ".", input=json.dumps(result))
    lengths = {}
    for bar in ElementTree.parse("prefetch.svg").iter(f"{SVG}polygon"):
        xs = [float(point.split(",")[0]) for point in bar.get("points").split()]
        lengths[bar.get("fill")] = max(xs) - min(xs)  # after the legend's sample of that colour
    used, wasted = lengths.values()
    assert used / wasted == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize(
    "name",
    [
        "<script>alert(1)</script> &amp;",
        "`touch made` @x \"; !touch made #'\\",
        "100%d_{a}^b $1 \\101 café 日本",
        "a]]>b <![CDATA[ ]]]>",
    ],
)
def test_names_stay_text(platter, results, name):
    Path("odd.json").write_text(json.dumps(results["lfu"] | {"trace": name, name: name}))
    platter("report", "odd.json", "lru.json", "--label", name, "--title", name, "--svg", ".")
    page = Page(Path("report.html").read_text())
    assert "script" not in page.tags
    assert page.sections[0][1][0] == name
    assert ["trace", name, "synthetic:desktop"] in page.sections[-3]
    assert name in texts("response-time.svg")
    assert name in texts("time-spent.svg")
    assert not Path("made").exists()


def test_a_file_name_that_is_not_text_still_gives_valid_figures(platter):
    name = "a\nb\udcff" + "é" * 60 + ".json"
    Path("lru.json").rename(name)
    platter("report", name, "--svg", ".")
    assert "a?b?" + "é" * 18 + "…" + "é" * 21 in texts("time-spent.svg")


def test_a_sweep_stands_for_its_points(platter):
    varied = ["--vary=cache.pages=64,128", "--vary=prefetch.enabled=on,off"]
    Path("t.trace").write_text("0.0 0 64 8 1\n50.0 0 64 8 1\n")
    platter("sweep", "t.trace", "--engine=model", *varied)
    summary = Page(platter("report", "sweep.csv", "-o", "-").stdout).sections[0]
    assert [row[0] for row in summary[1:3]] == ["pages=64, prefetch=on", "pages=64, prefetch=off"]
    assert len(summary) == 5


def test_a_result_with_little_in_it_still_has_a_page(platter):
    result = {"format_version": 1, "response_ms": {"mean": None}, "detail": [3], "config": [1]}
    done = platter("report", "-", "-o", "-", input=json.dumps(result))
    assert done.stdout.count('class="empty"') == len(CHARTS)


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ('{\n"format_version": 1,\n"requ', "bad.json:3"),
        ('{"format_version": 1, "command": "trace"}', "platter run --json"),
        ('{"format_version": 99, "response_ms": {}}', "later release"),
    ],
)
def test_a_bad_result_leaves_the_old_page(platter, content, hint):
    Path("bad.json").write_text(content)
    Path("report.html").write_text("old")
    assert hint in platter.error("report", "lru.json", "bad.json")
    assert Path("report.html").read_text() == "old"


def test_other_mistakes_are_explained(platter):
    assert "absent.json" in platter.error("report", "absent.json")
    assert "overwrite" in platter.error("report", "lru.json", "-o", "./lru.json")
    assert "cannot write" in platter.error("report", "lru.json", "-o", "absent/page.html")
    assert "more labels" in platter.error("report", "lru.json", "--label=a", "--label=b")
    assert "gnuplot" in platter.error("report", "lru.json", env={"PATH": "/nowhere"})


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-8-sig", "gzip"])
def test_a_result_is_read_however_it_was_saved(platter, encoding):
    text = json.dumps(BARE | {"trace": "café"}, indent=1, ensure_ascii=False)
    text = text.replace("\n", "\r\n")
    expected = platter("report", "-", "-o", "-", "--label=lru", input=text).stdout
    saved = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    Path("lru.json").write_bytes(saved)
    assert platter("report", "lru.json", "-o", "-").stdout == expected


def test_a_thousand_results_fit(platter, results):
    names = [f"{number}.json" for number in range(1000)]
    for name in names:
        policy = "lfu" if name == names[-1] else "lru"
        config = dict(list(results[policy]["config"].items())[:20]) | {"cache.policy": policy}
        Path(name).write_text(json.dumps(BARE | {"config": config}))
    differences = Page(platter("report", *names, "-o", "-").stdout).sections[-3]
    assert differences[-1] == ["cache.policy", *["lru"] * 999, "lfu"]


def warnings_in(platter, *results):
    html = platter("report", *results, "-o", "-").stdout
    section = re.search(r'id="warnings".*?</section>', html, re.DOTALL)
    return section[0] if section else ""


@pytest.mark.parametrize("of_first_release", [False, True])
def test_warnings_travel_into_the_page(platter, of_first_release):
    rows = "".join(f"{i / 100} 0 {i * 7919 % 1000 * 100001} 8 1\n" for i in range(1000))
    result = platter.json("run", "-", "--engine=model", "--skip-bad", input=rows + "junk\n")
    assert len(result["warnings"]) == 2
    if of_first_release:
        del result["warnings"]
    Path("late.json").write_text(json.dumps(result))
    warnings = warnings_in(platter, "lru.json", "late.json")
    assert "late:" in warnings and "lru:" not in warnings
    assert "backlog" in warnings and "bad lines skipped: 1" in warnings
    assert warnings_in(platter, "lru.json") == ""


def test_warnings_stay_text(platter):
    Path("odd.json").write_text(json.dumps(BARE | {"warnings": ["<script>", 3]}))
    assert "&#60;script&#62;" in warnings_in(platter, "odd.json")


def test_a_sweeps_missing_points_are_a_warning(platter):
    Path("t.trace").write_text("0.0 0 64 8 1\n50.0 0 64 8 1\n")
    platter("sweep", "t.trace", "--engine=model", "--vary=drive=flash,absent", status=1)
    assert "have not run: 1" in warnings_in(platter, "sweep.csv")


def drawn_curves(path):
    """The corners of each curve, in the picture's own coordinates."""
    paths = [each for each in ElementTree.parse(path).iter(f"{SVG}path") if each.get("stroke")]
    coloured = [each for each in paths if len(set(re.findall(r"\d+", each.get("stroke")))) > 1]
    pairs = [re.findall(r"([\d.]+),([\d.]+)", each.get("d")) for each in coloured]
    return [[(float(x), float(y)) for x, y in curve] for curve in pairs]


def test_a_sweep_is_plotted_against_what_it_varied(platter):
    varied = ["--vary=cache.page_size=16KiB,4KiB,8KiB", "--vary=cache.policy=lru,arc"]
    platter("sweep", "synthetic:zipf,requests=50", "--engine=model", "-j1", *varied)
    for path in Path("sweep.csv.points").glob("????????????????.json"):
        result = json.loads(path.read_text())
        result["response_ms"]["mean"] = int(result["config"]["cache.page_size"].strip("KiB "))
        path.write_text(json.dumps(result))
    platter("report", "sweep.csv", "--svg", ".")

    words = texts("mean-by-cache.page_size.svg")
    assert [word for word in words if "KiB" in word] == ["4KiB", "8KiB", "16KiB"]
    assert {"cache.page_size", "policy=lru", "policy=arc"} <= set(words)
    (x4, y4), (x8, y8), (x16, y16) = drawn_curves("mean-by-cache.page_size.svg")[0][-3:]
    assert (x16 - x8) / (x8 - x4) == pytest.approx(2, rel=0.01)
    assert (y16 - y8) / (y8 - y4) == pytest.approx(2, rel=0.01)
    assert {"lru", "arc", "page_size=4KiB"} <= set(texts("p99-by-cache.policy.svg"))


def test_the_slowest_hit_in_a_million_is_on_the_chart(platter, results):
    result = results["lru"] | {
        "hit_cycles": {"max": 400},
        "detail": {"hit_cycles": {"cycles": [8, 255], "count": [999999, 1]}},
    }
    platter("report", "-", "--svg", ".", input=json.dumps(result))
    ((start, quick, *_, slowest),) = drawn_curves("hit-cycles.svg")
    assert (slowest[0] - start[0]) / (quick[0] - start[0]) == pytest.approx(400 / 8, rel=0.01)
    assert "0.0001" in texts("hit-cycles.svg")
