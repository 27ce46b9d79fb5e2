"""`daugia deploy` against moto, with a template cut down to what moto can create, and against stubs."""

import io
import json
import shlex
import sys
from datetime import UTC, datetime
from types import SimpleNamespace
from zipfile import ZipFile

import boto3
import pytest
from botocore.stub import Stubber

from daugia.cli import main
from daugia.deploying import bundle, parameters, sender
from daugia.deploying.stack import Stack
from daugia.problems import Refused
from daugia.records.auction import Auction
from daugia.store.aws import aws_store
from daugia.store.folder import local_store
from tests.aws import stack
from tests.aws.stack import FIRST_TIME, NAME
from tests.support.conduct import Conductor

CODE_BUCKET = f"daugia-code-{stack.ACCOUNT}-{stack.REGION}"
CERTIFICATE = f"arn:aws:acm:us-east-1:{stack.ACCOUNT}:certificate/0a1b-2c3d"


@pytest.fixture
def package(tmp_path):
    return stack.write_for_moto(tmp_path / "package")


@pytest.fixture
def deploy(account, package, capsys):
    def run(*arguments, status=0):
        capsys.readouterr()
        code = main(["deploy", "--package", str(package), "--lang", "en", *arguments])
        said = capsys.readouterr()
        assert code == status, said.err
        return said.err if status else said.out

    return run


@pytest.fixture
def no_site(monkeypatch):
    monkeypatch.setattr("daugia.cli.deploy.keep_site_current", lambda office: None)


def store():
    return aws_store(*(stack.outputs()[name] for name in ("Table", "FilesBucket", "SiteBucket")))


def uploads():
    return {each["Key"] for each in boto3.client("s3").list_objects_v2(Bucket=CODE_BUCKET)["Contents"]}


def test_a_first_deployment_publishes_the_site_and_prints_a_command_that_works(deploy, monkeypatch):
    said = deploy(*FIRST_TIME, "--name", "Sàn Mẫu")

    assert "Sàn Mẫu" in store().public.get("index.html").decode()
    assert f"https://{stack.HOST}/".encode() in store().public.get("sitemap.xml")
    assert "alarms@example.com" in said and "production access" in said and "CNAME dkim.test" in said
    program, *command = shlex.split(said.splitlines()[-1].replace("USERNAME", "first"))
    monkeypatch.setattr("sys.stdin", io.StringIO("a long enough pass phrase\n"))
    assert (program, main(command)) == ("daugia", 0)
    assert "first administrator" not in deploy()


def test_an_update_remembers_the_settings_and_gives_new_code_a_new_key(deploy, package, no_site):
    deploy(*FIRST_TIME, "--recovery-days", "30")
    before, first = Stack(NAME).current(), uploads()
    (package / "deployment.zip").write_bytes(b"a later version")

    said = deploy("--domain", "daugia.example.com", "--certificate", CERTIFICATE)

    after = Stack(NAME).current()
    assert uploads() - first == {after.parameters["CodeKey"]}
    assert after.parameters["RecoveryDays"] == "30" and after.outputs == before.outputs
    assert "daugia.example.com CNAME edge.test" in said and "production access" not in said


def test_the_stack_may_not_replace_or_drop_the_data(deploy, no_site):
    deploy(*FIRST_TIME)

    policy = json.loads(boto3.client("cloudformation").get_stack_policy(StackName=NAME)["StackPolicyBody"])
    (denied,) = (each["Resource"] for each in policy["Statement"] if each["Effect"] == "Deny")
    kinds = {stack.template()["Resources"][name.split("/")[1]]["Type"] for name in denied}
    assert kinds == {"AWS::DynamoDB::Table", "AWS::S3::Bucket"}


@pytest.mark.parametrize("encrypted", [False, True])
def test_a_backup_from_one_machine_fills_a_new_stack_and_no_other(
    deploy, tmp_path, no_site, capsys, encrypted
):
    Conductor(local_store(tmp_path / "data")).announce()
    backup, key = str(tmp_path / "all.zip"), str(tmp_path / "key.txt")
    assert main(["backup", key, "--new-key"]) == 0
    locking = ["--encrypt-to", capsys.readouterr().out.split()[-1]] * encrypted
    assert main(["backup", backup, "--data", str(tmp_path / "data"), *locking]) == 0
    restoring = ["--restore", backup, *["--key-file", key] * encrypted]
    if encrypted:
        deploy(*FIRST_TIME, "--restore", backup, status=2)
        assert boto3.client("cloudformation").list_stacks()["StackSummaries"] == []

    said = deploy(*FIRST_TIME, *restoring)

    assert [each.id for each in Auction.each(store().table)] == ["brickworks"]
    assert f"https://{stack.HOST}/console" in said
    held = list(store().table.scan())
    deploy(*restoring, status=2)
    assert list(store().table.scan()) == held


