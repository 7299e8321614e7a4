from watershed.rainfall.kind import COEFFICIENT

COEFFICIENT.tasks.update(coefficients="watershed.rainfall.services.coefficients.work_out")
