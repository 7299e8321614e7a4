from django.urls import include, path
from django.views.decorators.http import require_safe

from watershed.rainfall import api as routes
from watershed.rainfall.services import exports
from watershed.rainfall.views import pages as views
from watershed.rainfall.views.importing import import_record

_RAIN, _FLOW = {"quantity": "rain"}, {"quantity": "flow"}

_pages = [
    path("rain/new/", import_record, _RAIN, name="rain-new"),
    path("rain/<int:study_id>/", views.rain, name="rain"),
    path("rain/<int:study_id>/design/", views.design_rain, name="rain-design"),
    path("rain/<int:study_id>/tank/", views.tank_balance, name="rain-tank"),
    path("rain/<int:study_id>/tank.xlsx", require_safe(exports.tank_workbook), name="rain-tank-workbook"),
    path("rain/<int:study_id>/tables.xlsx", require_safe(exports.rain_workbook), name="rain-workbook"),
    path("rain/<int:study_id>/series.csv", require_safe(exports.series_file), _RAIN, name="rain-series"),
    path("flow/new/", import_record, _FLOW, name="flow-new"),
    path("flow/<int:study_id>/", views.flow, name="flow"),
    path("flow/<int:study_id>/tables.xlsx", require_safe(exports.flow_workbook), name="flow-workbook"),
    path("flow/<int:study_id>/series.csv", require_safe(exports.series_file), _FLOW, name="flow-series"),
    path("coefficients/new/", views.new_coefficient, name="coefficient-new"),
    path("coefficients/<int:study_id>/", views.coefficient, name="coefficient"),
    path(
        "coefficients/<int:study_id>/tables.xlsx",
        require_safe(exports.coefficient_workbook),
        name="coefficient-workbook",
    ),
]
pages = [path("studies/", include(_pages))]

api = [
    path("rain/", routes.RainRecords.as_view(), name="rain-records"),
    path("rain/preview/", routes.RainPreview.as_view(), name="rain-preview"),
    path("rain/<int:study_id>/", routes.RainRecord.as_view(), name="rain"),
    path("rain/<int:study_id>/tank/", routes.RainTank.as_view(), name="rain-tank"),
    path("rain/<int:study_id>/tank.xlsx", routes.RainTankWorkbook.as_view(), name="rain-tank-workbook"),
    path("rain/<int:study_id>/tables.xlsx", routes.RainWorkbook.as_view(), name="rain-workbook"),
    path("rain/<int:study_id>/series.csv", routes.RainSeries.as_view(), name="rain-series"),
    path("flow/", routes.FlowRecords.as_view(), name="flow-records"),
    path("flow/preview/", routes.FlowPreview.as_view(), name="flow-preview"),
    path("flow/<int:study_id>/", routes.FlowRecord.as_view(), name="flow"),
    path("flow/<int:study_id>/tables.xlsx", routes.FlowWorkbook.as_view(), name="flow-workbook"),
    path("flow/<int:study_id>/series.csv", routes.FlowSeries.as_view(), name="flow-series"),
    path("coefficients/", routes.CoefficientStudies.as_view(), name="coefficients"),
    path("coefficients/published/", routes.CoefficientDefaults.as_view(), name="coefficients-published"),
    path("coefficients/<int:study_id>/", routes.CoefficientDetail.as_view(), name="coefficient"),
    path("coefficients/<int:study_id>/tables.xlsx", routes.CoefficientWorkbook.as_view(), name="coefficient-workbook"),
]