def test_the_senders_domain_is_verified_unless_ses_knows_it_from_elsewhere(account):
    def domain(before):
        return parameters.complete(stack.PARAMETERS, before)["MailDomain"]

    assert domain({}) == "example.com"
    boto3.client("ses").verify_domain_identity(Domain="example.com")
    assert (domain({}), domain({"MailDomain": "example.com"})) == ("", "example.com")


def test_a_verified_domain_covers_those_below_it(account):
    boto3.client("ses").verify_domain_identity(Domain="example.com")

    assert sender.domain_to_verify("desk@mail.example.com", None) == ""


def test_an_address_that_was_never_confirmed_does_not_stand_in_for_its_domain(monkeypatch):
    monkeypatch.setattr(sender, "_statuses", lambda address: {address: "Pending"})

    assert sender.domain_to_verify(stack.SENDER, None) == "example.com"


def test_a_domain_that_ses_knows_but_has_not_verified_gets_its_records_printed(deploy, no_site):
    """moto verifies at once, so these replies are written out."""
    status = {"VerificationStatus": "Pending"}
    replies = {
        "GetIdentityVerificationAttributes": {"VerificationAttributes": {"example.com": status}},
        "GetEmailIdentity": {"DkimAttributes": {"Tokens": ["a1", "b2"], "SigningHostedZone": "dkim.test"}},
    }

    def reply(model, **_):
        return (SimpleNamespace(status_code=200), replies[model.name]) if model.name in replies else None

    events = boto3._get_default_session().events
    events.register("before-call", reply)
    try:
        said = deploy(*FIRST_TIME)
        status["VerificationStatus"] = "Success"
        later = deploy("--recovery-days", "7")
    finally:
        events.unregister("before-call", reply)

    assert "b2._domainkey.example.com CNAME b2.dkim.test" in said and "no mail can be sent" in said
    assert "CNAME" not in later and "no mail can be sent" not in later


def test_the_name_of_a_deleted_stack_is_refused_before_anything_is_built(account, monkeypatch, capsys):
    known = {"AWS::StackName": NAME, "AWS::AccountId": stack.ACCOUNT, "AWS::Region": stack.REGION}
    left = stack.resolve(stack.properties("FilesBucket")["BucketName"], known)
    s3 = boto3.client("s3")
    s3.create_bucket(Bucket=left, CreateBucketConfiguration={"LocationConstraint": stack.REGION})
    monkeypatch.setattr("daugia.cli.deploy.build", lambda *given: pytest.fail("built"))

    assert main(["deploy", "--lang", "en", *FIRST_TIME]) == 2

    assert f"the bucket {left} exists" in capsys.readouterr().err
    assert [each["Name"] for each in s3.list_buckets()["Buckets"]] == [left]


def test_every_parameter_of_the_template_can_be_set():
    assert {*parameters.OPTIONS, "CodeBucket", "CodeKey", "MailDomain"} == stack.template()[
        "Parameters"
    ].keys()


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ([], "--mail-from: There is no stack"),
        ([*FIRST_TIME, "--stack", "Đấu giá"], "--stack: Use at most 24"),
        ([*FIRST_TIME, "--mail-from", "Desk <a@example.com>"], "--mail-from: Give one email address"),
        ([*FIRST_TIME, "--domain", "https://example.com"], "--domain: Give a host name"),
        ([*FIRST_TIME, "--domain", "example.com"], "Give both --domain and --certificate"),
        ([*FIRST_TIME, "--certificate", CERTIFICATE.replace("us-east-1", stack.REGION)], "in us-east-1"),
        ([*FIRST_TIME, "--recovery-days", "36"], "from 1 to 35"),
        ([*FIRST_TIME, "--requests-per-second", "0"], "from 1 to 9999"),
        ([*FIRST_TIME, "--submissions-per-hour", "1.5"], "or 0 for no limit"),
        ([*FIRST_TIME, "--package", "nowhere"], "daugia package --out nowhere"),
        ([*FIRST_TIME, "--restore", "nothing.zip"], "nothing.zip: cannot be opened"),
    ],
)
def test_bad_options_are_refused_before_anything_is_made(deploy, arguments, advice):
    assert advice in deploy(*arguments, status=2)
    assert boto3.client("s3").list_buckets()["Buckets"] == []


