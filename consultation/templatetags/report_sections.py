from django import template

from consultation.reports.services.snapshots import sections_of

register = template.Library()
register.filter("own_sections", sections_of)
