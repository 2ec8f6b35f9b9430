"""What stations are told. Docstrings and descriptions here end up in the OpenAPI document."""

from typing import Annotated

from msgspec import Meta, Struct

from ..engine.model import OrderShare, Route
from .state import Status

_Picked = Annotated[
    list[int | None], Meta(description="For each pick of the claim, the units confirmed, or null.")
]


class ClaimAnswer(Struct, frozen=True):
    """A route that is this station's alone. One that was put back has only its unconfirmed picks."""

    claim_id: str
    route: Route
    picked: _Picked
    lease_seconds: Annotated[float, Meta(description="This long a silence loses the claim.")]
    expired_claim_id: Annotated[
        str | None, Meta(description="The station's previous claim, if it lost that one by silence.")
    ]


class ClaimState(Struct, frozen=True):
    """Where a claim stands."""

    claim_id: str
    status: Status
    remaining: Annotated[int, Meta(description="Picks not confirmed under this claim.")]


class PickAnswer(ClaimState, frozen=True):
    """A pick that is on record."""

    index: int
    quantity: int
    unfilled: Annotated[list[OrderShare], Meta(description="The orders that a short pick leaves unfilled.")]


class ProblemDetails(Struct, frozen=True, omit_defaults=True):
    """Why a request was refused."""

    code: Annotated[str, Meta(description="A fixed word for programs.")]
    detail: Annotated[str, Meta(description="The cause, for people.")]
    picked: _Picked | None = None


class Refusal(Exception):
    def __init__(self, status: int, code: str, detail: str, picked: list[int | None] | None = None) -> None:
        super().__init__(detail)
        self.status = status
        self.problem = ProblemDetails(code, detail, picked)


def unavailable() -> Refusal:
    return Refusal(503, "unavailable", "the dispatcher cannot record anything now: repeat the request")
