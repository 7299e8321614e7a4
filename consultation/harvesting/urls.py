from django.urls import path

from consultation.harvesting import api as routes
from consultation.harvesting import views

pages = [path("projects/<int:project_id>/draft/facilities/<int:row_id>/use/", views.use_ratio, name="edit-tank-use")]
api = [path("projects/<int:project_id>/draft/tank-use/", routes.TankUse.as_view(), name="tank-use")]
