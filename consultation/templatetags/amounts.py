from django import template

from consultation.projects.layout.figures import amount

register = template.Library()
register.filter("kg_day", amount)
