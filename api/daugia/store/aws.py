"""The table in DynamoDB and the files in S3. AWS's errors become ours here."""

import random
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from daugia.lazy import cached_property
from daugia.store import (
    SIGNED_SECONDS,
    TRANSFERS,
    Change,
    Conflict,
    Delete,
    Item,
    Key,
    Page,
    Put,
    Store,
    Throttled,
    Unavailable,
    check_limits,
    check_name,
)
from daugia.store.media import media_type_of

_CONFLICTS = {"ConditionalCheckFailed", "TransactionConflict"}
_THROTTLED_PARTS = {"ThrottlingError", "ProvisionedThroughputExceeded"}
_THROTTLED_CALLS = {
    *("ThrottlingException", "ProvisionedThroughputExceededException", "RequestLimitExceeded"),
    "SlowDown",  # S3's
}
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # at most, in seconds; a request has 29
# Write units a second: what one partition takes, and what a new on-demand table does.
_PARTITION_UNITS, _TABLE_UNITS = 1000, 4000


class DynamoTable:
    """A table whose keys are the strings `pk` and `sk`."""

    def __init__(self, client: Any, name: str) -> None:
        self._client = client
        self._name = name

    def get(self, key: Key) -> Item | None:
        with _our_errors():
            reply = self._client.get_item(TableName=self._name, Key=_key(key), ConsistentRead=True)
        return _item(reply["Item"]) if "Item" in reply else None

    def write(self, changes: Sequence[Change]) -> None:
        check_limits(changes)
        if changes:
            with _our_errors():
                self._transact([self._action(change) for change in changes])

    def page(
        self,
        partition: str,
        *,
        prefix: str = "",
        after: str | None = None,
        limit: int = 500,
        reverse: bool = False,
    ) -> Page:
        condition, values = "pk = :pk", {":pk": {"S": partition}}
        if prefix:
            condition += " AND begins_with(sk, :prefix)"
            values[":prefix"] = {"S": prefix}
        start = {"ExclusiveStartKey": _key(Key(partition, after))} if after else {}
        with _our_errors():
            reply = self._client.query(
                TableName=self._name,
                KeyConditionExpression=condition,
                ExpressionAttributeValues=values,
                ConsistentRead=True,
                ScanIndexForward=not reverse,
                Limit=limit,
                **start,
            )
        last = reply.get("LastEvaluatedKey")
        return Page([_item(item) for item in reply["Items"]], last["sk"]["S"] if last else None)

    def scan(self) -> Iterator[Item]:
        with _our_errors():
            for page in self._client.get_paginator("scan").paginate(
                TableName=self._name, ConsistentRead=True
            ):
                yield from map(_item, page["Items"])

    def scan_is_snapshot(self) -> bool:
        return False

    def _transact(self, actions: list[dict[str, Any]]) -> None:
        """botocore repeats a throttled call, but not a transaction that was cancelled for throttling.
        That one is known to have written nothing, so it is safe to send again."""
        for pause in _PAUSES:
            try:
                self._client.transact_write_items(TransactItems=actions)
                return
            except ClientError as error:
                if not _only_throttled(error):
                    raise
            time.sleep(random.uniform(pause / 2, pause))
        self._client.transact_write_items(TransactItems=actions)

    def _action(self, change: Change) -> dict[str, Any]:
        common: dict[str, Any] = {"TableName": self._name, "ConditionExpression": "attribute_not_exists(pk)"}
        if change.expected:
            common["ConditionExpression"] = "#version = :expected"
            common["ExpressionAttributeNames"] = {"#version": "version"}
            common["ExpressionAttributeValues"] = {":expected": {"N": str(change.expected)}}
        if isinstance(change, Put):
            item = {
                **_key(change.key),
                "version": {"N": str(change.expected + 1)},
                "body": {"S": change.body},
            }
            return {"Put": {**common, "Item": item}}
        return {
            "Delete" if isinstance(change, Delete) else "ConditionCheck": {**common, "Key": _key(change.key)}
        }


