import argparse

from config.commands.startup import account_named, add_account_arguments, using_database
from core.calc.text import Language
from core.command import Output
from core.layout.blocks import Paragraph

add_arguments = add_account_arguments


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> Output:
    account = account_named(arguments)
    from core.accounts.tokens import issue_token

    _, token = issue_token(user=account, name="tmdl token")
    return Output({"token": token}, [Paragraph(token)])
