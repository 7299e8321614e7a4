from watershed.inventory.kind import INVENTORY

INVENTORY.tasks.update(loads="watershed.inventory.services.inventories.run_calculation")