class Bucket:
    def __init__(self, client: Any, name: str) -> None:
        self._client = client
        self._name = name

    def put(self, name: str, data: bytes) -> None:
        # Always asked for again, so that a published result is never stale.
        with _our_errors():
            self._client.put_object(
                **self._object(name), Body=data, ContentType=media_type_of(name), CacheControl="no-cache"
            )

    def get(self, name: str) -> bytes | None:
        with _our_errors():
            try:
                return bytes(self._client.get_object(**self._object(name))["Body"].read())
            except self._client.exceptions.NoSuchKey:
                return None

    def exists(self, name: str) -> bool:
        return self.size(name) is not None

    def size(self, name: str) -> int | None:
        with _our_errors():
            try:
                return int(self._client.head_object(**self._object(name))["ContentLength"])
            except ClientError as error:
                if error.response["Error"]["Code"] == "404":
                    return None
                raise

    def can_spare(self, size: int) -> bool:
        return True

    def delete(self, name: str) -> None:
        with _our_errors():
            self._client.delete_object(**self._object(name))

    def names(self, prefix: str = "") -> Iterator[str]:
        with _our_errors():
            for page in self._client.get_paginator("list_objects_v2").paginate(
                Bucket=self._name, Prefix=prefix
            ):
                yield from (entry["Key"] for entry in page.get("Contents", ()))

    @cached_property
    def origin(self) -> str:
        address = urlsplit(self.upload(TRANSFERS, 1, None)[0])
        return f"{address.scheme}://{address.netloc}"

    def upload(self, folder: str, most_bytes: int, then: str | None) -> tuple[str, dict[str, str]]:
        fields = {"success_action_redirect": then} if then else {}
        conditions = [["content-length-range", 1, most_bytes], *([fields] if then else [])]
        with _our_errors():
            form = self._client.generate_presigned_post(
                self._name, folder + "${filename}", fields, conditions, SIGNED_SECONDS
            )
        return form["url"], form["fields"]

    def download(self, name: str, media_type: str, disposition: str) -> str:
        headers = {
            "ResponseContentType": media_type,
            "ResponseContentDisposition": disposition,
            "ResponseCacheControl": "no-store",
        }
        with _our_errors():
            return str(
                self._client.generate_presigned_url(
                    "get_object", self._object(name) | headers, SIGNED_SECONDS
                )
            )

    def _object(self, name: str) -> dict[str, str]:
        check_name(name)
        return {"Bucket": self._name, "Key": name}


def aws_store(table: str, files_bucket: str, site_bucket: str) -> Store:
    # Short waits and few tries, so that a request fails in our words before API Gateway's 29 seconds are up.
    patience = Config(
        connect_timeout=2, read_timeout=8, retries={"mode": "standard", "total_max_attempts": 3}
    )
    # The regional address: the global one redirects in a new bucket's first hours, which fails CORS.
    s3 = boto3.client(
        "s3", config=patience.merge(Config(signature_version="s3v4", s3={"addressing_style": "virtual"}))
    )
    records, files = DynamoTable(boto3.client("dynamodb", config=patience), table), Bucket(s3, files_bucket)
    return Store(records, files, Bucket(s3, site_bucket), files, _seconds_for)


def _seconds_for(changes: Sequence[Change]) -> float:
    """A transaction costs two units for each kilobyte, or part of one, of each item."""
    units = Counter[str]()
    for change in changes:
        size = len(repr(change.key)) + (len(change.body.encode()) if isinstance(change, Put) else 0)
        units[change.key.partition] += 2 * (size // 1024 + 1)
    return max(units.total() / _TABLE_UNITS, max(units.values(), default=0) / _PARTITION_UNITS)


def _reasons(error: ClientError) -> set[str]:
    """Why a transaction was cancelled. A part that was not at fault has the code "None"."""
    return {each.get("Code", "None") for each in error.response.get("CancellationReasons", ())} - {"None"}


def _only_throttled(error: ClientError) -> bool:
    reasons = _reasons(error)
    return bool(reasons) and reasons <= _THROTTLED_PARTS


@contextmanager
def _our_errors() -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        if _CONFLICTS & _reasons(error):
            raise Conflict from None
        code = error.response["Error"]["Code"]
        if code in _THROTTLED_CALLS or _only_throttled(error):
            raise Throttled(", ".join([code, *sorted(_reasons(error))])) from error
        raise Unavailable(code) from error
    except BotoCoreError as error:
        raise Unavailable(type(error).__name__) from error


def _key(key: Key) -> dict[str, Any]:
    return {"pk": {"S": key.partition}, "sk": {"S": key.sort}}


def _item(item: dict[str, Any]) -> Item:
    return Item(Key(item["pk"]["S"], item["sk"]["S"]), int(item["version"]["N"]), item["body"]["S"])
