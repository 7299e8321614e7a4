"""Rulebooks. An item's address is its path in the rulebook, such as `facilities.wet_pond.tables.efficiency`."""

from datetime import datetime
from typing import Any

from pydantic import Field, RootModel
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, reply
from core.calc.references import Clause, Trust, reference
from core.calc.text import Text
from core.models import Role
from core.versions import version_of
from loads.calc.authority import edits
from loads.calc.authority.differences import FigureDifference
from loads.calc.authority.items import Item, items, label_of
from loads.calc.authority.trials import RulebookTrial
from loads.registers import publishing
from loads.registers.rulebooks import Book, State, book_for, books_for


class RulebookOut(Out):
    name: str
    title: Text
    state: State
    copied_from: str | None
    published_at: datetime | None
    version: str


class RulebookDetailOut(RulebookOut):
    differences: list[FigureDifference] = Field(description="From the rulebook that it was copied from")
    gained: list[str] = Field(description="What later releases added to it, from the shipped rulebook")


class RulebookItemOut(Out):
    address: str
    label: Text
    unit: str
    figures: dict[str, Any] = Field(description="`value`; `min`, `max` and `usual`; `rows`; or `classes`")
    source: Clause
    source_title: Text
    standing: Trust
    version: str


class RulebookFault(Out):
    code: str
    path: str
    message: Text


class RulebookVerdictOut(Out):
    faults: list[RulebookFault] = Field(description="Any one stops the publishing")
    trials: list[RulebookTrial]


class RulebookItemChange(RootModel[edits.ConstantChange | edits.LimitChange | edits.TableChange | edits.LandChange]):
    """Whichever fits the item."""


def _book(book: Book, out: type[RulebookOut] = RulebookDetailOut) -> RulebookOut:
    copied_from, published_at = book.base and book.base.name, book.row and book.row.published_at
    return out.of(book, copied_from=copied_from, published_at=published_at)


def _item(book: Book, address: str, item: Item) -> RulebookItemOut:
    content, cited = item.model_dump(mode="json"), reference(item.source.reference)
    return RulebookItemOut(
        address=address,
        label=label_of(book.rulebook, address),
        unit=content.get("unit", "kg/km²/day"),
        figures={key: part for key, part in content.items() if key not in ("label", "unit", "source")},
        source=item.source,
        source_title=cited.title,
        standing=cited.trust,
        version=version_of(content),
    )


class Rulebooks(Endpoint):
    @operation("Rulebooks; drafts only for administrators", lists=RulebookOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, books_for(request.user), lambda book: _book(book, RulebookOut))


class OneRulebook(Endpoint):
    @operation("A rulebook, and how it differs from its base", gives=RulebookDetailOut)
    def get(self, request: ApiRequest, rulebook: str) -> Response:
        return reply(_book(book_for(request.user, rulebook)))

    @operation("Rename a draft (administrator)", takes=publishing.RulebookHeading, gives=RulebookDetailOut)
    def put(self, request: ApiRequest, rulebook: str) -> Response:
        publishing.draft_for(request.user, rulebook)
        heading = body(request, publishing.RulebookHeading)
        return reply(_book(publishing.rename_draft(user=request.user, name=rulebook, heading=heading)))

    @operation("Delete a draft (administrator)", status=204)
    def delete(self, request: ApiRequest, rulebook: str) -> Response:
        publishing.delete_draft(user=request.user, name=rulebook)
        return Response(status=204)


class CopyRulebook(Endpoint):
    @operation("Copy to a draft (administrator)", takes=publishing.RulebookHeading, gives=RulebookDetailOut, status=201)
    def post(self, request: ApiRequest, rulebook: str) -> Response:
        request.user.require(Role.ADMIN)
        heading = body(request, publishing.RulebookHeading)
        return reply(_book(publishing.copy_rulebook(user=request.user, name=rulebook, heading=heading)), 201)


class RulebookItems(Endpoint):
    @operation("Every coefficient and limit of a rulebook, with its source", lists=RulebookItemOut)
    def get(self, request: ApiRequest, rulebook: str) -> Response:
        book = book_for(request.user, rulebook)
        return paged(request, list(items(book.rulebook).items()), lambda pair: _item(book, *pair))


class RulebookItem(Endpoint):
    @operation("A rulebook's land table, or one constant, limit or table", gives=RulebookItemOut)
    def get(self, request: ApiRequest, rulebook: str, address: str) -> Response:
        book = book_for(request.user, rulebook)
        return reply(_item(book, address, book.item(address)))

    @operation("Change an item of a draft (administrator)", takes=RulebookItemChange, gives=RulebookItemOut)
    def put(self, request: ApiRequest, rulebook: str, address: str) -> Response:
        item = publishing.draft_for(request.user, rulebook).item(address)
        change = body(request, edits.CHANGES[type(item)])
        book = publishing.change_item(user=request.user, name=rulebook, address=address, change=change)
        return reply(_item(book, address, book.item(address)))

    @operation("Put a draft's item back to that of its base (administrator)", gives=RulebookItemOut)
    def delete(self, request: ApiRequest, rulebook: str, address: str) -> Response:
        book = publishing.change_item(user=request.user, name=rulebook, address=address, change=None)
        return reply(_item(book, address, book.item(address)))


class TryRulebook(Endpoint):
    @operation("Check a draft, and calculate the examples under it (administrator)", gives=RulebookVerdictOut)
    def get(self, request: ApiRequest, rulebook: str) -> Response:
        verdict = publishing.try_draft(publishing.draft_for(request.user, rulebook))
        return reply(RulebookVerdictOut(faults=[RulebookFault.of(f) for f in verdict.findings], trials=verdict.trials))


class PublishRulebook(Endpoint):
    @operation("Publish a draft, for good (administrator)", takes=publishing.Publication, gives=RulebookDetailOut)
    def post(self, request: ApiRequest, rulebook: str) -> Response:
        request.user.require(Role.ADMIN)
        publication = body(request, publishing.Publication)
        return reply(_book(publishing.publish(user=request.user, name=rulebook, publication=publication)))


class RetireRulebook(Endpoint):
    @operation("Retire a published rulebook from new plans (administrator)", gives=RulebookDetailOut)
    def post(self, request: ApiRequest, rulebook: str) -> Response:
        return reply(_book(publishing.set_retired(user=request.user, name=rulebook, retired=True)))


class ReinstateRulebook(Endpoint):
    @operation("Offer a retired rulebook again (administrator)", gives=RulebookDetailOut)
    def post(self, request: ApiRequest, rulebook: str) -> Response:
        return reply(_book(publishing.set_retired(user=request.user, name=rulebook, retired=False)))