def test_a_missing_region_is_explained(deploy, monkeypatch, capsys):
    monkeypatch.delenv("AWS_DEFAULT_REGION")
    monkeypatch.setattr(boto3, "DEFAULT_SESSION", None)

    assert "AWS_DEFAULT_REGION" in deploy(*FIRST_TIME, status=2)
    assert main(["rebuild", "--table", "a", "--files-bucket", "b", "--site-bucket", "c"]) == 2
    assert "AWS_DEFAULT_REGION" in capsys.readouterr().err


@pytest.fixture
def stubbed(account, monkeypatch):
    """moto's stacks finish at once and never fail, so these replies are written out."""
    monkeypatch.setattr("daugia.deploying.stack._POLL_SECONDS", 0)
    ours = Stack(NAME)
    with Stubber(ours._formation) as stub:
        yield ours, stub
        stub.assert_no_pending_responses()


def status(stub, value, *events):
    common, now = {"StackName": NAME, "StackId": "id"}, datetime.now(UTC)
    stub.add_response("describe_stacks", {"Stacks": [common | {"StackStatus": value, "CreationTime": now}]})
    listed = [
        common
        | {"EventId": str(number), "Timestamp": now, "LogicalResourceId": name, "ResourceStatus": state}
        | {"ResourceStatusReason": reason}
        for number, (name, state, reason) in enumerate(events)
    ]
    if events:
        stub.add_response("describe_stack_events", {"StackEvents": listed[::-1]})


def test_a_failed_update_names_its_own_first_cause(stubbed, package):
    ours, stub = stubbed
    old = ("Table", "UPDATE_FAILED", "last month's trouble")
    cause, effect = (
        ("Distribution", "UPDATE_FAILED", "bad certificate"),
        ("Worker", "UPDATE_FAILED", "cancelled"),
    )
    status(stub, "UPDATE_ROLLBACK_COMPLETE", old)
    stub.add_response("update_stack", {"StackId": "id"})
    status(stub, "UPDATE_IN_PROGRESS", old, cause)
    status(stub, "UPDATE_ROLLBACK_COMPLETE", old, cause, effect)
    told = []

    with pytest.raises(Refused) as refusal:
        ours.apply(package, stack.PARAMETERS, told.append)

    assert refusal.value.problems[0].values["reason"] == "Distribution: bad certificate"
    assert told == ["Distribution UPDATE_FAILED", "Worker UPDATE_FAILED"]


def test_a_failed_creation_is_explained_though_its_stack_is_gone(stubbed, package):
    ours, stub = stubbed
    stub.add_client_error("describe_stacks", "ValidationError", f"Stack with id {NAME} does not exist")
    stub.add_response("create_stack", {"StackId": "id"})
    status(stub, "DELETE_COMPLETE", ("Worker", "CREATE_FAILED", "too much memory"))

    with pytest.raises(Refused) as refusal:
        ours.apply(package, stack.PARAMETERS, print)

    assert refusal.value.problems[0].values["reason"] == "Worker: too much memory"


def test_an_update_that_changes_nothing_is_no_failure(stubbed, package):
    ours, stub = stubbed
    status(stub, "CREATE_COMPLETE", (NAME, "CREATE_COMPLETE", ""))
    stub.add_client_error("update_stack", "ValidationError", "No updates are to be performed.")

    assert ours.apply(package, stack.PARAMETERS, print).outputs == {}


@pytest.mark.parametrize(("state", "code"), [("UPDATE_IN_PROGRESS", "busy"), ("ROLLBACK_COMPLETE", "stuck")])
def test_a_stack_that_cannot_be_updated_is_left_alone(stubbed, state, code):
    ours, stub = stubbed
    status(stub, state)

    with pytest.raises(Refused, match=f"deploy.{code}"):
        ours.current()


def test_the_same_files_zip_to_the_same_bytes_and_anyone_can_read_them(tmp_path):
    for name, mode in (("one", 0o600), ("two", 0o755)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "app.py").write_text("app = 1")
        (tmp_path / name / "app.py").chmod(mode)
        bundle.compile_bytecode(tmp_path / name, sys.executable)
        bundle.write_zip(tmp_path / name, tmp_path / f"{name}.zip")

    assert (tmp_path / "one.zip").read_bytes() == (tmp_path / "two.zip").read_bytes()
    assert [each.external_attr >> 16 & 0o777 for each in ZipFile(tmp_path / "one.zip").infolist()] == [
        0o644
    ] * 2


def test_a_package_over_lambdas_limit_is_not_written(package, tmp_path, monkeypatch):
    monkeypatch.setattr(bundle, "MOST_BYTES", 10)

    with pytest.raises(Refused, match=r"deploy\.too_big"):
        bundle.write_zip(package, tmp_path / "big.zip")

    assert not list(tmp_path.glob("big.*"))
