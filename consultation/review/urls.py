from django.urls import include, path

from consultation.review import api as routes
from consultation.review.steps import DECISIONS
from consultation.review.views import pages as views

_case = [
    path("", views.review, name="case"),
    path("draft/submit/", views.submit, name="edit-submit"),
    path("map/", views.case_map, name="case-map"),
    path("working/", views.working, name="case-working"),
    path("inputs/", views.inputs, name="case-inputs"),
    path("changes/", views.what_changed, name="case-changes"),
    path("timeline/", views.timeline, name="case-timeline"),
    path("steps/<slug:action>/", views.step, name="case-step"),
    path("comments/", views.discussion, name="case-comments"),
    path("comments/<int:comment_id>/resolve/", views.settle_comment, {"resolved": True}, name="comment-resolve"),
    path("comments/<int:comment_id>/reopen/", views.settle_comment, {"resolved": False}, name="comment-reopen"),
    path("attachments/", views.attach, name="attach"),
    path("attachments/<int:attachment_id>/", views.attachment, name="attachment"),
    path("attachments/<int:attachment_id>/delete/", views.detach, name="detach"),
]
pages = [
    path("projects/<int:project_id>/", include(_case)),
    path("notifications/", views.notifications, name="notifications"),
]

_project = [
    path("submit/", routes.Submit.as_view(), name="submit"),
    *(path(f"{name}/", routes.step_endpoint(name).as_view(), name=name) for name in DECISIONS),
    path("revisions/", routes.Revisions.as_view(), name="revisions"),
    path("revisions/<int:number>/", routes.RevisionDetail.as_view(), name="revision"),
    path("revisions/<int:number>/checks/", routes.Scrutiny.as_view(), name="revision-checks"),
    path("revisions/<int:number>/changes/", routes.Difference.as_view(), name="revision-changes"),
    path("events/", routes.Events.as_view(), name="events"),
    path("comments/", routes.Comments.as_view(), name="comments"),
    path("comments/<int:comment_id>/resolve/", routes.ResolveComment.as_view(), name="comment-resolve"),
    path("comments/<int:comment_id>/reopen/", routes.ReopenComment.as_view(), name="comment-reopen"),
    path("attachments/", routes.Attachments.as_view(), name="attachments"),
    path("attachments/<int:attachment_id>/", routes.AttachmentDetail.as_view(), name="attachment"),
]
api = [
    path("projects/<int:project_id>/", include(_project)),
    path("notifications/", routes.Notifications.as_view(), name="notifications"),
    path("notifications/read/", routes.ReadNotifications.as_view(), name="notifications-read"),
]
