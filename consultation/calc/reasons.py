"""A warning needs the consultant's written reason, which the reviewer sees."""

from collections.abc import Iterable, Mapping

from consultation.calc.paths import place_of
from consultation.calc.plan import Plan
from core.calc.findings import Finding, error
from core.calc.text import Text


def reason_key(finding: Finding) -> str:
    return f"{finding.code}@{finding.path}"


def lasting_key(finding: Finding, plan: Plan) -> str:
    """Return a key that names the item by id, so that a reason stays with it when other rows are removed."""
    stage, part, position, rest = place_of(finding.path)
    if position is None or part == "land":
        return reason_key(finding)
    return f"{finding.code}@{stage}.{part}(id={getattr(getattr(plan, stage), part)[position].id}).{rest}"


def warnings_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "warning"]


def match_reasons(
    findings: Iterable[Finding], given: Mapping[str, str], plan: Plan
) -> tuple[dict[str, str], list[Finding]]:
    """The reason for each warning by its `code@path`, and an error for each that has none.

    A reason under the bare code serves every warning of that code.
    """
    reasons, missing = {}, []
    message = Text(
        "The warning ‘{code}’ needs a written reason: {warning}",
        "경고(‘{code}’)에 대한 사유를 적어야 합니다: {warning}",
    )
    for finding in warnings_in(findings):
        if text := given.get(reason_key(finding)) or given.get(finding.code) or given.get(lasting_key(finding, plan)):
            reasons[reason_key(finding)] = text
        else:
            missing += [
                error("reason_needed", finding.path, message, code=finding.code, warning=finding.message),
                finding,
            ]
    return reasons, missing
