"""What differs between the stores: how they fail, and what a scan sees."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier
from types import SimpleNamespace

import pytest

from daugia.store import Conflict, Key, Put, Throttled, Unavailable
from daugia.store.aws import aws_store
from daugia.store.folder import local_store
from daugia.store.sqlite import SqliteTable

KEY = Key("kind", "a")


def test_a_sqlite_scan_shows_one_moment_and_holds_up_no_writer(sqlite_store):
    table, keys = sqlite_store.table, [Key("kind", f"{number:02}") for number in range(50)]
    table.write([Put(key, 0, "old") for key in keys])
    scan = table.scan()
    first = next(scan)
    table.write([Put(KEY, 0, "new"), *(Put(key, 1, "new") for key in keys)])
    assert [item.body for item in (first, *scan)] == ["old"] * 50


def test_a_second_opening_of_the_folder_sees_what_the_first_wrote(sqlite_store, tmp_path):
    sqlite_store.table.write([Put(KEY, 0, "{}")])
    sqlite_store.files.put("a/b", b"x")
    second = local_store(tmp_path / "data")
    assert (second.table.get(KEY).body, second.files.get("a/b")) == ("{}", b"x")
    second.table.close()


def test_a_database_that_cannot_be_opened_is_unavailable(tmp_path):
    (tmp_path / "text").write_text("not a database, but long enough to be read as the header of one")
    for path in (tmp_path / "text", tmp_path / "absent" / "records"):
        with pytest.raises(Unavailable):
            SqliteTable(path)


def test_a_file_that_cannot_be_written_is_unavailable_and_leaves_nothing(sqlite_store):
    files = sqlite_store.files
    files.put("a/b", b"x")
    for name in ("a", "a/b/c"):
        with pytest.raises(Unavailable):
            files.put(name, b"y")
    assert [path.name for path in files.root.rglob("*")] == ["a", "b"]


def test_a_missing_table_or_bucket_is_unavailable_not_empty(moto_store):
    store = aws_store("absent", "absent", "absent")
    for use in (
        lambda: store.table.get(KEY),
        lambda: store.table.page("kind"),
        lambda: store.table.write([Put(KEY, 0, "{}")]),
        lambda: list(store.table.scan()),
        lambda: store.files.get("a"),
        lambda: store.files.put("a", b"x"),
        lambda: list(store.files.names()),
    ):
        with pytest.raises(Unavailable):
            use()


@pytest.mark.parametrize(
    ("reasons", "times", "calls", "error"),
    [
        (["None", "ThrottlingError"], 5, 6, None),
        (["ProvisionedThroughputExceeded"], 1, 2, None),
        (["ThrottlingError"], 99, 6, Throttled),
        (["ThrottlingError", "ConditionalCheckFailed"], 1, 1, Conflict),
        (["ThrottlingError", "ValidationError"], 1, 1, Unavailable),
    ],
)
def test_a_cancelled_transaction_is_sent_again_only_if_it_was_throttled(
    moto_store, monkeypatch, reasons, times, calls, error
):
    table, sent, pauses = aws_store("records", "files", "site").table, [], []
    monkeypatch.setattr("daugia.store.aws.time", SimpleNamespace(sleep=pauses.append))
    reply = {
        "Error": {"Code": "TransactionCanceledException"},
        "CancellationReasons": [{"Code": each} for each in reasons],
    }

    def cancel(**_):
        sent.append(1)
        return (SimpleNamespace(status_code=400), reply) if len(sent) <= times else None

    table._client.meta.events.register("before-call.dynamodb.TransactWriteItems", cancel)
    raised = None
    try:
        table.write([Put(KEY, 0, "{}")])
    except (Conflict, Unavailable) as failure:
        raised = type(failure)

    assert (raised, len(sent), table.get(KEY) is None) == (error, calls, error is not None)
    assert len(pauses) == calls - 1 and sum(pauses) < 2


def test_a_bulk_writer_is_paced_by_its_busiest_partition_and_by_the_table(moto_store):
    pace = aws_store("records", "files", "site").pace

    assert pace([Put(Key("one", str(number)), 0, "x" * 1500) for number in range(100)]) == 400 / 1000
    assert pace([Put(Key(str(number), "a"), 0, "{}") for number in range(100)]) == 200 / 4000


def test_more_sqlite_writers_than_share_a_commit_each_get_their_own_answer(sqlite_store):
    table, keys = sqlite_store.table, [Key("many", f"{number % 60:02}") for number in range(120)]
    together = Barrier(len(keys))

    def create(key):
        together.wait()
        try:
            table.write([Put(key, 0, key.sort)])
        except Conflict:
            return None
        if key.sort.endswith("0"):
            with suppress(Unavailable):  # another thread is reading
                table.scrub()
        return table.get(key).body

    with ThreadPoolExecutor(len(keys)) as pool:
        created = sorted(filter(None, pool.map(create, keys)))

    assert created == [key.sort for key in keys[:60]]
