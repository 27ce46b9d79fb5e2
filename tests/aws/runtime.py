"""Stands in for Lambda's runtime: `python -I -S runtime.py HANDLER FOLDER...` imports only from the folders.

It reads one event a line, and writes the reply with the AWS calls that it took and the jobs that it ran.
"""

import importlib
import json
import sys
from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace

LARGE = 3  # an auction with more registrations is treated as one of tens of thousands


def main():
    sys.path[:0] = sys.argv[2:]
    replies, sys.stdout = sys.stdout, sys.stderr
    import botocore.handlers

    from daugia.office.auction_day import counted
    from daugia.office.background import housekeeping, jobs
    from daugia.office.reports import big_files
    from daugia.records import reading

    calls, ran, asked = [], [], {}

    def note(params, context, **_):
        context["given"] = {name: value for name, value in params.items() if name != "Body"}

    def record(model, context, **_):  # signing an address comes only as far as `note`
        given = json.loads(json.dumps(context["given"], default=bytes.decode))
        calls.append([model.service_model.service_name, model.name, given])

    botocore.handlers.BUILTIN_HANDLERS += [("provide-client-params", note), ("before-call", record)]
    housekeeping.system_clock = lambda: datetime.fromisoformat(asked["now"])
    open_office = housekeeping.open_office
    big_files.MOST_AT_ONCE = counted.KEPT_ABOVE = LARGE
    reading.REPORT_EVERY = 1
    housekeeping.open_office = lambda *given, **more: replace(open_office(*given, **more), most_at_once=LARGE)

    def noting(run):
        return lambda call, work: (ran.append(work.kind), run(call, work))[1]

    jobs._run, jobs._advance = noting(jobs._run), noting(jobs._advance)
    module, _, name = sys.argv[1].partition(".")
    handler = getattr(importlib.import_module(module), name)
    context = SimpleNamespace(aws_request_id="invocation", get_remaining_time_in_millis=lambda: 900_000)
    for line in sys.stdin:
        asked.update(json.loads(line))
        calls.clear()
        reply = handler(asked["event"], context)
        source = sys.modules["daugia"].__file__
        print(
            json.dumps({"reply": reply, "calls": calls, "ran": ran, "source": source}),
            file=replies,
            flush=True,
        )


if __name__ == "__main__":
    main()
