from functools import partial

from django.http import HttpResponse
from django.utils.translation import gettext as _

from consultation.harvesting import services
from consultation.projects.views.editor import Editor
from core.calc.numbers import figure
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, done, page_with_form
from watershed.rainfall.kind import RAIN
from watershed.rainfall.services.records import options_of


@page_with_form
def use_ratio(request: Request, project_id: int, row_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "facilities")
    row, records = services.tank_row(editor.project, row_id), options_of(request.user, RAIN.name)
    design = row.values.get("design")
    values = {"demand_m3d": design.get("demand_m3d")} if isinstance(design, dict) else {}
    values["rain"] = int(records[0][0]) if records else None
    form, back = Form(services.TankDemand, values, options={"rain": records}), editor.url("facilities-item", row_id)
    simulate = partial(services.simulate_use, user=request.user, project_id=project_id, row_id=row_id)
    if found := form.submit(request, lambda asked: simulate(asked=asked)):
        message = _("The tank uses %(used)s%% of its water and meets %(met)s%% of the demand. The ratio is entered.")
        shares = {"used": figure(100 * found[1].use_ratio, 3), "met": figure(100 * found[1].demand_met, 3)}
        return done(request, message % shares, back)
    form.values = {**form.values, "version": version_of(row.values)}
    return editor.page("harvesting/use_ratio.html", form.status, form=form, records=records, back=back)
