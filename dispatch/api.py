"""The requests under /v1. Docstrings and descriptions here end up in the OpenAPI document."""

from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from ..engine.fields import MAX_WHOLE
from ..schemas.documents import route_document
from .answers import ClaimAnswer, ClaimState, PickAnswer, ProblemDetails
from .commit_loop import CommitLoop
from .dispatcher import Dispatcher
from .guard import admit
from .overview import FloorView, ZoneView, floor_view, zone_views
from .state import ShortPick

_REF = "#/components/schemas/{name}"
_ANSWERS = (ClaimAnswer, ClaimState, PickAnswer, ProblemDetails, FloorView)


class ClaimRequest(BaseModel):
    """A free station and its zone."""

    model_config = ConfigDict(strict=True)
    station_id: str = Field(min_length=1, max_length=200, examples=["cart-7"])
    area: str = Field(min_length=1, examples=["regular"])
    floor: int = Field(ge=-MAX_WHOLE, le=MAX_WHOLE, examples=[0])
    wait_seconds: float = Field(0, ge=0, le=60, description="How long to wait if the zone has no route.")


class PickRequest(BaseModel):
    """What was taken at one stop."""

    model_config = ConfigDict(strict=True)
    index: int = Field(ge=0, le=MAX_WHOLE, examples=[0], description="From 0, into the claim's picks.")
    quantity: int = Field(ge=0, le=MAX_WHOLE, examples=[1], description="Too few make a short pick.")


def answer_schemas() -> dict[str, Any]:
    """Answers are msgspec types, which FastAPI cannot describe by itself."""
    return msgspec.json.schema_components(_ANSWERS, ref_template=_REF)[1]


def _documented(answer: Any, meaning: str) -> dict[str, Any]:
    (schema,), _ = msgspec.json.schema_components([answer], ref_template=_REF)
    return {"description": meaning, "content": {"application/json": {"schema": schema}}}


def as_json(answer: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(answer), status, {"cache-control": "no-store"}, "application/json")


async def _commit_loop(request: Request) -> CommitLoop:
    """Every request reaches the state through this, so it checks access."""
    admit(request.headers, request.app.state.token)
    await request.body()  # the size limit stops a request only when its body is read
    dispatcher: Dispatcher = request.app.state.dispatcher
    return await dispatcher.commit_loop()


_OF_CLAIM: dict[int | str, dict[str, Any]] = {
    404: _documented(ProblemDetails, "No such claim, or it ended long ago."),
    410: _documented(
        ProblemDetails, "The claim `expired` or was `released`. `picked` says what is on record."
    ),
}

router = APIRouter(
    prefix="/v1",
    responses={
        401: _documented(ProblemDetails, "The token is missing or wrong."),
        422: _documented(ProblemDetails, "A value is missing or cannot be used; `detail` names it."),
        503: _documented(
            ProblemDetails, "Kafka is out of reach, or the dispatcher is stopping. Repeat the request."
        ),
    },
)


@router.post(
    "/claims",
    tags=["Stations"],
    responses={200: _documented(ClaimAnswer, "The route."), 204: {"description": "The zone has no route."}},
)
async def claim_route(body: ClaimRequest, request: Request) -> Response:
    """The zone's oldest open route, or the station's own open claim if it has one. Safe to repeat."""
    commit_loop = await _commit_loop(request)
    answer = await commit_loop.claim(
        body.station_id, (body.area, body.floor), body.wait_seconds, request.receive
    )
    if answer is None:
        return Response(status_code=204)
    return as_json(msgspec.structs.replace(answer, route=route_document(answer.route)))


@router.post(
    "/claims/{claim_id}/picks",
    tags=["Stations"],
    responses={
        200: _documented(PickAnswer, "The pick is committed."),
        409: _documented(ProblemDetails, "The pick is on record with another quantity."),
        **_OF_CLAIM,
    },
)
async def confirm_pick(claim_id: str, body: PickRequest, request: Request) -> Response:
    """Picks may come in any order, and are safe to repeat. The last one completes the route."""
    commit_loop = await _commit_loop(request)
    return as_json(await commit_loop.act(lambda claims: claims.pick(claim_id, body.index, body.quantity)))


@router.post(
    "/claims/{claim_id}/release",
    tags=["Stations"],
    responses={200: _documented(ClaimState, "The claim has ended."), **_OF_CLAIM},
)
async def release_claim(claim_id: str, request: Request) -> Response:
    """Puts the unconfirmed picks back at the head of the queue. Safe to repeat."""
    commit_loop = await _commit_loop(request)
    return as_json(await commit_loop.act(lambda claims: claims.release(claim_id)))


@router.post(
    "/claims/{claim_id}/heartbeat",
    tags=["Stations"],
    responses={200: _documented(ClaimState, "The claim is open, or completed."), **_OF_CLAIM},
)
async def renew_lease(claim_id: str, request: Request) -> Response:
    """Optional: a pick or a repeated claim renews the lease too."""
    commit_loop = await _commit_loop(request)
    return as_json(await commit_loop.act(lambda claims: claims.renew(claim_id)))


@router.get("/zones", tags=["Floor"], responses={200: _documented(list[ZoneView], "The zones, by name.")})
async def list_zones(request: Request) -> Response:
    """Each zone that has had a route, with its queue."""
    return as_json(zone_views((await _commit_loop(request)).claims))


@router.get("/floor", tags=["Floor"], responses={200: _documented(FloorView, "The floor now.")})
async def view_floor(request: Request) -> Response:
    """Queues, stations, waves and the latest short picks."""
    return as_json(floor_view((await _commit_loop(request)).claims))


@router.get("/short-picks", tags=["Floor"], responses={200: _documented(list[ShortPick], "Oldest first.")})
async def list_short_picks(
    request: Request, after: Annotated[int, Query(description="Only those with a higher `sequence`.")] = 0
) -> Response:
    """The last 1,000 short picks, with the orders that they left unfilled. The progress topic has all."""
    commit_loop = await _commit_loop(request)
    return as_json(
        await commit_loop.act(lambda claims: [s for s in claims.ledger.short_picks if s.sequence > after])
    )
