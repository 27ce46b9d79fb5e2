"""The demo, as the README starts it, from the notice to the refunds."""

import json
from hashlib import sha256

import pytest
from playwright.sync_api import expect

from daugia.cli import main
from daugia.demo.load import PASSWORD
from daugia.language import say
from tests.journeys.visitor import chosen
from tests.support.conduct import PNG
from tests.support.servers import serving

pytestmark = pytest.mark.browser
CONSOLE = "/console/auctions/seafood"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served") / "demo", "--demo") as served:
        yield served


def register(investor):
    investor.open("/").follow("Công ty Cổ phần Thủy sản Mẫu").sees(say("common.demo", "vi"), "body")
    investor.page.locator('main a[href^="/register/seafood"]').first.click()
    investor.send(quantity="1.000", kind="individual", residence="domestic")
    investor.fill({"address": "12 Phố Mẫu, Hà Nội", "phone": "+84 912 345 678", "email": "hoa@example.com"})
    investor.send(name="Nguyễn Thị Hòa", identity_number="0011 9000")
    investor.inspect("register-refused").sees("12 chữ số", ".error-summary")
    expect(investor.page.locator("#name")).to_have_value("Nguyễn Thị Hòa")
    investor.send(identity_number="001 190 004 321")
    account = {
        "refund_bank": "Vietcombank",
        "refund_account": "0012 345 678",
        "refund_holder": "NGUYEN THI HOA",
    }
    investor.inspect("register-account").send(**account)
    investor.inspect("register-check").sees("0912345678").sees("0012345678")
    consents = dict.fromkeys(("declaration", "consent_auction", "consent_sensitive"), True)
    investor.send(papers_identity=chosen("cccd.png", PNG), **consents).inspect("investor-to-pay")
    return investor.text("#code"), investor.text("#amount").split()[0]


def test_an_auction_runs_from_its_notice_to_its_refunds(demo, visit, tmp_path):
    investor, guide = visit(demo.url), visit(demo.url)
    desk, cashier, operator, approver = (
        visit(demo.url).sign_in(role, PASSWORD) for role in ("desk", "cashier", "operator", "approver")
    )

    def skip_ahead():
        guide.open("/demo/skip/seafood").send()

    guide.open("/demo").inspect("demo")
    code, deposit = register(investor)

    desk.inspect("console-home").follow("Công ty Cổ phần Thủy sản Mẫu").inspect("overview")
    desk.open(f"{CONSOLE}/registrations").find(q="nguyen thi hoa").inspect("registrations").follow(code)
    desk.inspect("case").press("accept")
    cashier.open(f"{CONSOLE}/registrations/{code}").follow("record_money").send(amount=deposit).confirm()
    cashier.sees(deposit, "main table")

    desk.open(f"{CONSOLE}/ballots").inspect("ballots").follow("print_ballots").send()
    expect(desk.page.locator("#finished")).to_be_visible()
    assert desk.inspect("task").download('a[href$="/files/1"]')["buffer"].startswith(b"%PDF")
    skip_ahead()
    desk.open(CONSOLE).page.locator('a[href$="/publish-totals"]').click()
    desk.inspect("review-totals").confirm().open(f"{CONSOLE}/envelopes").inspect("envelope").send(
        serial=f"{code}-1"
    )
    investor.page.reload()
    investor.sees(f"{code}-1").inspect("investor-waiting")

    operator.open(f"{CONSOLE}/upload")
    expect(operator.page.locator("input[type=file]")).to_have_count(0)
    skip_ahead()
    ballots = operator.open(f"{CONSOLE}/day").inspect("day").download('a[href^="/demo/ballots"]')
    slips = f"Mã số NĐT,Giá đặt mua,Khối lượng đặt mua\n{code},1O500,1000\n9999,20000,100\n"
    operator.follow("upload_ballots").send(file=chosen("phieu.csv", slips.encode()))
    operator.inspect("upload-refused").sees("dòng 2", ".error-summary").sees("dòng 3", ".error-summary")
    operator.send(file=ballots).inspect("preview-blocked").sees("Chưa", "#blockers")
    for doubt in operator.page.locator('[name="doubts"]').all():
        doubt.check()
    operator.press("look_again")
    assert guide.page.request.get("/auctions/seafood/results.json").status == 404

    fingerprint = approver.open(f"{CONSOLE}/preview").inspect("preview").text("#fingerprint")
    approver.follow("publish_result").inspect("publish").send().inspect("day-published")
    for _ in range(100):
        if guide.page.request.get("/auctions/seafood/results/").ok:
            break
        guide.page.wait_for_timeout(300)
    guide.open("/auctions/seafood/results/").sees(fingerprint)
    public = guide.page.request.get("/auctions/seafood/results.json").text()
    assert json.loads(public)["summary"]["winners"] == 4
    assert code not in public and "Nguyễn Thị Hòa" not in guide.text("body")

    record = approver.download('a[href$="/records/1"]')["buffer"]
    (tmp_path / "record.json").write_bytes(record)
    assert sha256(record).hexdigest() == fingerprint and main(["verify", str(tmp_path / "record.json")]) == 0

    investor.page.reload()
    due = investor.inspect("investor-won").text("#amount").split()[0]
    assert investor.download('a[href$="/notice.pdf"]')["buffer"].startswith(b"%PDF")
    cashier.open(f"{CONSOLE}/registrations/{code}/money").send(amount=due).confirm()
    skip_ahead()
    cashier.open(f"{CONSOLE}/settlement").follow("settle_auction").inspect("review-settle").confirm()
    investor.page.reload()
    expect(investor.inspect("investor-settled").page.locator("#pay")).to_have_count(0)

    log = demo.log.read_text()
    assert '"route": "register"' in log and "failed" not in log
    assert not any(
        private in log for private in ("Hòa", "001190004321", investor.page.url.split("/")[-1][:20])
    )


def test_a_form_that_would_be_refused_is_not_offered(demo, visit):
    investor = visit(demo.url, language="en", scripts=False)
    investor.open("/register/pharma").sees("opens")
    expect(investor.page.locator("main form")).to_have_count(0)
    assert PASSWORD in demo.greeting and f"{demo.url}/demo" in demo.greeting
