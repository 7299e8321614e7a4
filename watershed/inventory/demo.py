from core.models import User
from watershed.inventory.services.inventories import create_inventory, example


def add_demo(users: dict[str, User]) -> None:
    for account in ("consultant", "reviewer"):
        create_inventory(user=users[account], raw=example())
