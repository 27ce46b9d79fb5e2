"""An application to be let into a lot sale."""

from datetime import datetime
from typing import Literal

from daugia.records.base import Part
from daugia.records.people import LinkHolder
from daugia.records.registration import Bounce

Stage = Literal["submitted", "more_needed", "accepted", "refused"]


class Step(Part):
    stage: Stage
    at: datetime
    text: str = ""  # what is asked for, or the reason for the decision


class Application(LinkHolder):
    KIND = "application"

    steps: tuple[Step, ...]
    registration: str | None = None
    bounce: Bounce | None = None

    @property
    def stage(self) -> Stage:
        return self.steps[-1].stage
