from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from core import __version__
from core.jobs import services
from core.jobs.celery import broker_answers
from core.web.requests import Request, back


@require_safe
def progress(request: Request, job_id: int) -> HttpResponse:
    job = services.job_for(request.user, job_id)
    if not request.htmx:  # as after signing in again: it is only a part of a page
        return redirect("home")
    return render(request, "core/job.html", {"job": job, "polled": True})


@require_POST
def retry(request: Request, job_id: int) -> HttpResponse:
    services.retry(user=request.user, job_id=job_id)
    return back(request)


@require_POST
def cancel(request: Request, job_id: int) -> HttpResponse:
    services.cancel(user=request.user, job_id=job_id)
    return back(request)


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Without worker or broker the pages still serve, so that is 503 only for a monitor that asks with ?strict."""
    try:
        queues = services.served_queues()
    except DatabaseError:
        return JsonResponse({"status": "down", "database": False, "version": __version__}, status=503)
    parts = {"database": True, "broker": broker_answers(), "worker": all(queues.values())}
    whole = all(parts.values())
    state = {"status": "ok" if whole else "degraded", **parts, "queues": queues}
    return JsonResponse({**state, "version": __version__}, status=200 if whole or "strict" not in request.GET else 503)
